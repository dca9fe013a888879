using System.Buffers.Binary;
using System.IO.Hashing;
using CsCheck;
using Sweep.Studies.Results;
using Sweep.Studies.Runs;

namespace Sweep.Studies.Tests.Runs;

public sealed class JournalTests : IDisposable
{
    private static readonly JournalHead Head = new("fingerprint", RowFormat.Parquet, [1, 2, 3]);

    private readonly ScratchFolder scratch = new();

    private string Path => scratch.PathOf("journal");

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_last_checkpoint_is_read_back_whole()
    {
        Write(3);
        var checkpoint = Read();

        Assert.Equivalent(Head, Journal.HeadOf(Path), strict: true);
        Assert.Equal(Numbered(3).State.ToArray(), checkpoint.State.ToArray());
        Assert.Equal(Numbered(3).History.Attempts, checkpoint.History.Attempts);
        Assert.Equal(Numbered(3).History.Nodes, checkpoint.History.Nodes);
    }

    [Fact]
    public void A_journal_torn_anywhere_gives_the_last_whole_checkpoint()
    {
        var ends = Write(3);
        var whole = File.ReadAllBytes(Path);
        for (var length = (int)ends[0]; length <= whole.Length; length++)
        {
            File.WriteAllBytes(Path, whole[..length]);
            Assert.Equal(ends.FindLastIndex(end => end <= length), Read()?.State.Span[0] ?? 0);
        }
    }

    [Fact]
    public void Writing_goes_on_over_a_torn_record()
    {
        Write(3);
        File.WriteAllBytes(Path, File.ReadAllBytes(Path)[..^5]);
        Append(Journal.Open(Path, scratch.PathOf("new"), out _), Numbered(9));

        Assert.Equal(9, Read().State.Span[0]);
    }

    [Fact]
    public void A_long_run_keeps_a_short_journal_that_always_has_a_checkpoint_to_fall_back_on()
    {
        var journal = Journal.Create(Path, scratch.PathOf("new"), Head);
        Append(journal, Numbered(0, 200_000));
        for (byte number = 1; number < 32; number++)
        {
            Append(journal, Numbered(number, 200_000));
            var bytes = File.ReadAllBytes(Path);
            Assert.InRange(bytes.Length, 400_000, 3_000_000);
            File.WriteAllBytes(scratch.PathOf("torn"), bytes[..^1]);
            Journal.Open(scratch.PathOf("torn"), scratch.PathOf("new"), out var checkpoint);
            Assert.Equal(number - 1, checkpoint.State.Span[0]);
        }
    }

    [Fact]
    public void A_later_format_is_refused_by_its_number()
    {
        Write(1);
        var bytes = File.ReadAllBytes(Path);
        bytes[8] = 3;
        File.WriteAllBytes(Path, bytes);

        Assert.Contains("format 3, which needs a later version", Assert.Throws<InvalidDataException>(Read).Message);
    }

    [Fact]
    public void Damage_gives_a_refusal_or_a_checkpoint_that_was_written()
    {
        var ends = Write(4);
        var whole = File.ReadAllBytes(Path);
        Gen.Select(Gen.Int[0, whole.Length - 1], Gen.Byte.Array[1, 19], Gen.Int[0, whole.Length]).Check(2000, damage =>
        {
            var (at, noise, lost) = damage;
            noise[0] = (byte)~whole[at];
            File.WriteAllBytes(Path, [.. whole[..at], .. noise, .. whole.Skip(at + lost)]);

            if (at < ends[0])
            {
                Assert.Throws<InvalidDataException>(Read);
            }
            else
            {
                Assert.Equal(ends.FindLastIndex(end => end <= at), Read()?.State.Span[0] ?? 0);
            }
        });
    }

    [Fact]
    public void Nonsense_under_a_true_checksum_neither_crashes_nor_hangs()
    {
        var start = (int)Write(1)[0];
        var record = File.ReadAllBytes(Path)[start..];
        var refused = 0;
        Gen.Select(Gen.Int[12, record.Length - 5], Gen.Byte.Array[1, 4]).Check(3000, damage =>
        {
            var (at, noise) = damage;
            var changed = (byte[])record.Clone();
            noise.CopyTo(changed, at);
            BinaryPrimitives.WriteUInt64LittleEndian(changed.AsSpan(4), XxHash64.HashToUInt64(changed.AsSpan(12)));
            refused += JournalFormat.ReadCheckpoint(new MemoryStream(changed)) is null ? 1 : 0;
        });

        Assert.InRange(refused, 100, 2900);
    }

    private static void Append(Journal journal, Checkpoint checkpoint) =>
        journal.Append(checkpoint.History, [checkpoint.State[..7], default, checkpoint.State[7..]]);

    private static Checkpoint Numbered(byte number, int size = 30) => new(
        new RunHistory(
            [new Attempt("1.0.0", DateTimeOffset.FromUnixTimeSeconds(1_800_000_000), number, 1.5)],
            [new NodeShare("nœud:1", number, 0.25)]),
        Enumerable.Repeat(number, size).ToArray());

    /// <summary>
    /// Writes checkpoints 1 to <paramref name="count"/>, and gives the file's length before and after each.
    /// </summary>
    private List<long> Write(byte count)
    {
        var journal = Journal.Create(Path, scratch.PathOf("new"), Head);
        List<long> ends = [new FileInfo(Path).Length];
        for (byte number = 1; number <= count; number++)
        {
            Append(journal, Numbered(number));
            ends.Add(new FileInfo(Path).Length);
        }

        return ends;
    }

    private Checkpoint Read()
    {
        Journal.Open(Path, scratch.PathOf("new"), out var checkpoint);
        return checkpoint;
    }
}
