namespace Sweep.Benchmarks.Sections;

/// <summary>R0 alone, against NumPy's batched <c>eigvals(F @ inv(V))</c>.</summary>
internal static class ReproductionSection
{
    public static void Run(Bench bench)
    {
        const int Side = 15_000;
        var study = IntegrationSections.EtaZetaGrid(Side) + "[outputs]\nR0 = \"R0\"\n";
        var times = Bench.Medians(
            () => bench.Microseconds(study, Side * Side),
            () => Bench.Numbers(bench.RunPython("seihcrd.py", "r0"))[0]);
        Bench.Show("Sweep", 1000 * times[0], "ns");
        Bench.Show("batched NumPy", 1000 * times[1], "ns");
        Bench.Show("Sweep is faster by", times[1] / times[0]);
    }

    /// <summary>
    /// R0 of 64 groups. Shielding protects each group by a different share, so every scenario has another matrix with
    /// other eigenvectors.
    /// </summary>
    public static void Groups(Bench bench)
    {
        const int Side = 1000;
        const int ComparedSide = 40;
        const int PowerSide = 400;
        GroupsModel.Write(bench.Scratch, 64);
        var model = File.ReadAllText(bench.Scratch.PathOf("groups-64.model"))
            .Replace("q*S[i]", "q*(1 - shield*i/64)*S[i]", StringComparison.Ordinal);
        bench.Scratch.Write("shielded.model", model + "\nshield = 0.3 in [0, 1]\n");
        static string Study(int side) => $$"""
            model = "shielded.model"
            [grid]
            q = { from = 0.02, to = 0.05, points = {{side}} }
            shield = { from = 0, to = 0.9, points = {{side}} }
            [outputs]
            R0 = "R0"
            """;
        double[] NumPy(string method, int side) =>
            Bench.Numbers(bench.RunPython("groups_r0.py", method, "contacts-64.csv", $"{side}"));

        var times = Bench.Medians(
            () => bench.Microseconds(Study(Side), Side * Side),
            () => NumPy("eigvals", ComparedSide)[0],
            () => NumPy("power", PowerSide)[0]);
        var ours = Answers.Of(bench, Study(ComparedSide));
        double Difference(string method) => Answers.Difference(ours, NumPy(method, ComparedSide)[1..]);
        Bench.Show("Sweep", times[0], "µs");
        Bench.Show("batched NumPy, eigvals of the 64 by 64 matrix", times[1], "µs");
        Bench.Show("Sweep is faster by", times[1] / times[0]);
        Bench.Show("their answers differ by", Difference("eigvals"), "relative");
        Bench.Show("batched NumPy, a power method written for this model", times[2], "µs");
        Bench.Show("Sweep is faster by", times[2] / times[0]);
        Bench.Show("their answers differ by", Difference("power"), "relative");
    }
}
