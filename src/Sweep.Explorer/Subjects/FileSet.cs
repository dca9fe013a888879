using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Studies.Definition;

namespace Sweep.Explorer.Subjects;

/// <summary>
/// The files that the explorer was started with, as they were at one moment. Every later study and model is read
/// through this, and it opens no path, so no edit can reach another file.
/// </summary>
/// <param name="All">The files, the study first if there is one.</param>
/// <param name="Written">By role, the name under which the study or the command line first gave a file.</param>
internal sealed record FileSet(IReadOnlyList<StudyFile> All, IReadOnlyDictionary<string, string> Written) : IStudyFiles
{
    public StudyFile Study => Of(StudyFile.StudyRole);

    public StudyFile Model => Of(StudyFile.ModelRole);

    public bool IsBuiltIn => ModelFile.BuiltInNames.Contains(Typography.Fold(Written[StudyFile.ModelRole]).Trim());

    public Func<string, Place, TableFile> ModelTables => (written, place) =>
    {
        var path = Path.GetFullPath(Path.Combine(Path.GetDirectoryName(Model.Name) ?? "", written));
        var file = All.FirstOrDefault(file => file.Role == StudyFile.RoleOfTable(written))
            ?? All.FirstOrDefault(file => IsTable(file) && Path.GetFullPath(file.Name) == path)
            ?? throw Refusal(written, place);
        return new TableFile(written, file.Name, file.Content);
    };

    public StudyFile Of(string role) => All.First(file => file.Role == role);

    public StudyFile Open(string role, string name, Place place) =>
        Written.GetValueOrDefault(role) == name ? Of(role) : throw Refusal(name, place);

    /// <summary>The same set with one file in place of that which had its role.</summary>
    public FileSet With(StudyFile file) => this with { All = [.. All.Where(other => other.Role != file.Role), file] };

    private static bool IsTable(StudyFile file) => file.Role is not (StudyFile.StudyRole or StudyFile.ModelRole);

    private static InputException Refusal(string name, Place place) => place.Error(
        $"the explorer reads only the files that it was started with, and {Spelling.Quote(name)} is not one of them",
        "save this line in the file, and start the explorer again");
}
