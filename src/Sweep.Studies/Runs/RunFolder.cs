using Sweep.Models;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Studies.Runs;

/// <summary>
/// A run's folder, locked against other processes. Files are made in a work folder inside it and moved up whole.
/// Claiming it changes no result that it held.
/// </summary>
internal sealed class RunFolder : IDisposable
{
    public const string WorkName = ".unfinished";
    public const string ReportName = "report.html";
    private const string FiguresName = "figures";

    private readonly FolderLock? folderLock;
    private readonly bool created;
    private readonly bool overwrite;

    private RunFolder(string root, RunIdentity identity, bool overwrite)
    {
        Root = root;
        Identity = identity;
        this.overwrite = overwrite;

        // A complete folder is only read, so it may be on a disk that cannot be written.
        Contents = FolderContents.Of(root, identity);
        if (overwrite || Contents.State is FolderState.Free or FolderState.Unfinished || HasLeftovers)
        {
            created = !Directory.Exists(root);
            folderLock = Lock();
            Contents = FolderContents.Of(root, identity);

            // The command that began a run must be able to continue it, with or without --overwrite.
            if (overwrite && Contents.State != FolderState.Unfinished)
            {
                Contents = Contents with { State = FolderState.Free };
            }

            if (HasLeftovers)
            {
                MarkComplete();
            }
        }
    }

    public string Root { get; }

    public RunIdentity Identity { get; }

    public FolderContents Contents { get; }

    /// <inheritdoc cref="FolderLock.IsClaim"/>
    public bool HasNoLocks => folderLock?.IsClaim == true;

    public string Work => Path.Combine(Root, WorkName);

    public string JournalPath => Path.Combine(Root, Journal.FileName);

    /// <summary>Whether the run was killed just after its journal went.</summary>
    private bool HasLeftovers => Contents.State == FolderState.Complete && Directory.Exists(Work);

    /// <summary>
    /// The results and the report, in the order to remove them: the summary says that a run is complete.
    /// </summary>
    private IEnumerable<string> Products => [.. Results.Reverse(), ReportName, .. Figures];

    /// <summary>
    /// This run's result files, after those that a run of the other kind has left: a fit's, or a study's.
    /// </summary>
    private IEnumerable<string> Results => ResultFiles.All.Concat(ResultFiles.OfFit).Except(Identity.ResultFiles)
        .Where(name => Contents.Record?.Files.ContainsKey(name) == true)
        .Concat(Identity.ResultFiles);

    /// <summary>
    /// The figures that <c>run.json</c> lists, as far as they are ones that a run writes: anyone may have edited it.
    /// </summary>
    private IEnumerable<string> Figures => (Contents.Record?.Files.Keys ?? []).Where(IsFigure);

    /// <summary>Claims the folder that the user named.</summary>
    public static RunFolder Claim(string root, RunIdentity identity, bool overwrite)
    {
        var folder = new RunFolder(root, identity, overwrite);
        if (folder.Contents.State == FolderState.Foreign)
        {
            folder.Dispose();
            throw new InputException(
                $"'{root}' holds {folder.Contents.Description}. Choose another --out, or pass --overwrite to replace "
                + "the files that a run writes.");
        }

        if (folder.Contents.State != FolderState.Complete && folder.Loss() is { } loss)
        {
            folder.Dispose();
            throw new InputException(loss);
        }

        return folder;
    }

    /// <summary>
    /// Claims <c>PARENT/NAME</c>, or <c>NAME-2</c> and so on: the one that holds this run, or else the first that is
    /// free.
    /// </summary>
    public static RunFolder ClaimDefault(string parent, string name, RunIdentity identity, bool overwrite)
    {
        var stem = name.Trim('.', ' ').Length == 0 ? "study" : name;
        string Numbered(int number) => Path.Combine(parent, number == 1 ? stem : $"{stem}-{number}");
        int NumberOf(string path) =>
            int.TryParse(path.AsSpan(path.LastIndexOf('-') + 1), out var n) && Numbered(n) == path ? n : 1;
        FolderState StateOf(string path) => File.Exists(path)
            ? FolderState.Foreign
            : FolderContents.Of(path, identity).State;
        bool IsFree(string path) => StateOf(path) == FolderState.Free || (overwrite && !File.Exists(path));

        var numbers = (Directory.Exists(parent) ? Directory.EnumerateDirectories(parent) : []).Select(NumberOf);
        var root = numbers.Where(number => number > 0).Distinct().Order().Select(Numbered)
            .FirstOrDefault(path => StateOf(path) is FolderState.Unfinished or FolderState.Complete)
            ?? Enumerable.Range(1, int.MaxValue).Select(Numbered).First(IsFree);
        return Claim(root, identity, overwrite);
    }

    /// <summary>
    /// Why a run may not start: it would remove one of its inputs, or a file that is not as it left it.
    /// </summary>
    private string? Loss()
    {
        var read = Identity.Document.Files.Select(file => Path.GetFullPath(file.Name))
            .ToHashSet(StringComparer.OrdinalIgnoreCase);
        foreach (var name in Products.Where(name => File.Exists(Path.Combine(Root, name))))
        {
            if (read.Contains(Path.GetFullPath(Path.Combine(Root, name))))
            {
                return $"the study reads {name} in '{Root}', and a run there would remove it. "
                    + "Rename that file, or choose another --out.";
            }

            if (!overwrite && !IsAsPublished(name))
            {
                return $"'{Root}' holds a {name} that this run did not write, or that has changed since. "
                    + "Move it away, or pass --overwrite to replace it.";
            }
        }

        return null;
    }

    /// <summary>
    /// The free space, counting what this run's own files take up now. Null if the system will not say.
    /// </summary>
    public long? Room()
    {
        try
        {
            var own = Results.SelectMany(
                name => new FileInfo[] { new(Path.Combine(Root, name)), new(Path.Combine(Work, name)) });
            return new DriveInfo(Path.GetFullPath(Root)).AvailableFreeSpace
                + own.Where(file => file.Exists).Sum(file => file.Length);
        }
        catch (Exception fault) when (fault is ArgumentException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Removes every file that a run writes, and no other.</summary>
    public void Clear()
    {
        Delete([.. Products, Journal.FileName, Provenance.FileName]);
        if (Directory.Exists(Work))
        {
            Directory.Delete(Work, recursive: true);
        }

        Directory.CreateDirectory(Work);
        Disk.SyncFolder(Path.Combine(Root, ".."));
    }

    /// <summary>
    /// Takes back what a run had moved up before it was stopped. Results that have changed since are of no use to it.
    /// </summary>
    public void Unpublish()
    {
        Directory.CreateDirectory(Work);
        foreach (var name in Identity.ResultFiles.Reverse().Where(IsAsPublished))
        {
            File.Move(Path.Combine(Root, name), Path.Combine(Work, name), overwrite: true);
        }

        Delete(Products);
    }

    /// <summary>The report's files in the work folder, the page last.</summary>
    public IEnumerable<string> ReportFiles()
    {
        var figures = new DirectoryInfo(Path.Combine(Work, FiguresName));
        var names = figures.Exists ? figures.EnumerateFiles().Select(file => $"{FiguresName}/{file.Name}") : [];
        return names.Order(StringComparer.Ordinal).Append(ReportName);
    }

    /// <summary>Moves files up from the work folder. The last one is on the disk only after all the others.</summary>
    public void Publish(IReadOnlyList<string> names)
    {
        foreach (var name in names)
        {
            var from = Path.Combine(Work, name);
            var to = Path.Combine(Root, name);
            using (var file = File.OpenHandle(from, FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
            {
                Disk.Sync(file, name);
            }

            if (name == names[^1])
            {
                Disk.SyncFolder(Path.Combine(Root, FiguresName));
                Disk.SyncFolder(Root);
            }

            Directory.CreateDirectory(Path.GetDirectoryName(to)!);
            File.Move(from, to, overwrite || name == Provenance.FileName);
        }

        Disk.SyncFolder(Root);
    }

    /// <summary>The journal is deleted first, since one with no work folder would start the run again.</summary>
    public void MarkComplete()
    {
        File.Delete(JournalPath);
        Directory.Delete(Work, recursive: true);
    }

    public void Dispose()
    {
        folderLock?.Dispose();
        if (created)
        {
            DeleteIfEmpty(Root);
        }
    }

    private static bool IsFigure(string name) =>
        name.Split('/', '\\') is [FiguresName, var leaf] && Path.GetExtension(leaf) is ".png" or ".svg"
            && !leaf.AsSpan().ContainsAny(Path.GetInvalidFileNameChars());

    private static void DeleteIfEmpty(string folder)
    {
        try
        {
            if (new DirectoryInfo(folder) is { Exists: true, LinkTarget: null } directory
                && !directory.EnumerateFileSystemInfos().Any())
            {
                directory.Delete();
            }
        }
        catch (IOException)
        {
            // Another process has begun to use it.
        }
    }

    private FolderLock Lock()
    {
        Directory.CreateDirectory(Root);
        try
        {
            return FolderLock.Take(Root);
        }
        catch (IOException fault)
        {
            Dispose();
            throw new RunException($"cannot write to '{Root}': {fault.Message}", fault);
        }
    }

    private bool IsAsPublished(string name) =>
        new FileInfo(Path.Combine(Root, name)) is { Exists: true } file
            && file.Length == Contents.Record?.Files.GetValueOrDefault(name, -1);

    private void Delete(IEnumerable<string> names)
    {
        foreach (var path in names.Select(name => Path.Combine(Root, name)).Where(File.Exists))
        {
            File.Delete(path);
        }

        DeleteIfEmpty(Path.Combine(Root, FiguresName));
    }
}
