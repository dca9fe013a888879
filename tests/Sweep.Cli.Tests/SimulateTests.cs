using System.Globalization;

namespace Sweep.Cli.Tests;

public class SimulateTests
{
    [Fact]
    public void It_prints_time_and_then_the_states()
    {
        using var scratch = new ScratchFolder();
        var model = scratch.Write("decay.model", "A' = -k*A\nB' = k*A\nk = 1\nA(0) = 1");

        var lines = InProcess
            .Run("simulate", model, "--until", "1", "--every", "1/4", "--set", "k=2", "--set", "A(0)=3")
            .Expect(0).Out.TrimEnd().Split('\n');

        Assert.Equal(["t,A,B", "0,3,0"], lines[..2]);
        Assert.Equal(6, lines.Length);
        Assert.All(lines.Skip(1), line =>
        {
            var row = Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture));
            Near.Relative(3 * Math.Exp(-2 * row[0]), row[1], 1e-7);
            Near.Relative(3 - row[1], row[2], 1e-12);
        });
    }

    [Fact]
    public void A_failed_integration_prints_its_reason_and_no_numbers()
    {
        var result = InProcess.Run("simulate", "sir", "--until", "25", "--method", "rk4", "--step", "0.1").Expect(1);

        Assert.Empty(result.Out);
        Assert.Contains("rk4 step too large", result.Error);
    }

    [Fact]
    public void Out_adds_a_phase_portrait_from_the_given_starts()
    {
        using var scratch = new ScratchFolder();

        InProcess.Run(
            "simulate", "seiqr", "--until", "100", "--out", scratch.Root,
            "--phase", "Q,E", "--start", "S=1.5,E=1.1", "--start", "Q(0)=1.4").Expect(0);

        var portrait = File.ReadAllText(Assert.Single(Directory.GetFiles(scratch.PathOf("figures"), "*phase*.svg")));
        Assert.Contains(">Q<", portrait);
        Assert.Contains(">E<", portrait);
    }

    [Theory]
    [InlineData("--until 0", "until")]
    [InlineData("--until 5 --method rk4", "needs a step")]
    [InlineData("--until 5 --step 0.1", "rk4")]
    [InlineData("--until 5 --rtol 1", "rtol")]
    [InlineData("--until 5 --method euler", "euler")]
    [InlineData("--until 5 --phase S,I", "--out")]
    [InlineData("--until 5 --start s=1", "did you mean 'S'")]
    [InlineData("--every 1", "--until")]
    public void Bad_options_are_refused(string options, string message) =>
        Assert.Contains(message, InProcess.Run(["simulate", "sir", .. options.Split(' ')]).Expect(2).Error);
}
