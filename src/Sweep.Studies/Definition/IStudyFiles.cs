using Sweep.Models.Text;

namespace Sweep.Studies.Definition;

/// <summary>Where a study, and the files that it names, come from.</summary>
internal interface IStudyFiles
{
    StudyFile Study { get; }

    /// <summary>
    /// The file that has a role in the study, which gives its <paramref name="name"/> at <paramref name="place"/>.
    /// </summary>
    StudyFile Open(string role, string name, Place place);
}
