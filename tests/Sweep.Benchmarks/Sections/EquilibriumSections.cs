namespace Sweep.Benchmarks.Sections;

/// <summary>
/// Equilibria, thresholds and R0c on several kinds of model, against version 1.0.0 on the same grids.
/// </summary>
internal static class EquilibriumSections
{
    private const int ComparedSide = 12;

    // Hosts that breed. No single branch can be proved, so every scenario is searched from many starts.
    private const string BreedingHosts = """
        S' = r*S*(1 - (S + E + I)/1000) - b*S*I + 0.1*I
        E' = b*S*I - 0.31*E
        I' = 0.3*E - 0.16*I
        infected E, I
        new E = b*S*I
        r = 0.05
        b = 0.001
        S(0) = 900
        I(0) = 1
        """;

    private const string TwoGroups = """
        S1' = 0.6*mu - (b*I1 + c*I2)*S1 - mu*S1 + w*R1
        I1' = (b*I1 + c*I2)*S1 - (g + mu)*I1
        R1' = g*I1 - (w + mu)*R1
        S2' = 0.4*mu - (c*I1 + 0.5*b*I2)*S2 - mu*S2 + w*R2
        I2' = (c*I1 + 0.5*b*I2)*S2 - (g + mu)*I2
        R2' = g*I2 - (w + mu)*R2
        infected I1, I2
        new I1 = (b*I1 + c*I2)*S1
        new I2 = (c*I1 + 0.5*b*I2)*S2
        mu = 1e-4
        w = 0.01
        g = 0.2
        b = 0.5
        c = 0.1
        S1(0) = 0.6
        S2(0) = 0.4
        """;

    private static readonly Grid Capacity = new("sveiqmr-capacity", ("beta", 0.3, 1.2), ("crowding", 100, 1e4));
    private static readonly Grid Sisv = new("sisv", ("beta", 1, 6), ("phi", 0.05, 0.6));
    private static readonly Grid Seihcrd = new("seihcrd", ("eta", 0, 0.99), ("zeta", 0, 1));
    private static readonly Grid Groups = new("two-groups.model", ("b", 0.1, 1), ("c", 0.01, 0.3));
    private static readonly Grid Breeding = new("breeding.model", ("b", 5e-5, 1e-3), ("r", 0.01, 0.1));

    public static void Endemic(Bench bench)
    {
        WriteModels(bench);
        foreach (var (grid, output, side) in new[]
        {
            (Capacity, "endemic(I)", 600),
            (Sisv, "endemic(I)", 700),
            (Seihcrd, "endemic(I)", 800),
            (Groups, "endemic(I1)", 700),
            (Breeding, "endemic(I)", 400),
        })
        {
            var endemic = Compare(bench, grid, output, side);
            Bench.Show("outcome() costs", bench.Microseconds(grid.Study("outcome()", side), side * side) / endemic);
        }
    }

    /// <summary>The first three have a formula, and the others need a search.</summary>
    public static void Thresholds(Bench bench)
    {
        WriteModels(bench);
        Compare(bench, Capacity, "threshold(xi)", 3000);
        Compare(bench, Sisv, "threshold(phi)", 2500);
        Compare(bench, Seihcrd, "threshold(eta)", 3000);
        Compare(bench, Capacity, "threshold(mu)", 2500);
        Compare(bench, Seihcrd, "threshold(mu)", 3500);
        Compare(bench, Groups, "threshold(b)", 3500);
    }

    /// <summary>R0c where the branch from the threshold need not be the only one.</summary>
    public static void OtherBranches(Bench bench)
    {
        WriteModels(bench);
        Compare(bench, Capacity, "R0c(xi)", 300);
        Compare(bench, Sisv, "R0c(phi)", 300);
        Compare(bench, Groups, "R0c(b)", 400);
        Compare(bench, Breeding, "R0c(b)", 300);
    }

    private static void WriteModels(Bench bench)
    {
        bench.Scratch.Write(Groups.Model, TwoGroups);
        bench.Scratch.Write(Breeding.Model, BreedingHosts);
    }

    // Returns Sweep's microseconds for a scenario.
    private static double Compare(Bench bench, Grid grid, string output, int side)
    {
        var ours = bench.Microseconds(grid.Study(output, side), side * side);
        var theirs = bench.Release.Microseconds(grid.Study(output, side), side * side);
        var compared = grid.Study(output, ComparedSide);
        var difference = Answers.Difference(Answers.Of(bench, compared), Answers.Of(bench.Release, compared));
        Bench.Show($"{output} of {grid.Model}", ours, "µs");
        Bench.Show("version 1.0.0", theirs, "µs");
        Bench.Show("Sweep is faster by", theirs / ours);
        Bench.Show("their answers differ by", difference, "relative");
        return ours;
    }

    private sealed record Grid(string Model, params (string Name, double From, double To)[] Axes)
    {
        public string Study(string output, int side)
        {
            var axes = Axes.Select(axis => FormattableString.Invariant(
                $"{axis.Name} = {{ from = {axis.From}, to = {axis.To}, points = {side} }}\n"));
            return $"model = \"{Model}\"\n[grid]\n{string.Concat(axes)}[outputs]\nvalue = \"{output}\"\n";
        }
    }
}
