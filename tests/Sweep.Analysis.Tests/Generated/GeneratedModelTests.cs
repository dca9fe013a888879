using System.Globalization;
using Xunit.Abstractions;

namespace Sweep.Analysis.Tests.Generated;

public class GeneratedModelTests(ITestOutputHelper output)
{
    /// <summary>SWEEP_SEEDS=0..2000 examines those models in place of the first few.</summary>
    [Fact]
    public void No_command_contradicts_another_and_few_fail()
    {
        var ends = (Environment.GetEnvironmentVariable("SWEEP_SEEDS") ?? "0..16")
            .Split("..")
            .Select(end => int.Parse(end, CultureInfo.InvariantCulture))
            .ToArray();
        var examined = Enumerable.Range(ends[0], ends[1] - ends[0])
            .Select(seed => (Seed: seed, Result: new Examination(seed)))
            .Select(one => (one.Seed, one.Result.Wrong, one.Result.Failures))
            .ToList();
        var wrong = examined.FindAll(one => one.Wrong.Count > 0)
            .ConvertAll(one => $"wrong at seed {one.Seed}: {string.Join("; ", one.Wrong)}");
        var failed = examined.FindAll(one => one.Failures.Count > 0)
            .ConvertAll(one => $"failed at seed {one.Seed}: {string.Join("; ", one.Failures)}");
        var report = string.Join(
            '\n', [$"{examined.Count} models, {wrong.Count} wrong, {failed.Count} failed", .. wrong, .. failed]);
        output.WriteLine(report);
        Assert.True(wrong.Count == 0 && failed.Count <= 0.005 * examined.Count, report);
    }

    [Fact]
    public void A_weaker_strain_that_vanishes_leaves_nobody_recovered()
    {
        var examination = new Examination(seed: 1433);
        Assert.Empty(examination.Wrong.Concat(examination.Failures));
    }
}
