using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Sweep.Studies.Formats;

/// <summary>
/// A file that is appended to. It has no buffer, so closing it after the disk has filled cannot fail.
/// </summary>
/// <param name="path">Where it is; null to keep it in memory.</param>
internal sealed class GrowingFile(string? path) : IDisposable
{
    private const int TailBytes = 4096;

    public Stream Stream { get; } = path is null
        ? new MemoryStream()
        : new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);

    /// <exception cref="InvalidDataException">The file is shorter than that.</exception>
    public void CutTo(long length)
    {
        if (Stream.Length < length)
        {
            throw new InvalidDataException($"{path} is shorter than the journal says.");
        }

        Stream.SetLength(length);
        Stream.Position = length;
    }

    public void Append(ReadOnlySpan<byte> bytes) => Disk.Write(Stream, bytes);

    public long Sync()
    {
        if (Stream is FileStream file)
        {
            Disk.Sync(file);
        }

        return Stream.Position;
    }

    /// <summary>
    /// A hash of the last bytes. Saving the file from an editor shifts them, and hashing it all would take too long.
    /// </summary>
    public ulong TailHash()
    {
        Span<byte> tail = stackalloc byte[(int)Math.Min(TailBytes, Stream.Position)];
        Stream.Position -= tail.Length;
        Stream.ReadExactly(tail);
        return XxHash64.HashToUInt64(tail);
    }

    /// <summary>Reads a file of records, each of so many doubles.</summary>
    public double[][] ReadColumns(int count)
    {
        var values = new double[Stream.Length / sizeof(double)];
        Stream.Position = 0;
        Stream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        var columns = new double[count][];
        for (var column = 0; column < count; column++)
        {
            columns[column] = new double[values.Length / count];
            for (var record = 0; record < columns[column].Length; record++)
            {
                columns[column][record] = values[(record * count) + column];
            }
        }

        return columns;
    }

    public void Dispose() => Stream.Dispose();
}
