using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Studies.Definition;

/// <summary>Where a study, and the files that it names, come from.</summary>
internal interface IStudyFiles
{
    StudyFile Study { get; }

    /// <summary>Gives a model's table by the path that the model writes; null if it may read the disk itself.</summary>
    Func<string, Place, TableFile>? ModelTables => null;

    /// <summary>
    /// The file that has a role in the study, which gives its <paramref name="name"/> at <paramref name="place"/>.
    /// </summary>
    StudyFile Open(string role, string name, Place place);
}
