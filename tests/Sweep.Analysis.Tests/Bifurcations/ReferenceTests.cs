using System.Globalization;
using System.Text.Json;
using Sweep.Analysis.Bifurcations;

namespace Sweep.Analysis.Tests.Bifurcations;

public class ReferenceTests
{
    [Theory]
    [InlineData("seihcrd")]
    [InlineData("sveiqmr")]
    [InlineData("sveiqmr-capacity")]
    [InlineData("sisv")]
    public void Diagrams_match_the_reference(string model)
    {
        using var reference = JsonDocument.Parse(File.ReadAllText(Repository.Expected("bifurcate.json")));
        foreach (var expected in reference.RootElement.GetProperty(model).EnumerateArray())
        {
            var set = string.Join(
                ' ', expected.GetProperty("set").EnumerateObject().Select(value => $"{value.Name}={value.Value}"));
            var diagram = Cases.Trace(model, expected.GetProperty("parameter").GetString(), set);

            Near.Relative(expected.GetProperty("threshold").GetDouble(), diagram.Threshold.Value, 1e-8);
            Near.Relative(expected.GetProperty("a").GetDouble(), diagram.A.Value, 1e-6);
            Near.Relative(expected.GetProperty("b").GetDouble(), diagram.B.Value, 1e-6);
            Near.Relative(expected.GetProperty("R0c").GetDouble(), diagram.CriticalR0.Value, 1e-8);
            Assert.Equal(expected.GetProperty("direction").GetString(), diagram.Direction.ToString(), ignoreCase: true);
            Assert.Equal(expected.GetProperty("hopf").GetArrayLength(), diagram.Of(BifurcationKind.Hopf).Length);
            Assert.Equal(expected.GetProperty("folds").GetArrayLength(), diagram.Of(BifurcationKind.Fold).Length);
            foreach (var (fold, found) in expected.GetProperty("folds")
                .EnumerateArray()
                .Zip(diagram.Of(BifurcationKind.Fold)))
            {
                Near.Relative(fold.GetProperty("parameter").GetDouble(), found.Parameter, 1e-8);
                Near.Relative(fold.GetProperty("R0").GetDouble(), found.R0, 1e-8);
                Near.Relative(fold.GetProperty("I").GetDouble(), found.State["I"], 1e-6);
            }
        }
    }

    [Fact]
    public void The_backward_map_matches_the_reference()
    {
        var lines = File.ReadLines(Repository.Expected("backward-map.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .ToList();
        var rows = lines.ConvertAll(cells =>
            cells[..4].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)).ToArray());

        var block = Cases.Measure("sveiqmr-capacity", "beta", ["beta", "crowding"], rows.ConvertAll(row => row[..2]));

        for (var i = 0; i < rows.Count; i++)
        {
            Near.Relative(rows[i][3], block.Result(Cases.Critical)[i], 1e-8);
            Assert.Equal(
                lines[i][4], new[] { "disease-free", "backward", "endemic" }[(int)block.Result(Cases.Regime)[i]]);
        }
    }

    [Fact]
    public void Every_cell_of_the_critical_R0_example_matches_the_closed_form()
    {
        double[][] rows = [.. from i in Enumerable.Range(0, 491) from j in Enumerable.Range(1, 500) select new[]
        {
            0.01 + (0.002 * i),
            0.002 * j,
        }];

        var block = Cases.Measure("sisv", "beta", ["sigma", "phi"], rows);

        for (var i = 0; i < rows.Length; i++)
        {
            var expected = Cases.SisvCritical(rows[i][0], rows[i][1]);
            Assert.Equal(expected, block.Result(Cases.Critical)[i], 1e-9);
            Assert.True(block.Result(Cases.Direction)[i] == (expected < 1 ? 1 : 0) || 1 - expected is > 0 and < 1e-14);
        }
    }

    [Fact]
    public void The_closed_form_holds_over_many_orders_of_magnitude()
    {
        var random = new Random(3);
        double[][] rows = [.. Enumerable.Range(0, 10_000).Select(_ => new[]
        {
            random.LogUniform(1e-4, 1),
            random.LogUniform(1e-5, 1e2),
            random.LogUniform(1e-7, 1),
            random.LogUniform(1e-3, 10),
            random.LogUniform(1e-5, 1),
        })];

        var block = Cases.Measure("sisv", "beta", ["sigma", "phi", "theta", "gamma", "mu"], rows);

        Assert.All(rows.Index(), row =>
            Near.Relative(
                Cases.SisvCritical(row.Item[0], row.Item[1], row.Item[2], row.Item[3], row.Item[4]),
                block.Result(Cases.Critical)[row.Index],
                1e-8));
    }

    [Theory]
    [InlineData("sveiqmr", "beta")]
    [InlineData("ssmir", "beta2")]
    public void The_papers_models_are_never_backward(string model, string parameter)
    {
        // ssmir has no disease-free state unless p is 1.
        var varied = Cases.Load(model).Parameters.Where(p => p.Name != "p").ToList();
        var random = new Random(4);
        double[][] rows = [.. Enumerable.Range(0, 100_000)
            .Select(_ =>
                varied.Select(p => random.LogUniform(p.Value / 100, Math.Min(p.Maximum, p.Value * 100))).ToArray())];

        var block = Cases.Measure(model, parameter, [.. varied.Select(p => p.Name)], rows);

        Assert.False(block.Result(Cases.Critical).ContainsAnyExcept(1));
        Assert.False(block.Result(Cases.Direction).Contains(1));
        Assert.False(block.Result(Cases.Regime).Contains(1));
        Assert.InRange(block.Result(Cases.Direction).Count(0), 50_000, rows.Length);
    }
}
