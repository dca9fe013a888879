using System.Text;
using Sweep.Models;
using Sweep.Studies.Definition;
using Sweep.Studies.Results;

namespace Sweep.Studies.Runs;

/// <summary>What a run is of, and so which stored runs are the same one.</summary>
/// <param name="document">Its study or fit.</param>
/// <param name="format">How its rows are stored.</param>
/// <param name="fingerprint">A hash that no run with other results shares.</param>
/// <param name="resultFiles">The files that it may write. The last one says that the run is complete.</param>
internal sealed class RunIdentity(
    StudyDocument document, RowFormat format, string fingerprint, IReadOnlyList<string> resultFiles)
{
    /// <summary>A folder is looked at several times, and reading its study again may take seconds.</summary>
    private readonly Dictionary<string, bool> verdicts = new() { [fingerprint] = true };

    public StudyDocument Document => document;

    public RowFormat Format => format;

    public string Fingerprint => fingerprint;

    public IReadOnlyList<string> ResultFiles => resultFiles;

    /// <summary>
    /// Whether a stored study with another fingerprint means the same. It may refuse it as bad input.
    /// </summary>
    public Func<StudyPackage, bool> MeansTheSame { get; init; } = _ => false;

    public JournalHead Head => new(fingerprint, format, document.Package.ToBytes());

    public static RunIdentity Of(Study study, RowFormat format) =>
        new(study.Document, format, study.Fingerprint, Results.ResultFiles.All)
        {
            MeansTheSame = stored => StudyMeaning.AreSame(Study.Unpack(stored), study),
        };

    public bool HasSameStudy(JournalHead head) =>
        HasSameStudy(head.Fingerprint, () => head.Package.Length == 0 ? null : StudyPackage.Read(head.Package));

    public bool HasSameStudy(RunRecord record) => HasSameStudy(record.Fingerprint, () => PackageOf(record.Inputs));

    private bool HasSameStudy(string storedFingerprint, Func<StudyPackage?> readStored)
    {
        if (!verdicts.TryGetValue(storedFingerprint, out var isSame))
        {
            try
            {
                isSame = readStored() is { } stored && MeansTheSame(stored);
            }
            catch (InputException)
            {
                isSame = false;
            }

            verdicts[storedFingerprint] = isSame;
        }

        return isSame;
    }

    /// <summary>A finished run keeps only the hashes of its tables, so ours stand in for those that match.</summary>
    private StudyPackage PackageOf(RecordedInputs inputs) => new(
        [
            new StudyFile(StudyFile.StudyRole, "study", Encoding.UTF8.GetBytes(inputs.StudyText)),
            new StudyFile(StudyFile.ModelRole, "model", Encoding.UTF8.GetBytes(inputs.ModelText)),
            .. document.Files.Where(file => inputs.Hashes.GetValueOrDefault(file.Role) == file.Sha256),
        ],
        inputs.Overrides);
}
