using System.Runtime.Versioning;
using Sweep.Actors.Cluster;
using Sweep.Actors.Tests.Support;
using Sweep.Cli.Tests.Runs;
using Sweep.Models;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Tests.Cluster;

public sealed class RefusalTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("node --listen 0.0.0.0:0", "--certs DIR, or pass --insecure")]
    [InlineData("node --listen [::]:0", "--certs DIR, or pass --insecure")]
    [InlineData("node --listen 7400", "write HOST:PORT")]
    [InlineData("node --listen 127.0.0.1:70000", "write HOST:PORT")]
    [InlineData("node --listen 127.0.0.1:0 --join 127.0.0.1", "write HOST:PORT")]
    [InlineData("node --listen 127.0.0.1:0 --advertise a\"b", "not a host name")]
    [InlineData("node --listen 127.0.0.1:0 --workers -1", "from 0 to 4,096")]
    [InlineData("node --listen 127.0.0.1:0 --certs missing", "that 'sweep certs' makes")]
    [InlineData("node --listen 127.0.0.1:0 --certs missing --insecure", "contradict")]
    [InlineData("node --listen 127.0.0.1:0 --config missing.conf", "the settings cannot be read")]
    [InlineData("status --cluster ,", "write HOST:PORT")]
    [InlineData("run study.toml --workers 0", "from 1 to 4,096")]
    [InlineData("run study.toml --format xlsx", "csv, parquet or none")]
    [InlineData("run study.toml --certs certs", "add --cluster")]
    public void Bad_options_are_refused(string command, string message) => Assert.Contains(message, InProcess.Run(command.Split(' ')).Expect(2).Error);

    [Theory]
    [InlineData("127.0.0.1:7400", "", true)]
    [InlineData("127.0.0.1:7400", "127.0.0.1:7401,localhost:7400", true)]
    [InlineData("0.0.0.0:7400", "127.0.0.1:7400", true)]
    [InlineData("127.0.0.1:7400", "127.0.0.1:7401", false)]
    [InlineData("127.0.0.1:7400", "127.0.0.2:7400", false)]
    public void A_node_may_coordinate_if_it_is_among_its_contacts_or_has_none(string listen, string join, bool expected) =>
        Assert.Equal(expected, NodePlan.Of(Contact.Parse(listen), join == "" ? [] : Contact.ParseList(join), null, mayBeExposed: true).MayCoordinate);

    [LinuxFact]
    [UnsupportedOSPlatform("windows")]
    public void Keys_are_for_their_owner_alone_and_are_never_replaced()
    {
        InProcess.Run("certs", scratch.Root).Expect(0);
        var key = File.ReadAllText(scratch.PathOf("node.key"));

        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(scratch.PathOf("node.key")));
        Assert.Contains("Kept", InProcess.Run("certs", scratch.Root).Expect(0).Out);
        Assert.Equal(key, File.ReadAllText(scratch.PathOf("node.key")));
    }

    [Fact]
    public void Certificates_that_are_out_of_date_or_do_not_match_are_refused_at_the_start()
    {
        Certificates.Create(scratch.PathOf("old"), DateTimeOffset.UtcNow.AddYears(-11));
        Certificates.Create(scratch.PathOf("mixed"), DateTimeOffset.UtcNow);
        File.Copy(scratch.PathOf("old/ca.crt"), scratch.PathOf("mixed/ca.crt"), overwrite: true);

        Assert.All(["old", "mixed"], name => Assert.Contains("out of date or was not signed", Assert.Throws<InputException>(() => Certificates.Load(scratch.PathOf(name))).Message));
    }

    [Fact]
    public void An_unreachable_cluster_is_reported_and_leaves_no_folder()
    {
        var address = TestCluster.FreeAddress();
        var result = InProcess.Run(
            "run", scratch.Write("s.toml", SampleStudies.Small), "--out", scratch.PathOf("out"),
            "--cluster", address, "--config", scratch.Write("hasty.conf", "sweep.connect-timeout = 1ms"));

        Assert.Contains($"cannot reach the cluster. {address}: ", result.Expect(1).Error);
        Assert.False(Directory.Exists(scratch.PathOf("out")));
    }

    [Fact]
    public async Task Another_version_is_refused_by_name_and_so_is_a_port_in_use()
    {
        await using var node = new InProcessNode(threads: 0, load: null, version: "0.9.0");
        var address = (await node.Address).ToString();
        var patient = scratch.Write("patient.conf", TestCluster.PatientSettings);

        var expected = $"{address}: it runs Sweep 0.9.0 and this is Sweep {Product.Version}";
        Assert.Contains(expected, SweepProcess.Run(["node", "--listen", "127.0.0.1:0", "--join", address]).Expect(1).Error);
        Assert.Contains(expected, InProcess.Run("run", scratch.Write("s.toml", SampleStudies.Small), "--out", scratch.PathOf("out"), "--cluster", address, "--config", patient).Expect(1).Error);
        Assert.Contains($"refused a peer that runs Sweep {Product.Version}", await node.FirstNotice);
        Assert.Contains($"cannot listen on {address}", InProcess.Run("node", "--listen", address).Expect(1).Error);
    }
}
