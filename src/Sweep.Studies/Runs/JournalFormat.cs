using System.Buffers.Binary;
using System.IO.Hashing;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Studies.Runs;

/// <summary>What a journal's run is of. <c>Package</c> is the packed study, which format 1 did not keep.</summary>
internal sealed record JournalHead(string Fingerprint, RowFormat Format, byte[] Package);

/// <summary>
/// The bytes of a journal, which docs/results.md sets out: a signature and a version, then checksummed records.
/// The first record names the run and each later one is a checkpoint.
/// </summary>
internal static class JournalFormat
{
    public const int Version = 2;
    private const int RecordHeaderSize = 12;
    private const int SkipBytes = 1 << 16;

    private static ReadOnlySpan<byte> Signature => "SWEEPJNL"u8;

    public static void WriteHead(Stream stream, JournalHead head)
    {
        Disk.Write(stream, [.. Signature, Version, 0, 0, 0]);
        WriteRecord(stream, [head.Package], writer =>
        {
            writer.Write(head.Fingerprint);
            writer.Write((byte)head.Format);
        });
    }

    /// <summary>Writes a checkpoint whose state is some pieces, one after another.</summary>
    public static void WriteCheckpoint(Stream stream, RunHistory history, IReadOnlyList<ReadOnlyMemory<byte>> state) =>
        WriteRecord(stream, state, writer => WriteHistory(writer, history));

    /// <exception cref="InvalidDataException">
    /// The head is damaged, or of a later format; the message says which.
    /// </exception>
    public static JournalHead ReadHead(Stream stream)
    {
        Span<byte> head = stackalloc byte[Signature.Length + 4];
        if (stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false) < head.Length
            || !head.StartsWith(Signature))
        {
            throw new InvalidDataException("a journal that Sweep cannot read");
        }

        if (BinaryPrimitives.ReadUInt32LittleEndian(head[Signature.Length..]) is not (1 or Version) and var version)
        {
            throw new InvalidDataException(
                FormattableString.Invariant($"a journal of format {version}, which needs a later version of Sweep"));
        }

        return ReadRecord(stream, ReadBody)
            ?? throw new InvalidDataException("a journal whose first record is damaged");

        static JournalHead ReadBody(BinaryReader reader, byte[] body) =>
            new(reader.ReadString(), (RowFormat)reader.ReadByte(), body[(int)reader.BaseStream.Position..]);
    }

    /// <summary>The next checkpoint, or null at the end or at a record that is torn or damaged.</summary>
    public static Checkpoint? ReadCheckpoint(Stream stream) => ReadRecord(stream, (reader, body) =>
    {
        var attempts = ReadList(reader, () =>
            new Attempt(
                reader.ReadString(),
                DateTimeOffset.FromUnixTimeMilliseconds(reader.ReadInt64()),
                reader.ReadInt64(),
                ReadSeconds(reader)));
        var nodes = ReadList(reader, () => new NodeShare(reader.ReadString(), reader.ReadInt64(), ReadSeconds(reader)));
        return new Checkpoint(new RunHistory(attempts, nodes), body.AsMemory((int)reader.BaseStream.Position));
    });

    /// <summary>Checks the next record without holding it. False at the end, or if it is torn or damaged.</summary>
    public static bool SkipRecord(Stream stream)
    {
        if (!TryReadHeader(stream, out var length, out var checksum))
        {
            return false;
        }

        var hash = new XxHash64();
        var buffer = new byte[Math.Min(length, SkipBytes)];
        for (var left = length; left > 0; left -= buffer.Length)
        {
            var piece = buffer.AsSpan(0, Math.Min(left, buffer.Length));
            stream.ReadExactly(piece);
            hash.Append(piece);
        }

        return hash.GetCurrentHashAsUInt64() == checksum;
    }

    private static void WriteHistory(BinaryWriter writer, RunHistory history)
    {
        writer.Write(history.Attempts.Count);
        foreach (var attempt in history.Attempts)
        {
            writer.Write(attempt.Version);
            writer.Write(attempt.Started.ToUnixTimeMilliseconds());
            writer.Write(attempt.FirstScenario);
            writer.Write(attempt.Seconds);
        }

        writer.Write(history.Nodes.Count);
        foreach (var node in history.Nodes)
        {
            writer.Write(node.Name);
            writer.Write(node.Scenarios);
            writer.Write(node.Seconds);
        }
    }

    private static double ReadSeconds(BinaryReader reader) => reader.ReadDouble() is >= 0 and < 1e18 and var seconds
        ? seconds
        : throw new FormatException();

    private static List<T> ReadList<T>(BinaryReader reader, Func<T> readItem)
    {
        var items = new List<T>();
        for (var count = reader.ReadInt32(); count > 0; count--)
        {
            items.Add(readItem());
        }

        return items;
    }

    private static void WriteRecord(
        Stream stream, IReadOnlyList<ReadOnlyMemory<byte>> tail, Action<BinaryWriter> writeFields)
    {
        using var fields = new MemoryStream();
        using var writer = new BinaryWriter(fields);
        writer.Write(stackalloc byte[RecordHeaderSize]);
        writeFields(writer);

        var start = fields.GetBuffer().AsSpan(0, (int)fields.Length);
        var hash = new XxHash64();
        hash.Append(start[RecordHeaderSize..]);
        var length = start.Length - RecordHeaderSize;
        foreach (var piece in tail)
        {
            hash.Append(piece.Span);
            length += piece.Length;
        }

        BinaryPrimitives.WriteInt32LittleEndian(start, length);
        BinaryPrimitives.WriteUInt64LittleEndian(start[sizeof(int)..], hash.GetCurrentHashAsUInt64());
        Disk.Write(stream, start);
        foreach (var piece in tail)
        {
            Disk.Write(stream, piece.Span);
        }
    }

    /// <summary>False if the stream does not hold a whole record of the length that the header gives.</summary>
    private static bool TryReadHeader(Stream stream, out int length, out ulong checksum)
    {
        Span<byte> header = stackalloc byte[RecordHeaderSize];
        var isWhole = stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) == header.Length;
        length = BinaryPrimitives.ReadInt32LittleEndian(header);
        checksum = BinaryPrimitives.ReadUInt64LittleEndian(header[sizeof(int)..]);
        return isWhole && length >= 0 && length <= Math.Min(Array.MaxLength, stream.Length - stream.Position);
    }

    private static T? ReadRecord<T>(Stream stream, Func<BinaryReader, byte[], T> readBody)
        where T : class
    {
        if (!TryReadHeader(stream, out var length, out var checksum))
        {
            return null;
        }

        var body = new byte[length];
        stream.ReadExactly(body);
        try
        {
            using var reader = new BinaryReader(new MemoryStream(body));
            return XxHash64.HashToUInt64(body) == checksum ? readBody(reader, body) : null;
        }
        catch (Exception fault) when (fault is IOException or FormatException or ArgumentException)
        {
            return null;
        }
    }
}
