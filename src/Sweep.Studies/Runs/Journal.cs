using Sweep.Studies.Formats;

namespace Sweep.Studies.Runs;

/// <summary>
/// The journal file of an unfinished run. Whatever stops a write, the checkpoint before it can still be read.
/// </summary>
internal sealed class Journal
{
    public const string FileName = "journal";

    private const int RecordsKept = 8;
    private const int BytesKept = 1 << 20;

    private readonly string path;
    private readonly string scratch;
    private JournalHead head;

    /// <summary>Where the last whole checkpoint starts and ends.</summary>
    private (long Start, long End) last;

    private Journal(string path, string scratch, JournalHead head)
    {
        this.path = path;
        this.scratch = scratch;
        this.head = head;
    }

    /// <summary>
    /// Starts an empty journal, in place of any other. <paramref name="scratch"/> is a spare path on the same disk.
    /// </summary>
    public static Journal Create(string path, string scratch, JournalHead head)
    {
        var journal = new Journal(path, scratch, head);
        journal.Rewrite();
        return journal;
    }

    /// <summary>Opens a journal to go on from its last whole checkpoint, which is null if it has none.</summary>
    public static Journal Open(string path, string scratch, out Checkpoint? checkpoint)
    {
        using var file = OpenToRead(path);
        var journal = new Journal(path, scratch, JournalFormat.ReadHead(file));
        journal.last = (file.Position, file.Position);

        // A checkpoint with bands can take hundreds of megabytes, so only the last is read into memory.
        while (JournalFormat.SkipRecord(file))
        {
            journal.last = (journal.last.End, file.Position);
        }

        file.Position = journal.last.Start;
        checkpoint = JournalFormat.ReadCheckpoint(file);
        return journal;
    }

    /// <inheritdoc cref="JournalFormat.ReadHead"/>
    public static JournalHead HeadOf(string path)
    {
        using var file = OpenToRead(path);
        return JournalFormat.ReadHead(file);
    }

    /// <summary>Gives a journal of format 1 the study that it lacks. Its last checkpoint stays.</summary>
    public void Upgrade(RunIdentity identity)
    {
        if (head.Package.Length == 0)
        {
            head = identity.Head;
            Rewrite();
        }
    }

    public void Append(RunHistory history, IReadOnlyList<ReadOnlyMemory<byte>> state)
    {
        // Rewriting copies the study too, so it waits until the old checkpoints outweigh that.
        if (last.End > BytesKept + (2L * head.Package.Length) + (RecordsKept * (last.End - last.Start)))
        {
            Rewrite();
        }

        using var file = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.Read, bufferSize: 0);
        file.SetLength(last.End);
        file.Position = last.End;
        JournalFormat.WriteCheckpoint(file, history, state);
        Disk.Sync(file);
        last = (last.End, file.Position);
    }

    private static FileStream OpenToRead(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    /// <summary>Replaces the file with one that holds only the last checkpoint, if there is one.</summary>
    private void Rewrite()
    {
        var length = last.End - last.Start;
        long start;
        using (var file = new FileStream(scratch, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0))
        {
            JournalFormat.WriteHead(file, head);
            start = file.Position;
            if (length > 0)
            {
                using var old = OpenToRead(path);
                old.Position = last.Start;
                Disk.Copy(old, file);
                file.SetLength(start + length);
            }

            Disk.Sync(file);
        }

        File.Move(scratch, path, overwrite: true);
        Disk.SyncFolder(Path.GetDirectoryName(path)!);
        last = (start, start + length);
    }
}
