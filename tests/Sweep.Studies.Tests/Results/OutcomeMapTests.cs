using Sweep.Studies.Results;

namespace Sweep.Studies.Tests.Results;

/// <summary>
/// With I' = I·(beta·(1 + k·I)·(1 − I) − 1), infection invades above beta = 1. For k above 1 it also persists down
/// to the fold at beta = 4k/(1 + k)².
/// </summary>
public sealed class OutcomeMapTests : IDisposable
{
    private const string Axes = """
        model = 'm.model'
        grid.beta = { from = 0.305, to = 1.305, points = 26 }
        grid.k = { from = 2, to = 8, points = 13 }

        """;

    private const double BetaStep = 0.04;

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_map_has_each_outcomes_share_and_borders()
    {
        using var run = Run("outputs = { fate = 'outcome()', count = 'equilibria()', edge = 'fold(beta)' }");
        var rows = run.Rows();
        var borders = run.Rows(ResultFiles.Contours).ToLookup(row => row.Text["curve"]);

        Assert.All(rows, row =>
        {
            var expected = row["beta"] switch
            {
                > 1 => ("endemic", 1),
                var beta when beta > Fold(row["k"]) => ("bistable", 2),
                _ => ("disease-free", 0),
            };
            Assert.Equal(expected, (row.Text["fate"], (int)row["count"]));
            Near.Relative(Fold(row["k"]), row["edge"], 1e-8);
        });
        Assert.Equal(
            (double)rows.Count(row => row.Text["fate"] == "bistable") / rows.Count,
            (double)run.Summary["outputs"]["fate"]["shares"]["bistable"]);
        Assert.Equal(
            ["R0=1", "fate=bistable", "fate=disease-free", "fate=endemic"],
            borders.Select(curve => curve.Key).Order(StringComparer.Ordinal));
        Assert.All(borders["fate=endemic"], point => Near.Absolute(1, point["beta"], BetaStep / 2));
        Assert.All(borders["fate=disease-free"], point => Near.Absolute(Fold(point["k"]), point["beta"], BetaStep));
        Assert.Equal(2, borders["fate=bistable"].DistinctBy(point => point["segment"]).Count());
    }

    [Fact]
    public void With_draws_each_cell_has_the_chance_of_each_outcome()
    {
        using var run = Run("outputs.fate = 'outcome()'\nuncertain.gamma = 'uniform(0.8, 1.2)'\nsampling.draws = 20");
        var even = run.Rows(ResultFiles.Contours).FindAll(row => row.Text["curve"] == "P(fate=endemic)=50%");

        // A Latin hypercube misses a share by less than one draw.
        Assert.All(run.Rows(ResultFiles.Cells), cell =>
            Near.Absolute(Math.Clamp((cell["beta"] - 0.8) / 0.4, 0, 1), cell["fate.endemic"], 1.0 / 20));
        Assert.Equal(13, even.Count);
        Assert.All(even, point => Near.Absolute(1, point["beta"], BetaStep));
    }

    private static double Fold(double k) => 4 * k / ((1 + k) * (1 + k));

    private FinishedRun Run(string more)
    {
        folder.Write("m.model", """
            S -> I: beta*(1 + k*I)*S*I
            I -> S: gamma*I
            infected I
            beta = 1 in [0, 3]
            gamma = 1
            k = 1
            S(0) = 0.99
            I(0) = 0.01
            """);
        return new FinishedRun(Study.Parse(Axes + more, folder: folder.Root));
    }
}
