using System.Buffers.Binary;
using System.IO.Hashing;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Studies.Runs;

/// <summary>What a journal's run is of. <c>Package</c> is the packed study, which format 1 did not keep.</summary>
internal sealed record JournalHead(string Fingerprint, RowFormat Format, byte[] Package);

/// <summary>
/// The bytes of a journal, which docs/resuming.md sets out: a signature and a version, then checksummed records.
/// The first record names the run and each later one is a checkpoint.
/// </summary>
internal static class JournalFormat
{
    public const int Version = 2;
    private const int RecordHeaderSize = 12;

    private static ReadOnlySpan<byte> Signature => "SWEEPJNL"u8;

    public static void WriteHead(Stream stream, JournalHead head)
    {
        Disk.Write(stream, [.. Signature, Version, 0, 0, 0]);
        WriteRecord(stream, head.Package, writer =>
        {
            writer.Write(head.Fingerprint);
            writer.Write((byte)head.Format);
        });
    }

    public static void WriteCheckpoint(Stream stream, Checkpoint checkpoint) =>
        WriteRecord(stream, checkpoint.State.Span, writer =>
    {
        writer.Write(checkpoint.History.Attempts.Count);
        foreach (var attempt in checkpoint.History.Attempts)
        {
            writer.Write(attempt.Version);
            writer.Write(attempt.Started.ToUnixTimeMilliseconds());
            writer.Write(attempt.FirstScenario);
            writer.Write(attempt.Seconds);
        }

        writer.Write(checkpoint.History.Nodes.Count);
        foreach (var node in checkpoint.History.Nodes)
        {
            writer.Write(node.Name);
            writer.Write(node.Scenarios);
            writer.Write(node.Seconds);
        }
    });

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

    private static void WriteRecord(Stream stream, ReadOnlySpan<byte> tail, Action<BinaryWriter> writeFields)
    {
        using var fields = new MemoryStream();
        using var writer = new BinaryWriter(fields);
        writer.Write(stackalloc byte[RecordHeaderSize]);
        writeFields(writer);

        var start = fields.GetBuffer().AsSpan(0, (int)fields.Length);
        var hash = new XxHash64();
        hash.Append(start[RecordHeaderSize..]);
        hash.Append(tail);
        BinaryPrimitives.WriteInt32LittleEndian(start, start.Length - RecordHeaderSize + tail.Length);
        BinaryPrimitives.WriteUInt64LittleEndian(start[4..], hash.GetCurrentHashAsUInt64());
        Disk.Write(stream, start);
        Disk.Write(stream, tail);
    }

    private static T? ReadRecord<T>(Stream stream, Func<BinaryReader, byte[], T> readBody)
        where T : class
    {
        Span<byte> header = stackalloc byte[RecordHeaderSize];
        if (stream.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) < header.Length)
        {
            return null;
        }

        var length = BinaryPrimitives.ReadInt32LittleEndian(header);
        if (length < 0 || length > Math.Min(Array.MaxLength, stream.Length - stream.Position))
        {
            return null;
        }

        var body = new byte[length];
        stream.ReadExactly(body);
        try
        {
            using var reader = new BinaryReader(new MemoryStream(body));
            return XxHash64.HashToUInt64(body) == BinaryPrimitives.ReadUInt64LittleEndian(header[4..])
                ? readBody(reader, body)
                : null;
        }
        catch (Exception fault) when (fault is IOException or FormatException or ArgumentException)
        {
            return null;
        }
    }
}
