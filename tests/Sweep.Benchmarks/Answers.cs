namespace Sweep.Benchmarks;

/// <summary>Reads a study's results, to compare them with a peer's.</summary>
internal static class Answers
{
    /// <summary>The last output of each scenario, which is NaN where it is missing.</summary>
    public static double[] Of(Bench bench, string study)
    {
        bench.RunStudy(study, ["--no-report"]);
        var rows = File.ReadLines(Path.Combine(bench.RunFolder, "results.csv")).Skip(1);
        var cells = rows.Select(row => row.Split(',')[^2]);
        return [.. cells.Select(cell => Bench.Numbers(cell).DefaultIfEmpty(double.NaN).Single())];
    }

    /// <summary>The greatest relative difference. It is infinite if only one side has some answer.</summary>
    public static double Difference(double[] ours, double[] theirs)
    {
        static double Between(double a, double b) => a.Equals(b) ? 0 : Math.Abs((a / b) - 1);
        var differences = ours.Zip(theirs, Between).ToArray();
        var isUnmatched = ours.Length != theirs.Length || differences.Any(double.IsNaN);
        return isUnmatched ? double.PositiveInfinity : differences.Max();
    }
}
