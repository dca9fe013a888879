using System.Globalization;

namespace Sweep.Cli.Tests;

public class SimulateColumnTests
{
    private const string Refilled = "A' = -A\nC' = A\nat 1: A = 2\nA(0) = 1";

    [Fact]
    public void Columns_replace_the_states_and_are_read_after_events()
    {
        using var scratch = new ScratchFolder();
        string[] columns = ["--column", "max(A, 0)", "--column", "increase(C)"];

        var result =
            InProcess.Run(["simulate", scratch.Write("m.model", Refilled), "--until", "2", "--every", "1", .. columns]);

        var lines = result.Expect(0).Out.TrimEnd().Split('\n');
        Assert.Equal("t,\"max(A, 0)\",increase(C)", lines[0]);
        double[] expected = [0, 1, 0, 1, 2, 1 - (1 / Math.E), 2, 2 / Math.E, 2 - (2 / Math.E)];
        var actual = lines[1..].SelectMany(line => line.Split(',')).Select(
            cell => double.Parse(cell, CultureInfo.InvariantCulture));
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) < 1e-7);
    }

    [Fact]
    public void A_column_without_a_value_is_empty_there_with_a_warning()
    {
        using var scratch = new ScratchFolder();

        var result =
            InProcess.Run("simulate", scratch.Write("m.model", Refilled), "--until", "1", "--column", "A/C").Expect(0);

        Assert.Contains("\n0,\n", result.Out);
        Assert.Contains("first at t = 0", result.Error);
    }

    [Theory]
    [InlineData("X", "'X' is not defined")]
    [InlineData("peak(I)", "result of the whole scenario")]
    public void A_bad_column_is_refused(string column, string message) =>
        Assert.Contains(message, InProcess.Run("simulate", "sir", "--until", "1", "--column", column).Expect(2).Error);
}
