using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Studies.Definition;

/// <summary>A study on disk, whose paths start from a folder.</summary>
internal sealed class StudyFolder(StudyFile study, string folder) : IStudyFiles
{
    public StudyFile Study => study;

    public static StudyFolder Open(string path) => Model.BuiltInNames.Contains(path) && !File.Exists(path)
        ? throw new InputException(
            $"'{path}' is a model, not a study; try 'sweep analyze {path}', or 'sweep init demo' for example studies")
        : new(
            new StudyFile(StudyFile.StudyRole, path, InputFile.Read(path, StudyLimits.FileBytes)),
            Path.GetDirectoryName(path) ?? "");

    public StudyFile Open(string role, string name, Place place)
    {
        if (name.Any(char.IsControl) || string.IsNullOrWhiteSpace(name))
        {
            throw place.Error(
                "this is not the name of a file",
                "write a path with '/', since a backslash in double quotes is an escape");
        }

        // A study written on Windows, pasted from a PDF or typed as in a shell still finds its files.
        var plain = Typography.Fold(name).Trim().Replace('\\', '/');
        if (plain is ['~', '/', ..])
        {
            plain = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) + plain[1..];
        }

        if (!Path.Exists(Path.Combine(folder, name))
            && (Path.Exists(Path.Combine(folder, plain)) || Model.BuiltInNames.Contains(plain)))
        {
            name = plain;
        }

        if (role == StudyFile.ModelRole)
        {
            var model = ModelFile.Open(name, folder, place);
            return new StudyFile(role, model.File, model.Content);
        }

        var path = Path.Combine(folder, name);
        return new StudyFile(role, path, InputFile.Read(path, StudyLimits.TableBytes, place));
    }
}
