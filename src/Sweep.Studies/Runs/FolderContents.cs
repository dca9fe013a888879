using Sweep.Models.Text;
using Sweep.Studies.Results;

namespace Sweep.Studies.Runs;

/// <summary>What a folder is to a given run.</summary>
internal enum FolderState
{
    /// <summary>Empty, or holding only part of this run's results with no journal to continue them.</summary>
    Free,
    Unfinished,
    Complete,
    Foreign,
}

/// <summary>What a folder holds. <c>Description</c> says what is in a foreign one, in words that follow "holds".</summary>
internal sealed record FolderContents(FolderState State, RunRecord? Record, string Description = "")
{
    private static readonly string[] Ignored = [RunFolder.LockName, RunFolder.WorkName, ".DS_Store", "Thumbs.db", "desktop.ini", "lost+found"];

    public static FolderContents Of(string folder, RunIdentity identity)
    {
        var record = Provenance.Read(Path.Combine(folder, Provenance.FileName));
        var journal = Path.Combine(folder, Journal.FileName);
        if (File.Exists(journal))
        {
            try
            {
                var owner = Journal.IdentityOf(journal);
                return owner == identity ? new(FolderState.Unfinished, record) : new(FolderState.Foreign, record, "an unfinished run " + Difference(owner, identity));
            }
            catch (InvalidDataException fault)
            {
                return new(FolderState.Foreign, record, fault.Message);
            }
        }

        if (record is not null)
        {
            var whole = record.Files.Keys.Intersect(ResultFiles.All).Append(ResultFiles.All[^1]).All(name => File.Exists(Path.Combine(folder, name)));
            return record.Identity != identity
                ? new(FolderState.Foreign, record, "the results " + Difference(record.Identity, identity))
                : new(whole ? FolderState.Complete : FolderState.Free, record);
        }

        var others = Directory.Exists(folder) ? new DirectoryInfo(folder).EnumerateFileSystemInfos().Select(entry => entry.Name).Except(Ignored).Take(4).ToList() : [];
        return others.Count == 0
            ? new(FolderState.Free, null)
            : new(FolderState.Foreign, null, $"other files ({Spelling.List(others.Take(3).Order(StringComparer.Ordinal))}{(others.Count > 3 ? ", …" : "")})");
    }

    private static string Difference(RunIdentity there, RunIdentity wanted) => there.Fingerprint == wanted.Fingerprint
        ? $"of this study with --format {there.Format.ToString().ToLowerInvariant()}"
        : "of another study (or of this one with another model, other data or other values)";
}
