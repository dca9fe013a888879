using System.Globalization;

namespace Sweep.Cli.Tests.Analyses;

/// <summary>The figures of docs/papers.md that come from a study.</summary>
public class PaperStudyTests
{
    [Fact]
    public void The_thesis_picks_the_pair_that_fits_best() =>
        Assert.Equal(
            [91.5, 17.7, 53.6],
            Column(Repository.Example("thesis-scenarios.toml"), "misfit").Select(misfit => Math.Round(misfit, 1)));

    [Fact]
    public void The_best_cell_of_the_map_fits_a_little_better()
    {
        using var folder = new ScratchFolder();
        File.Copy(Repository.Example("data/indonesia-2021.csv"), folder.PathOf("data.csv"));
        var study = """
            model = "seihcrd"
            until = 61
            grid = { eta = [0.554, 0.556, 0.558], zeta = [0.156, 0.158, 0.16] }
            data = { file = "data.csv", time = "date" }
            outputs = { misfit = "(mape(I, new_cases) + mape(H, hospital_beds) + mape(C, icu_beds))/3" }
            """;

        var misfits = Column(folder.Write("best.toml", study), "misfit");

        Assert.Equal((17.593, misfits.Min()), (Math.Round(misfits[4], 3), misfits[4]));
    }

    [Fact]
    public void R0_follows_transmission_under_restrictions_and_hardly_their_adoption()
    {
        var ratios = Column(Repository.Example("ssmir-scenarios.toml"), "R0")
            .Select(r0 => Math.Round(r0 / 0.6350657257, 3));

        Assert.Equal([0.8, 0.9, 0.95, 1, 1, 1, 1.05, 1.1, 1.2], ratios.Order());
    }

    private static double[] Column(string study, string name)
    {
        using var folder = new ScratchFolder();
        InProcess.Run("run", study, "--out", folder.PathOf("run"), "--no-report", "--workers", "1").Expect(0);
        var rows = File.ReadAllLines(folder.PathOf("run/results.csv")).Select(line => line.Split(',')).ToList();

        // Counted from the end, since a scenario's name may hold a comma.
        var column = rows[0].Length - Array.IndexOf(rows[0], name);
        return [.. rows.Skip(1).Select(row => double.Parse(row[^column], CultureInfo.InvariantCulture))];
    }
}
