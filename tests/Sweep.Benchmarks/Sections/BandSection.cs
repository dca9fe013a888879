using System.Globalization;

namespace Sweep.Benchmarks.Sections;

/// <summary>Daily bands of three states for a year beside version 1.0.0, and the memory of the largest bands.</summary>
internal static class BandSection
{
    private const int Draws = 200_000;

    /// <summary>Enough for every summary to pass its largest size, and for a few checkpoints.</summary>
    private const int DrawsAtLimit = 6000;

    private const string Year = "every = 1\nof = ['I', 'H', 'C']";

    public static void Run(Bench bench)
    {
        var study = Study(Draws, 365, Year);
        double[] ours = [];
        double[] theirs = [];
        double Time(Bench tool, ref double[] figures)
        {
            var time = tool.Microseconds(study, Draws);
            figures = Figures(tool);
            return time;
        }

        var times = Bench.Medians(() => Time(bench, ref ours), () => Time(bench.Release, ref theirs));
        Bench.Show("Sweep, for each draw", times[0], "µs");
        Bench.Show("version 1.0.0", times[1], "µs");
        var gaps = ours.Zip(theirs, Difference).Chunk(6).ToList();
        Bench.Show("their means differ by at most", gaps.Max(point => point[0]), "relative");
        Bench.Show("their percentiles, on average", gaps.Average(point => point[1..].Average()), "relative");
        Bench.Show("Sweep is faster by", times[1] / times[0]);

        var largest = Study(DrawsAtLimit, 499.9, "every = 0.1\nof = ['E', 'I', 'H', 'C']");
        var usage = bench.RunStudy(largest, ["--format", "none", "--no-report"]);
        Bench.Show("bands at their limit of 20,000 points", usage.PeakMegabytes, "MB");
    }

    private static string Study(int draws, double until, string bands) => FormattableString.Invariant($"""
        model = "seihcrd"
        until = {until}
        set.zeta = 0.2
        sampling.draws = {draws}
        outputs.deaths = "final(D)"
        [uncertain]
        eta = "beta(5.5, 4.5)"
        beta0 = "uniform(0.10, 0.20)"
        beta1 = "triangular(0.06, 0.09, 0.12)"
        omega = "lognormal(median = 0.064, sigma = 0.2)"
        [bands]
        {bands}
        """);

    /// <summary>The mean and the five percentiles of every point, which follow its time and its formula.</summary>
    private static double[] Figures(Bench bench) =>
    [
        .. File.ReadLines(Path.Combine(bench.RunFolder, "bands.csv")).Skip(1)
            .SelectMany(line => line.Split(',')[2..8])
            .Select(field => double.Parse(field, CultureInfo.InvariantCulture)),
    ];

    private static double Difference(double one, double other) => Math.Abs((one / other) - 1);
}
