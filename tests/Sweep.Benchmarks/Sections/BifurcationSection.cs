using System.Globalization;
using Sweep.Analysis.Bifurcations;
using Sweep.Models;

namespace Sweep.Benchmarks.Sections;

/// <summary>
/// R0c of sveiqmr-capacity, with another branch in every scenario, against AUTO-07p tracing those branches.
/// </summary>
internal static class BifurcationSection
{
    private const int Scenarios = 1_000_000;
    private const int Diagrams = 2000;

    // Nearly the quickest of some 200 settings tried that still find every fold: an exact Jacobian, no eigenvalues and
    // no diagnostics, long steps with extra weight on I, and beta only from 0.5 to 1. This positional form of the
    // constants, unlike the named one, may be repeated in one file.
    private const string Constants = """
        9 0 0 1
        1 1
        20 4 3 1 1 0 0 0
        400 0.5 1.0 0 100
        400 1 0 12 8 3 1
        1e-7 1e-7 1e-5
        0.02 1e-8 0.1 1
        0
        1
        5 100
        0

        """;

    public static void Run(Bench bench)
    {
        var study = $$"""
            model = "sveiqmr-capacity"
            [grid]
            crowding = { from = 100, to = 1e4, points = {{Scenarios}}, scale = "log" }
            [outputs]
            R0c = "R0c(beta)"
            """;
        double[] crowding = [.. Enumerable.Range(0, Diagrams).Select(i => 100 * Math.Pow(100, i / (Diagrams - 1.0)))];
        var auto = Prepare(bench, crowding);
        var times = Bench.Medians(
            () => bench.Microseconds(study, Scenarios),
            () => 1e6 * bench.Run(auto, [], ("OMP_NUM_THREADS", "1")).CpuSeconds / Diagrams);
        Bench.Show("Sweep", times[0], "µs");
        Bench.Show("AUTO-07p", times[1], "µs");
        Bench.Show("their folds differ by", Disagreement(bench, crowding), "relative");
        Bench.Show("Sweep is faster by", times[1] / times[0]);
    }

    private static string Prepare(Bench bench, double[] crowding)
    {
        var program = bench.Scratch.PathOf("auto-capacity");
        var home = Environment.GetEnvironmentVariable("AUTO_DIR") ?? "/usr/lib/auto-07p";
        var library = Directory.GetFiles(Path.Combine(home, "lib"), "*.o");
        bench.Run(
            "gfortran",
            ["-O3", "-march=native", "-fopenmp", Bench.Peer("auto/capacity.f90"), .. library, "-o", program]);
        bench.Scratch.Write("fort.2", string.Concat(Enumerable.Repeat(Constants, Diagrams)));
        bench.Scratch.Write(
            "crowding.txt",
            string.Concat(crowding.Select(value => value.ToString("R", CultureInfo.InvariantCulture) + "\n")));
        return program;
    }

    /// <summary>
    /// In AUTO's diagram file a row gives branch, point, type and label, then beta. Type 2 is a fold.
    /// </summary>
    private static double Disagreement(Bench bench, double[] crowding)
    {
        var rows = File.ReadLines(bench.Scratch.PathOf("fort.7"))
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        double[] folds = [.. rows
            .Where(row => row is [not "0", _, "2", ..])
            .Select(row => double.Parse(row[4], CultureInfo.InvariantCulture))];
        if (folds.Length != Diagrams)
        {
            throw new InvalidOperationException($"AUTO-07p found {folds.Length} folds in {Diagrams} diagrams.");
        }

        var model = Model.Load("sveiqmr-capacity");
        double Ours(double value) =>
            Bifurcation.Trace(model, "beta", new Dictionary<string, double> { ["crowding"] = value })
                .Points.Single(point => point.Kind == BifurcationKind.Fold).Equilibrium.Parameter;
        return Enumerable.Range(0, Diagrams).Where(i => i % 50 == 0)
            .Max(i => Math.Abs((folds[i] / Ours(crowding[i])) - 1));
    }
}
