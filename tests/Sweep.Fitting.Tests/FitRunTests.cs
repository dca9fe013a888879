using Sweep.Fitting.Evaluation;
using Sweep.Fitting.Jobs;
using Sweep.Models;
using Sweep.Studies;
using Sweep.Studies.Jobs;
using Sweep.Studies.Results;
using Sweep.Studies.Runs;
using static Sweep.Fitting.Tests.Outbreak;

namespace Sweep.Fitting.Tests;

public sealed class FitRunTests
{
    private const string Keys = """
        fit = { beta = { from = 0.1, to = 2 }, k = { from = 1, to = 1e3, scale = 'log' } }
        observe.y = 'negbin(increase(C), k)'
        outputs.R0 = 'R0'
        search.starts = 16

        """;

    private static readonly string Counts = Table(3, 2, 9, 4, 15, 9, 26, 17);

    [Fact]
    public void A_fit_that_is_sent_as_bytes_and_stopped_again_and_again_gives_the_same_files()
    {
        using var scratch = new ScratchFolder();
        var fit = Of(Sir, Counts, Keys + "posterior.draws = 200");
        var whole = new RemoteEngine(int.MaxValue);
        var expected = Run(fit, scratch.PathOf("whole"), new SerialEngine());
        var computed = 0;
        for (var stops = 0; stops < 4; stops++)
        {
            var engine = new RemoteEngine(tasks: 3);
            Assert.Throws<RunException>(() => Run(fit, scratch.PathOf("stopped"), engine));
            computed += engine.Computed.Count;
        }

        Run(fit, scratch.PathOf("stopped"), whole);

        Assert.Equal(12, computed);
        Assert.DoesNotContain("starts", whole.Computed);
        Assert.InRange(whole.Computed.Count(units => units == "populations"), 1, 7);
        Assert.All(ResultFiles.OfFit, name => Assert.Equal(
            File.ReadAllBytes(Path.Combine(expected.Folder, name)), File.ReadAllBytes(
                scratch.PathOf("stopped/" + name))));
        Assert.Equal(
            expected.Result.Inputs["beta"],
            Model.Load(Path.Combine(expected.Folder, "fitted.model")).Parameters.Single(parameter =>
                parameter.Name == "beta").Value);
    }

    [Fact]
    public void Every_vector_width_gives_the_same_numbers()
    {
        var fit = Of(Sir, Counts, Keys).Definition;

        var ends = Kernels.Lanes.Widths.Select(
            lanes => Fit.Solve(new Rounds(new CompiledFit(fit, lanes), new SerialEngine(), default), default))
            .Select(result => (result.LogLikelihood, result.Estimates["k"].Low, result.Estimates["R0"].High));

        Assert.Single(ends.Distinct());
    }

    [Fact]
    public void A_finished_fit_is_known_by_its_meaning()
    {
        using var scratch = new ScratchFolder();
        Run(Of(Sir, Counts, Keys), scratch.Root, new SerialEngine());

        Assert.Null(Run(Of(Sir, Counts, "# A remark\n" + Keys), scratch.Root, new SerialEngine()).Result);
        AssertRefused(
            () => Run(Of(Sir, Counts, Keys.Replace("to = 2", "to = 3")), scratch.Root, new SerialEngine()),
            "--overwrite");
        AssertRefused(
            () => Run(Of(Sir, Counts.Replace("26", "27"), Keys), scratch.Root, new SerialEngine()), "--overwrite");
    }

    [Fact]
    public void A_node_refuses_a_round_that_is_damaged_or_asks_for_too_much()
    {
        var compiled = new CompiledFit(Of(Sir, Counts, Keys).Definition, 1);

        AssertRefused(() => FitJob.Open(FitJob.Of(compiled, TaskKind.Starts, [[0, 1e9]]).Pack()), "damaged");
        AssertRefused(() => FitJob.Open(FitJob.Of(compiled, TaskKind.Refine, [[0.5, 0.5]]).Pack()[..20]), "damaged");
    }

    private static FitOutcome Run(Fit fit, string folder, IEngine engine) =>
        new FitRun(fit.Definition, new RunTarget(folder, Overwrite: false, RowFormat.Csv), engine, new RunHooks())
            .Execute(default);

    /// <summary>Computes each job from its packed bytes, as a node does, and fails after so many tasks.</summary>
    private sealed class RemoteEngine(int tasks) : IEngine
    {
        public List<string> Computed { get; } = [];

        public void WaitUntilReady(CancellationToken cancellation) => cancellation.ThrowIfCancellationRequested();

        public void Run(Job job, Action<TaskResult> store, Action tick, CancellationToken cancellation)
        {
            var compute = FitJob.Open(job.Pack())();
            for (var index = job.First; index < job.Count; index++)
            {
                if (Computed.Count == tasks)
                {
                    throw new RunException("lost");
                }

                store(new(index, "node", 0, compute(index, cancellation)));
                Computed.Add(job.Units);
            }
        }

        public void Dispose() => Computed.Clear();
    }
}
