namespace Sweep.Studies.Results;

/// <summary>The files of an unfinished run. They only grow, so a checkpoint needs their lengths alone to go back to them.</summary>
/// <param name="path">The folder.</param>
/// <param name="lengths">From a checkpoint, in the order in which the files are opened; null to start afresh.</param>
internal sealed class WorkFolder(string path, long[]? lengths) : IDisposable
{
    private readonly List<GrowingFile> files = [];

    public GrowingFile Open(string name, ReadOnlySpan<byte> header = default)
    {
        var length = lengths is null ? 0 : lengths.ElementAtOrDefault(files.Count);
        var file = new GrowingFile(Path.Combine(path, name));
        files.Add(file);
        file.CutTo(length);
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

    public void Dispose() => files.ForEach(file => file.Dispose());
}
