using System.IO.Compression;
using System.Text;
using Sweep.Explorer.Maps;
using Sweep.Explorer.Scenarios;
using Sweep.Explorer.Subjects;
using Sweep.Explorer.Views;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Reporting.Drawings;
using Sweep.Reporting.Pages;
using Sweep.Studies.Definition;

namespace Sweep.Explorer.Downloads;

/// <summary>Makes the file that the browser saves: the view's study, its map, or an archive of everything.</summary>
internal sealed class Download(Scene scene, Request request)
{
    private readonly FileSet files = scene.Workspace.Subject.Files;
    private readonly string stem = new FileNames().Claim($"{scene.Workspace.Subject.Name} view");

    public bool NeedsMap => request.Format is "png" or "svg" or "all";

    /// <param name="picture">The finished map. It may be null unless <see cref="NeedsMap"/>.</param>
    /// <param name="cancellation">Stops the work on the scenario's figures.</param>
    public (string Name, byte[] Content) Make(MapPicture? picture, CancellationToken cancellation) =>
        request.Format switch
        {
            "study" when !scene.Workspace.IsEdited => ($"{stem}.toml", Study(picture, PathOnDisk)),
            "study" => ($"{stem}.zip", Zip(Portable(picture))),
            "png" => ($"{stem}.png", PngRenderer.Render(MapFigure.Of(scene, picture!).Draw())),
            "svg" => ($"{stem}.svg", Svg(MapFigure.Of(scene, picture!).Draw())),
            "all" => ($"{stem}.zip", Zip(Portable(picture).Concat(Figures(picture!, cancellation)))),
            _ => throw new InputException($"there is no download called {Spelling.Quote(request.Format)}"),
        };

    private static byte[] Svg(Drawing drawing) => Encoding.UTF8.GetBytes(SvgWriter.Write(drawing, "figure"));

    private static byte[] Zip(IEnumerable<(string Name, byte[] Content)> entries)
    {
        using var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, content) in entries)
            {
                using var entry = archive.CreateEntry(name, CompressionLevel.Fastest).Open();
                entry.Write(content);
            }
        }

        return bytes.ToArray();
    }

    /// <summary>The study is saved in some other folder, so it names its files by their whole paths.</summary>
    private string PathOnDisk(string role) => role == StudyFile.ModelRole && files.IsBuiltIn
        ? files.Written[role]
        : Path.GetFullPath(files.Of(role).Name).Replace(Path.DirectorySeparatorChar, '/');

    private byte[] Study(MapPicture? picture, Func<string, string> pathOf)
    {
        // What a run would refuse is refused now, while the user can still mend it.
        var read = files.With(scene.Workspace.Study.Files.First(file => file.Role == StudyFile.ModelRole));
        var text = ViewStudy.Of(scene, picture, role => files.Written[role]);
        Workspace.Read(read, text, set => StudyReader.Read(set, _ => []));
        return ViewStudy.Of(scene, picture, pathOf).ToBytes();
    }

    /// <summary>The study with its model and tables, which runs on any machine.</summary>
    private List<(string Name, byte[] Content)> Portable(MapPicture? picture)
    {
        var names = new FileNames();
        var entries = new OrderedDictionary<string, (string Name, byte[] Content)>();
        string Add(string path, byte[] content)
        {
            if (!entries.TryGetValue(path, out var entry))
            {
                var extension = string.Concat(Path.GetExtension(path).Where(char.IsAsciiLetterOrDigit));
                var name = $"data/{names.Claim(Path.GetFileNameWithoutExtension(path))}.{extension}";
                entry = (name.TrimEnd('.'), content);
                entries.Add(path, entry);
            }

            return entry.Name;
        }

        var model = scene.Model;
        var modelName = new FileNames().Claim(model.Name) + ".model";
        var tables = model.Files.ToDictionary(table => table.Path, table => Add(table.File, table.Content));
        var text = model.TextWith(new Dictionary<string, double>(), path => tables.GetValueOrDefault(path, path));
        var study = Study(picture, role =>
            role == StudyFile.ModelRole ? modelName : Add(files.Of(role).Name, files.Of(role).Content));
        return [($"{stem}.toml", study), (modelName, Encoding.UTF8.GetBytes(text)), .. entries.Values];
    }

    private IEnumerable<(string Name, byte[] Content)> Figures(MapPicture picture, CancellationToken cancellation)
    {
        var names = new FileNames();
        Figure[] figures =
        [
            new($"map {picture.Layer.Name}", "", () => MapFigure.Of(scene, picture)),
            .. request.Point is null ? [] : new ScenarioPanel(scene, request).Figures(cancellation),
        ];
        foreach (var figure in figures)
        {
            cancellation.ThrowIfCancellationRequested();
            if (figure.Chart()?.Draw() is { } drawing)
            {
                var name = names.Claim(figure.Name);
                yield return ($"figures/{name}.png", PngRenderer.Render(drawing));
                yield return ($"figures/{name}.svg", Svg(drawing));
            }
        }
    }
}
