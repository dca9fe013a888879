using System.Text.Json.Nodes;
using Sweep.Models;
using Sweep.Studies.Chunks;
using Sweep.Studies.Formats;
using Sweep.Studies.Jobs;
using Sweep.Studies.Results;
using Sweep.Studies.Runs;
using Sweep.Studies.Sections;
using Sweep.Studies.Tests.Results;

namespace Sweep.Studies.Tests.Runs;

/// <summary>
/// Runs as another version would have stored them: with a fingerprint that this one does not compute, and chunks that
/// it would not choose.
/// </summary>
public sealed class RecognitionTests : IDisposable
{
    private const string Text = """
        model = "m.model"
        until = 5
        grid.k = { from = 1, to = 2, points = 30 }
        data = { file = "d.csv", time = "day" }
        outputs = { left = "final(x)", misfit = "rmse(x, seen)" }
        """;

    private readonly ScratchFolder scratch = new();

    public static TheoryData<string, string, bool> Edits => new()
    {
        { "until = 5", "until = 5 # days", true },
        { "-k*x", "0 - x*k", true },
        { "-k*x", "-k*x*x", false },
        { "x(0) = 1", "x(0) = 2", false },
        { "points = 30", "points = 31", false },
        { "final", "peak", false },
        { "2,0.1", "2,0.2", false },
    };

    private string Out => scratch.PathOf("out");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Edits))]
    public void An_unfinished_run_is_known_by_its_study_and_keeps_its_chunks(string before, string after, bool isSame)
    {
        var study = Load(text => text);
        var plan = ChunkPlan.Stored(study, size: 7, hasR0: false);
        var identity = new RunIdentity(study.Document, RowFormat.Csv, "of another version", ResultFiles.All);
        using (var store = RunStore.Claim(new RunTarget(Out, false, RowFormat.Csv), identity, _ => { }, null))
        using (var assembler = store.Open(_ => new ResultAssembler(plan, RowFormat.Csv, new WorkFolder(store.Work))))
        {
            assembler.Add(FinishedRun.Payload(plan, RowFormat.Csv, 0));
            store.Record("local", 7, 0);
            store.Checkpoint(assembler.Checkpoint);
        }

        var edited = Load(text => text.Replace(before, after, StringComparison.Ordinal));
        if (!isSame)
        {
            Assert.Contains(
                "an unfinished run of another study", Assert.Throws<InputException>(() => Run(edited)).Message);
            return;
        }

        var stored = new List<long>();
        Run(edited, new RunHooks { Progress = headway => stored.Add(headway.Done) });
        Assert.Equal([7, 14, 21, 28, 30], stored.Distinct());
        Assert.All(
            FinishedRun.ReadCsv(Path.Combine(Out, "results.csv")),
            row => Near.Relative(Math.Exp(-5 * row["k"]), row["left"], 1e-5));
    }

    [Theory]
    [MemberData(nameof(Edits))]
    public void A_finished_run_is_known_by_its_study(string before, string after, bool isSame)
    {
        Run(Load(text => text));
        var record = JsonNode.Parse(File.ReadAllText(Path.Combine(Out, "run.json")));
        record["fingerprint"] = "of another version";
        scratch.Write("out/run.json", record.ToJsonString());

        var edited = Load(text => text.Replace(before, after, StringComparison.Ordinal));
        if (isSame)
        {
            Assert.Null(Run(edited).Results);
        }
        else
        {
            Assert.Contains("the results of another study", Assert.Throws<InputException>(() => Run(edited)).Message);
        }
    }

    [Fact]
    public void A_node_computes_the_chunks_that_the_run_began_with()
    {
        var plan = ChunkPlan.Stored(Load(text => text), size: 7, hasR0: false);
        var onNode = StudyJob.Open(StudyJob.Pack(plan, RowFormat.Csv))();

        Assert.Equal(FinishedRun.Payload(plan, RowFormat.Csv, 4), onNode(4, default));
    }

    private Study Load(Func<string, string> edit)
    {
        scratch.Write("m.model", edit("dx/dt = -k*x\nx(0) = 1\nk = 1"));
        scratch.Write("d.csv", edit("day,seen\n1,0.3\n2,0.1"));
        return Study.Load(scratch.Write("s.toml", edit(Text)));
    }

    private StudyOutcome Run(Study study, RunHooks hooks = null)
    {
        using var engine = new SerialEngine();
        return new StudyRun(study, new RunTarget(Out, false, RowFormat.Csv), engine, hooks ?? new()).Execute(default);
    }
}
