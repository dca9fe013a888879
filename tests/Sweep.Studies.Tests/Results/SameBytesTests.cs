using Sweep.Studies.Chunks;
using Sweep.Studies.Results;
using Sweep.Studies.Sections;

namespace Sweep.Studies.Tests.Results;

public class SameBytesTests
{
    private const string Uncertain = "[uncertain]\nbeta0 = 'gamma(30, 0.005)'\nbeta1 = 'beta(9, 91)'\n[sampling]\n";

    private static readonly Dictionary<string, string> Studies = new()
    {
        ["map"] =
            "[grid]\neta = { from = 0, to = 1, points = 501 }\nzeta = "
            + "{ from = 0, to = 1, points = 450 }\n[outputs]\nR0 = 'R0'",
        ["small chunks"] = "until = 50\n[solver]\nmethod = 'rk4'\nstep = 0.005\n"
            + "[grid]\neta = { from = 0, to = 1, points = 41 }\nzeta = { from = 0, to = 1, points = 30 }\n"
            + "[outputs]\nbeds = 'peak(H)'",
        ["whole cells"] =
            $"[grid]\neta = [0, 0.3, 0.4, 0.9]\nzeta = [0, 0.5, 1]\n{Uncertain}draws = 11000\n[outputs]\nR0 = 'R0'",
        ["split cells"] =
            $"[grid]\neta = [0.3, 0.4]\n{Uncertain}draws = 101000\nmethod = 'random'\n[outputs]\nR0 = 'R0'",
        ["draws"] =
            $"until = 10\n{Uncertain}draws = 13000\nmethod = 'sobol'\nindices = true\n[outputs]\nbeds = "
            + "'peak(H)'\n[bands]\nevery = 2\nof = ['I']",
    };

    [Theory]
    [InlineData("map", RowFormat.Csv)]
    [InlineData("map", RowFormat.Parquet)]
    [InlineData("small chunks", RowFormat.Parquet)]
    [InlineData("whole cells", RowFormat.Csv)]
    [InlineData("split cells", RowFormat.None)]
    [InlineData("draws", RowFormat.Csv)]
    public void Another_width_another_order_and_a_kill_after_every_chunk_give_the_same_files(
        string name, RowFormat format)
    {
        var study = Study.Parse("model = 'seihcrd'\n" + Studies[name]);
        using var undisturbed = new FinishedRun(study, format, lanes: 4);
        using var folder = new ScratchFolder();
        var compiled = new CompiledStudy(new ChunkPlan(study), lanes: 2);
        ChunkEncoder[] workers = [FinishedRun.EncoderOf(compiled, format), FinishedRun.EncoderOf(compiled, format)];
        var payloads = Enumerable.Range(0, (int)compiled.Plan.ChunkCount).Reverse()
            .Select(chunk => workers[chunk % 2].Encode(chunk)).Reverse().ToArray();
        Assert.True(payloads.Length > 1, $"{payloads.Length} chunks");

        byte[] checkpoint = null;
        for (var life = 0; life <= payloads.Length; life++)
        {
            using var assembler = ResultAssembler.Open(study, format, folder.Root, checkpoint);
            Array.ForEach(payloads[life..Math.Min(life + 1, payloads.Length)], payload => assembler.Add(payload));
            checkpoint = [.. assembler.Checkpoint().SelectMany(piece => piece.ToArray())];

            // What follows the checkpoint is lost, and the next life must undo it.
            Array.ForEach(payloads[(int)assembler.NextChunk..], payload => assembler.Add(payload));
            assembler.Finish();
            Assert.Equal(Contents(undisturbed.Root), Contents(folder.Root));
        }
    }

    [Fact]
    public void A_checkpoint_is_refused_when_its_files_are_short_or_it_is_another_runs()
    {
        var study = FinishedRun.OfFormulas("[grid]\nx = [1, 2]\n[outputs]\nf = 'x'");
        using var folder = new ScratchFolder();
        byte[] checkpoint;
        using (var assembler = ResultAssembler.Open(study, RowFormat.Csv, folder.Root))
        {
            var payload = FinishedRun.Payload(assembler.Plan, RowFormat.Csv, 0);
            assembler.Add(payload);
            Assert.Throws<InvalidDataException>(() => assembler.Add(payload));
            checkpoint = [.. assembler.Checkpoint().SelectMany(piece => piece.ToArray())];
        }

        Assert.Throws<InvalidDataException>(() => ResultAssembler.Open(study, RowFormat.None, folder.Root, checkpoint));
        Assert.Throws<InvalidDataException>(
            () => ResultAssembler.Open(study, RowFormat.Csv, folder.Root, checkpoint.AsSpan(..^9)));
        folder.Write(ResultFiles.CsvRows, "x,f");
        Assert.Throws<InvalidDataException>(() => ResultAssembler.Open(study, RowFormat.Csv, folder.Root, checkpoint));
    }

    [Fact]
    public void Chunks_cover_every_scenario_once_and_never_straddle_a_split_cell()
    {
        foreach (var draws in new long[] { 1, 7, 40_000, 100_001, 4_000_000_000 })
        {
            var plan = new ChunkPlan(
                FinishedRun.OfFormulas(
                    $"[grid]\nx = [1, 2, 3]\n[uncertain]\ny = 'uniform(0, 1)'\n[sampling]\ndraws = "
                    + $"{draws}\n[outputs]\nf = 'x*y'"));
            var next = 0L;
            for (var chunk = 0; chunk < plan.ChunkCount; chunk++)
            {
                var (first, count) = plan.Range(chunk);
                Assert.True(first == next && count > 0 && count <= plan.Size);
                Assert.True(plan.SplitsCells ? first / draws == (first + count - 1) / draws : count % draws == 0);
                next += count;
            }

            Assert.Equal(3 * draws, next);
        }
    }

    private static string[] Contents(string folder) =>
    [
        .. ResultFiles.All.Select(file => Path.Combine(folder, file)).Where(File.Exists).Select(path =>
        {
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return $"{Path.GetFileName(path)} "
                + $"{Convert.ToHexString(System.Security.Cryptography.SHA256.HashData(file))}";
        }),
    ];
}
