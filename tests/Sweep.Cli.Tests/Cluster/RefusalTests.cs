using System.Runtime.Versioning;
using Sweep.Actors.Tests.Support;
using Sweep.Actors.Transport;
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
    [InlineData("node --listen 127.0.0.1:0 --config missing.conf", "there is no file 'missing.conf'")]
    [InlineData("node --listen 127.0.0.1:0 --advertise a:0", "with or without :PORT")]
    [InlineData("node --listen 127.0.0.1:0 --idle-exit 10", "a time with a unit")]
    [InlineData("node --listen 127.0.0.1:0 --idle-exit 0s", "a time with a unit")]
    [InlineData("node --listen 127.0.0.1:0 --idle-exit 99999999999d", "at most 30d")]
    [InlineData("cancel --cluster 127.0.0.1:1", "RUN is missing")]
    [InlineData("status --cluster ,", "write HOST:PORT")]
    [InlineData("run study.toml --workers 0", "from 1 to 4,096")]
    [InlineData("run study.toml --format xlsx", "csv, parquet or none")]
    [InlineData("run study.toml --certs certs", "add --cluster")]
    public void Bad_options_are_refused(string command, string message) =>
        Assert.Contains(message, InProcess.Run(command.Split(' ')).Expect(2).Error);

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

    [Theory]
    [InlineData("node.key", "")]
    [InlineData("node.key node.crt", "node.crt")]
    [InlineData("node.key node.crt ca.crt", "ca.crt")]
    public void Interrupted_certificates_are_made_again_and_nothing_is_deleted(string written, string torn)
    {
        InProcess.Run("certs", scratch.PathOf("whole")).Expect(0);
        Directory.CreateDirectory(scratch.PathOf("part"));
        foreach (var name in written.Split(' '))
        {
            var text = File.ReadAllText(scratch.PathOf("whole/" + name));
            scratch.Write("part/" + name, name == torn ? text[..100] : text);
        }

        Assert.Contains("are kept as node.key.old1", InProcess.Run("certs", scratch.PathOf("part")).Expect(0).Error);
        Assert.NotNull(Certificates.Load(scratch.PathOf("part")));
        Assert.Equal(
            File.ReadAllText(scratch.PathOf("whole/node.key")), File.ReadAllText(scratch.PathOf("part/node.key.old1")));
    }

    [Theory]
    [InlineData("# tik\nsweep {\n  tik = 2s\n}", "3:3", "did you mean 'tick'?")]
    [InlineData("sweep.give_up_after = 1h", "1:7", "did you mean 'give-up-after'?")]
    [InlineData("sweep.version = 1", "1:7", "the settings are")]
    [InlineData("swep.tick = 2s", "1:1", "did you mean 'sweep'?")]
    [InlineData("tick = 2s", "1:1", "did you mean 'sweep.tick'?")]
    [InlineData("\nsweep.tick = soon", "2:7", "a time above zero")]
    [InlineData("sweep.window = 0B", "1:7", "a size above zero")]
    public void A_wrong_setting_is_refused_at_its_line(string text, string place, string advice)
    {
        var file = scratch.Write("my.conf", text);
        var error = InProcess.Run("status", "--cluster", "127.0.0.1:1", "--config", file).Expect(2).Error;

        Assert.Contains($"my.conf:{place}", error);
        Assert.Contains(advice, error);
    }

    [Fact]
    public void Certificates_that_are_out_of_date_or_do_not_match_are_refused_at_the_start()
    {
        CertificateFolder.Create(scratch.PathOf("old"), DateTimeOffset.UtcNow.AddYears(-11));
        CertificateFolder.Create(scratch.PathOf("mixed"), DateTimeOffset.UtcNow);
        File.Copy(scratch.PathOf("old/ca.crt"), scratch.PathOf("mixed/ca.crt"), overwrite: true);

        Assert.All(["old", "mixed"], name => Assert.Contains("out of date or was not signed",
            Assert.Throws<InputException>(() => Certificates.Load(scratch.PathOf(name))).Message));
    }

    [Fact]
    public void An_unreachable_cluster_is_reported_and_leaves_no_folder()
    {
        var address = $"127.0.0.1:{InProcessNode.FreePort()}";
        var result = InProcess.Run(
            "run", scratch.Write("s.toml", SampleStudies.Small), "--out", scratch.PathOf("out"),
            "--cluster", address, "--config", scratch.Write("hasty.conf", "sweep.connect-timeout = 1ms"));

        Assert.Contains($"cannot reach the cluster. {address}: ", result.Expect(1).Error);
        Assert.False(Directory.Exists(scratch.PathOf("out")));
    }

    [Fact]
    public async Task Another_version_is_refused_by_name_and_so_is_a_port_in_use()
    {
        await using var node = new InProcessNode(
            new() { Network = InProcessNode.Patient() with { Version = "0.9.0" } });
        var address = (await node.Address).ToString();
        var patient = scratch.Write("patient.conf", TestCluster.PatientSettings);

        var expected = $"{address}: it runs Sweep 0.9.0 and this is Sweep {Product.Version}";
        Assert.Contains(
            expected, SweepProcess.Run(["node", "--listen", "127.0.0.1:0", "--join", address]).Expect(1).Error);
        Assert.Contains(expected, InProcess.Run("run", scratch.Write("s.toml", SampleStudies.Small),
            "--out", scratch.PathOf("out"), "--cluster", address, "--config", patient).Expect(1).Error);
        await node.LoggedAsync($"refused a peer that runs Sweep {Product.Version}");
        Assert.Contains($"cannot listen on {address}", InProcess.Run("node", "--listen", address).Expect(1).Error);
    }
}
