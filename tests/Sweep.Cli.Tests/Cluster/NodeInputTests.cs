using System.Text;
using Sweep.Actors.Cluster;
using Sweep.Actors.Tests.Support;
using Sweep.Actors.Transport;
using Sweep.Cli.Runs;
using Sweep.Cli.Tests.Runs;
using Sweep.Studies;
using Sweep.Studies.Definition;
using Sweep.Studies.Jobs;
using Sweep.Studies.Results;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Tests.Cluster;

/// <summary>Studies that the command line would refuse, sent straight to a node.</summary>
public sealed class NodeInputTests : IDisposable
{
    private const string Decay = "dx/dt = -k*x\nx(0) = 1\nk = 1\n";

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task A_node_enforces_the_limits_opens_no_path_and_goes_on_serving()
    {
        var patient = scratch.Write("patient.conf", TestCluster.PatientSettings);
        await using var node = new InProcessNode(new() { Load = JobKinds.Load });
        var address = await node.Address;
        string Refusal(string study, string model) =>
            FailureOn(address, InProcessNode.Patient(), study + "\noutputs.twice = '2*k'", model);

        // Both files exist and are valid, so a node that opened them would run the study.
        var (modelPath, tablePath) = (scratch.Write("decay.model", Decay), scratch.Write("table.csv", "k\n1\n"));
        Assert.Contains("the packed study does not hold", Refusal($"model = '{modelPath}'", null));
        Assert.Contains("the packed study does not hold", Refusal($"model = 'm'\nscenarios.file = '{tablePath}'", Decay));
        Assert.Contains(
            "1,000,000,000", Refusal("model = 'm'\ngrid.k = { from = 0, to = 1, points = 1000000001 }", Decay));
        Assert.Contains("4,096", Refusal("model = 'm'", Decay + SampleStudies.Lines(4096, state => $"dx{state}/dt = 1")));
        Assert.Contains("1 MB", Refusal($"model = 'm'\n#{new string('x', StudyLimits.FileBytes)}", Decay));
        Assert.Contains("2 MB", Refusal("model = 'm'", $"{Decay}#{new string('x', Models.ModelLimits.FileBytes)}"));

        InProcess.Run(
            "run", scratch.Write("s.toml", SampleStudies.Small), "--out", scratch.PathOf("out"), "--no-report",
            "--cluster", $"{address}", "--config", patient).Expect(0);
    }

    private static string FailureOn(Contact node, Network network, string study, string model)
    {
        StudyFile[] files =
        [
            new(StudyFile.StudyRole, "study.toml", Encoding.UTF8.GetBytes(study)),
            .. model is null ? [] : new[] { new StudyFile(StudyFile.ModelRole, "m", Encoding.UTF8.GetBytes(model)) },
        ];
        byte[] chunksOfOne = [0, 1, 0, 0, 0];
        var job = new Job
        {
            Kind = StudyJob.Kind,
            Name = "study",
            Count = 1,
            MaxResultBytes = 1000,
            CreateFunction = null,
            Pack = () =>
            [
                (byte)RowFormat.None,
                .. chunksOfOne,
                .. new StudyPackage(files, new Dictionary<string, double>()).ToBytes(),
            ],
        };
        using var engine = new ClusterEngine([node], network, _ => { });
        return Assert.Throws<RunException>(() => engine.Run(job, _ => { }, () => { }, CancellationToken.None)).Message;
    }
}
