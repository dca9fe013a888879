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

/// <summary>What a folder holds. <c>Description</c> tells of a foreign one, in words that follow "holds".</summary>
internal sealed record FolderContents(FolderState State, RunRecord? Record, string Description = "")
{
    private const int MaxNamesListed = 3;
    private const string OfAnotherStudy =
        "of another study (or of this one with another model, other data or other values)";

    private static readonly string[] Ignored =
        [RunFolder.WorkName, ".DS_Store", "Thumbs.db", "desktop.ini", "lost+found"];

    public static FolderContents Of(string folder, RunIdentity identity)
    {
        var record = Provenance.Read(Path.Combine(folder, Provenance.FileName));
        var journal = Path.Combine(folder, Journal.FileName);
        if (File.Exists(journal))
        {
            return OfUnfinished(journal, record, identity);
        }

        return record is null ? OfOtherFiles(folder) : OfFinished(folder, record, identity);
    }

    private static FolderContents OfUnfinished(string journal, RunRecord? record, RunIdentity identity)
    {
        try
        {
            var head = Journal.HeadOf(journal);
            return Difference(identity.HasSameStudy(head), head.Format, identity) is { } difference
                ? new(FolderState.Foreign, record, "an unfinished run " + difference)
                : new(FolderState.Unfinished, record);
        }
        catch (InvalidDataException fault)
        {
            return new(FolderState.Foreign, record, fault.Message);
        }
    }

    private static FolderContents OfFinished(string folder, RunRecord record, RunIdentity identity)
    {
        if (Difference(identity.HasSameStudy(record), record.Format, identity) is { } difference)
        {
            return new(FolderState.Foreign, record, "the results " + difference);
        }

        var isWhole = record.Files.Keys.Intersect(identity.ResultFiles).Append(identity.ResultFiles[^1])
            .All(name => File.Exists(Path.Combine(folder, name)));
        return new(isWhole ? FolderState.Complete : FolderState.Free, record);
    }

    private static FolderContents OfOtherFiles(string folder)
    {
        var entries = Directory.Exists(folder) ? new DirectoryInfo(folder).EnumerateFileSystemInfos() : [];
        var names = entries.Select(entry => entry.Name).Where(name => !FolderLock.IsLockFile(name));
        var others = names.Except(Ignored).Take(MaxNamesListed + 1).ToList();
        if (others.Count == 0)
        {
            return new(FolderState.Free, null);
        }

        var listed = Spelling.List(others.Take(MaxNamesListed).Order(StringComparer.Ordinal));
        return new(FolderState.Foreign, null, $"other files ({listed}{(others.Count > MaxNamesListed ? ", …" : "")})");
    }

    private static string? Difference(bool isSameStudy, RowFormat stored, RunIdentity wanted)
    {
        if (!isSameStudy)
        {
            return OfAnotherStudy;
        }

        return stored == wanted.Format ? null : $"of this study with --format {Provenance.NameOf(stored)}";
    }
}
