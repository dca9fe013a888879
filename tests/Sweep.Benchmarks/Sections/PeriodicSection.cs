namespace Sweep.Benchmarks.Sections;

/// <summary>The periodic R0 over a map, against SciPy's monodromy matrix and root search.</summary>
internal static class PeriodicSection
{
    private const int Side = 400;

    // SciPy takes a coarser grid over the same ranges.
    private const int PeerSide = 4;

    public static void Run(Bench bench)
    {
        Compare(bench, "seasons", "seasonal-seir", new("season", 0.1, 0.9), new("sigma", 0.05, 0.5));
        Compare(bench, "campaigns", "campaigns", new("p", 0.1, 0.9), new("season", 0.05, 0.5));
    }

    private static void Compare(Bench bench, string name, string model, Axis first, Axis second)
    {
        var folder = Path.Combine(Repository.Root, "tests", "Sweep.Analysis.Tests", "Seasons", "Models");
        bench.Scratch.Write("periodic.model", File.ReadAllText(Path.Combine(folder, model + ".model")));
        string Study(int side) =>
            $"model = \"periodic.model\"\n[grid]\n{first.With(side)}\n{second.With(side)}\n[outputs]\nR0 = \"R0\"\n";

        bench.RunStudy(Study(PeerSide), ["--no-report"]);
        var rows = File.ReadLines(Path.Combine(bench.RunFolder, "results.csv")).Skip(1)
            .Select(line => line.Split(','))
            .ToList();
        string[] arguments = [name, .. rows.Select(row => $"{row[0]},{row[1]}")];
        double[] peer = [];
        var times = Bench.Medians(
            () => bench.Microseconds(Study(Side), Side * Side),
            () => (peer = Bench.Numbers(bench.RunPython("periodic.py", arguments)))[0]);
        var gaps = rows.Select((row, k) => Math.Abs((Bench.Numbers(row[2])[0] / peer[k + 1]) - 1));
        Bench.Show($"{name}: Sweep", times[0], "µs");
        Bench.Show($"{name}: SciPy", times[1], "µs");
        Bench.Show($"{name}: their R0 differ by", gaps.Max(), "relative");
        Bench.Show($"{name}: Sweep is faster by", times[1] / times[0]);
    }

    private sealed record Axis(string Name, double From, double To)
    {
        public string With(int points) =>
            FormattableString.Invariant($"{Name} = {{ from = {From}, to = {To}, points = {points} }}");
    }
}
