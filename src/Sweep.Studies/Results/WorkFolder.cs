using Sweep.Numerics.Statistics;

namespace Sweep.Studies.Results;

/// <summary>The files of an unfinished run. They only grow, so a checkpoint needs their lengths alone to go back to them.</summary>
internal sealed class WorkFolder(string path) : IDisposable
{
    private readonly List<GrowingFile> files = [];

    /// <summary>From a checkpoint, in the order in which the files are opened; null when starting afresh.</summary>
    private long[]? lengths;

    /// <summary>Likewise. A checkpoint may end without them.</summary>
    private ulong[] tails = [];

    /// <exception cref="InvalidDataException">The file is not as the checkpoint left it.</exception>
    public GrowingFile Open(string name, ReadOnlySpan<byte> header = default)
    {
        var (index, file) = (files.Count, new GrowingFile(Path.Combine(path, name)));
        files.Add(file);
        file.CutTo(lengths?.ElementAtOrDefault(index) ?? 0);
        if (index < tails.Length && file.TailHash() != tails[index])
        {
            throw new InvalidDataException($"{Path.Combine(path, name)} has changed since the run was stopped.");
        }

        file.Append(lengths is null ? header : default);
        return file;
    }

    /// <summary>For a file that is made at the end, from what a checkpoint holds.</summary>
    public void WriteWhole(string name, ReadOnlySpan<byte> content)
    {
        using var file = new GrowingFile(Path.Combine(path, name));
        file.CutTo(0);
        file.Append(content);
        file.Sync();
    }

    /// <summary>Puts the growing files on the disk, and returns their lengths.</summary>
    public long[] Sync() => [.. files.Select(file => file.Sync())];

    /// <summary>Puts the growing files on the disk, and ends a checkpoint with how they stand.</summary>
    public void Save(ByteWriter checkpoint)
    {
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
