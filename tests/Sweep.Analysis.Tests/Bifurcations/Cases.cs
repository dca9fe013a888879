using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Outputs;
using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Models.Outputs;

namespace Sweep.Analysis.Tests.Bifurcations;

/// <summary>Runs built-in models, and those in the Models folder, through diagrams and study outputs.</summary>
internal static class Cases
{
    public const int Direction = 0;
    public const int Critical = 1;
    public const int Regime = 2;

    public static Model Load(string name) => Model.Load(
        Model.BuiltInNames.Contains(name)
            ? name
            : Path.Combine(
                Repository.Root, "tests", "Sweep.Analysis.Tests", "Bifurcations", "Models", name + ".model"));

    /// <summary>
    /// Also checks that a study, which takes longer steps by other means, gives the same direction and R0c.
    /// </summary>
    public static BifurcationDiagram Trace(
        string model, string parameter, string set = "", double? from = null, double? to = null) =>
        Trace(Load(model), parameter, set, from, to);

    public static BifurcationDiagram Trace(
        Model model, string parameter, string set = "", double? from = null, double? to = null)
    {
        var values = model.Inputs.Parse(set.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        var diagram = Bifurcation.Trace(model, parameter, values, from, to);
        var block = new ScenarioBlock(0, 3, 1);
        block.Reset(1);
        Measurer(new ModelFamily(model, values, []), parameter).Measure(block, default);
        Assert.Equal((double?)diagram.Direction ?? double.NaN, block.Result(Direction)[0]);
        Assert.Equal(diagram.CriticalR0 ?? double.NaN, block.Result(Critical)[0], 1e-9);
        Assert.Equal(diagram.CriticalR0 is null, block.Failures(Critical)[0] != Failure.None);
        return diagram;
    }

    public static IMeasurer Measurer(ModelFamily family, string parameter, int lanes = 4) => new BifurcationMeasures(
        family,
        [.. new[] { MeasureKind.Direction, MeasureKind.CriticalR0, MeasureKind.Regime }.Select((kind, column) =>
            new MeasureColumn(new(kind) { Input = parameter }, column))],
        lanes)
        .CreateMeasurer();

    public static ScenarioBlock Block(IReadOnlyList<double[]> rows)
    {
        var block = new ScenarioBlock(rows[0].Length, 3, rows.Count);
        block.Reset(rows.Count);
        for (var at = 0; at < rows.Count * rows[0].Length; at++)
        {
            block.Input(at / rows.Count)[at % rows.Count] = rows[at % rows.Count][at / rows.Count];
        }

        return block;
    }

    /// <summary>Measures a scenario for each row, and asserts that none fails.</summary>
    public static ScenarioBlock Measure(string model, string parameter, string[] varied, IReadOnlyList<double[]> rows)
    {
        var block = Block(rows);
        Measurer(new ModelFamily(Load(model), new Dictionary<string, double>(), varied), parameter)
            .Measure(block, default);
        var failed = Array.FindIndex(block.Failures(Regime).ToArray(), failure => failure != Failure.None);
        Assert.True(
            failed < 0,
            failed < 0
                ? ""
                : $"{block.Failures(Regime)[failed]} at "
                    + $"{string.Join(" ", varied.Zip(rows[failed], (name, value) => $"{name}={value:R}"))}");
        return block;
    }

    public static double LogUniform(this Random random, double from, double to) =>
        from * Math.Pow(to / from, random.NextDouble());

    public static BranchPoint[] Of(this BifurcationDiagram diagram, BifurcationKind kind) =>
        [.. diagram.Points.Where(point => point.Kind == kind).Select(point => point.Equilibrium)];

    public static Branch[] Endemic(this BifurcationDiagram diagram) =>
        [.. diagram.Branches.Where(branch => branch.Kind == BranchKind.Endemic)];

    /// <summary>R0c of sisv in beta, from the discriminant of its quadratic.</summary>
    public static double SisvCritical(double sigma, double phi, double theta = 0.01, double gamma = 1, double mu = 0.01)
    {
        var (m, q) = (mu + gamma, mu + theta + (sigma * phi));
        var leak = sigma * (1 - sigma) * m * phi;
        return q * q < leak ? (m - (q / sigma) + (2 / sigma * Math.Sqrt(leak))) * q / (m * (mu + theta + phi)) : 1;
    }
}
