using Sweep.Numerics.Statistics;

namespace Sweep.Studies.Formats;

/// <summary>The files of an unfinished run. They only grow, so their lengths alone can take a run back.</summary>
/// <param name="path">The folder; null to keep the files in memory.</param>
internal sealed class WorkFolder(string? path) : IDisposable
{
    private readonly List<GrowingFile> files = [];

    /// <summary>From a checkpoint, in the order in which the files are opened; null when starting afresh.</summary>
    private long[]? lengths;

    /// <summary>The hashes of the files' ends, in the same order. A checkpoint of format 1 may lack them.</summary>
    private ulong[] tails = [];

    /// <summary>Whether anyone will read the result files.</summary>
    public bool IsOnDisk => path is not null;

    /// <exception cref="InvalidDataException">The file is not as the checkpoint left it.</exception>
    public GrowingFile Open(string name, ReadOnlySpan<byte> header = default)
    {
        var index = files.Count;
        var filePath = path is null ? null : Path.Combine(path, name);
        var file = new GrowingFile(filePath);
        files.Add(file);
        file.CutTo(lengths?.ElementAtOrDefault(index) ?? 0);
        if (index < tails.Length && file.TailHash() != tails[index])
        {
            throw new InvalidDataException($"{filePath} has changed since the run was stopped.");
        }

        file.Append(lengths is null ? header : default);
        return file;
    }

    /// <summary>For a file that is made at the end, from the results.</summary>
    public void WriteWhole(string name, ReadOnlySpan<byte> content)
    {
        if (path is not null)
        {
            Disk.WriteWhole(Path.Combine(path, name), content);
        }
    }

    /// <summary>Puts the growing files on the disk, and returns their lengths.</summary>
    public long[] Sync() => [.. files.Select(file => file.Sync())];

    /// <summary>Puts the growing files on the disk, and ends a checkpoint with how they stand.</summary>
    public void Save(ByteWriter checkpoint)
    {
        Disk.SyncFolder(path!);
        checkpoint.WriteAll<long>(Sync());
        checkpoint.WriteAll<ulong>([.. files.Select(file => file.TailHash())]);
    }

    /// <summary>Called before any file is opened.</summary>
    public void Restore(ref ByteReader checkpoint)
    {
        lengths = checkpoint.ReadAll<long>().ToArray();
        tails = checkpoint.IsAtEnd ? [] : checkpoint.ReadAll<ulong>().ToArray();
    }

    public void Dispose() => files.ForEach(file => file.Dispose());
}
