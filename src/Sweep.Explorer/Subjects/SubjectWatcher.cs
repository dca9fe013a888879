using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Studies.Definition;

namespace Sweep.Explorer.Subjects;

/// <summary>What the files held when they were last looked at.</summary>
/// <param name="Subject">The last version of them that was valid.</param>
/// <param name="Revision">Counts the changes, valid or not.</param>
/// <param name="ModelText">The model as it is on the disk, valid or not.</param>
/// <param name="Problems">Why the present version is not valid; empty if it is.</param>
internal sealed record DiskState(Subject Subject, int Revision, string ModelText, IReadOnlyList<Diagnostic> Problems);

/// <summary>
/// Notices changes to the files when the page asks. Looking at each file works wherever reading it does, while the
/// system's notifications miss network drives and folders that are shared with a container.
/// </summary>
internal sealed class SubjectWatcher
{
    /// <summary>A file that was written this lately may be written again under the same time stamp.</summary>
    private static readonly TimeSpan StampResolution = TimeSpan.FromSeconds(3);

    private readonly Lock gate = new();

    /// <summary>By role, the time stamp and length at which a file need not be read again.</summary>
    private readonly Dictionary<string, (DateTime, long)?> stamps;
    private FileSet files;
    private volatile DiskState current;

    public SubjectWatcher(Subject subject)
    {
        files = subject.Files;
        current = new DiskState(subject, 0, subject.Model.Text, []);

        // A pipe has no length, and could not be read twice.
        stamps = files.All
            .Where(file => !(file.Role == StudyFile.ModelRole && files.IsBuiltIn) && Stamp(file) is (_, > 0))
            .ToDictionary(file => file.Role, _ => ((DateTime, long)?)null);
    }

    public DiskState Current => current;

    public DiskState Check()
    {
        lock (gate)
        {
            var changed = files.All.Select(Reread).OfType<StudyFile>().ToList();
            if (changed.Count > 0)
            {
                files = changed.Aggregate(files, (set, file) => set.With(file));
                current = Reload();
            }

            return current;
        }
    }

    private static (DateTime Time, long Length)? Stamp(StudyFile file)
    {
        try
        {
            var link = new FileInfo(file.Name);
            var target = link.LinkTarget is null ? link : link.ResolveLinkTarget(returnFinalTarget: true);
            return target is FileInfo { Exists: true } found ? (found.LastWriteTimeUtc, found.Length) : null;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Null if the file is the same, or is missing or locked, as it is while an editor saves it.</summary>
    private StudyFile? Reread(StudyFile file)
    {
        if (!stamps.TryGetValue(file.Role, out var known) || Stamp(file) is not { } stamp || stamp == known)
        {
            return null;
        }

        try
        {
            var content = InputFile.Read(file.Name, StudyLimits.TableBytes);
            stamps[file.Role] = (DateTime.UtcNow - stamp.Time).Duration() > StampResolution ? stamp : null;
            return content.AsSpan().SequenceEqual(file.Content) ? null : file with { Content = content };
        }
        catch (InputException fault) when (stamp.Length > StudyLimits.TableBytes)
        {
            stamps[file.Role] = stamp;
            current = current with { Revision = current.Revision + 1, Problems = fault.Diagnostics };
            return null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    private DiskState Reload()
    {
        var text = current.ModelText;
        try
        {
            if (!current.Subject.Model.IsConverted && files.Model.Content.Length <= ModelLimits.FileBytes)
            {
                text = TextDecoder.DecodeSource(files.Model.Name, files.Model.Content).Text;
            }

            var subject = SubjectReader.Read(files);
            return new DiskState(subject, current.Revision + 1, subject.Model.Text, []);
        }
        catch (InputException fault)
        {
            return new DiskState(current.Subject, current.Revision + 1, text, fault.Diagnostics);
        }
    }
}
