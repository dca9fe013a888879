using Sweep.Analysis.Trajectories;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Seasons;

/// <summary>The period map without infection: what one period does to the values that infection depends on.</summary>
internal sealed class CycleProgram
{
    // Errors in the map are magnified by the number of periods that the slowest state takes to settle.
    private const double Tolerance = 1e-12;

    /// <param name="window">The model without infection.</param>
    /// <param name="needed">The formulas of the window that the values must serve.</param>
    /// <param name="lanes">The width of the kernels.</param>
    public CycleProgram(PeriodWindow window, IEnumerable<Expr> needed, int lanes)
    {
        var part = window.System.Behind(needed);
        StateCount = part.States.Count;
        Symbols = [.. part.States.Select(state => state.Symbol), .. part.Held.Select(value => value.Symbol)];
        var starts = Array.ConvertAll(Symbols, PeriodWindow.StartOf);
        IsNonNegative = Array.ConvertAll(starts, start => part.Ranges[start].Low >= 0);
        var total = Expr.Sum(starts.Take(StateCount).Select(Expr.Abs));
        var kept = Symbols.ToHashSet();
        System = part with
        {
            Inputs = [.. part.Inputs, .. starts],
            Population = Expr.If(total > 0, total, 1),
            Events = [.. window.System.Events.Select(item =>
                item with
                {
                    Assignments = [.. item.Assignments.Where(assignment => kept.Contains(assignment.Target))],
                })],
        };

        var states = Symbols.Take(StateCount).ToHashSet();
        var degrees = new Linearity(variable => states.Contains(variable) ? Degree.Linear : Degree.Constant);
        IsAffine = part.States.Select(state => state.Rate)
            .Concat(part.Events.SelectMany(item => item.Formulas))
            .All(formula => degrees.Of(formula) != Degree.Other);
        Map = new PassProgram(System, Finals(Symbols), Tolerance, lanes);
    }

    /// <summary>The equations, with one event for each of the window's, though some may change nothing.</summary>
    public HybridSystem System { get; }

    /// <summary>The values: the states, and then the parameters that events set.</summary>
    public Expr[] Symbols { get; }

    public int StateCount { get; }

    public bool[] IsNonNegative { get; }

    /// <summary>
    /// Whether the map is affine in the states, so that one step of Newton's method finds its fixed point.
    /// </summary>
    public bool IsAffine { get; }

    public PassProgram Map { get; }

    public static Measure[] Finals(IEnumerable<Expr> formulas) =>
        [.. formulas.Select(formula => new Measure(MeasureKind.Final) { Of = formula })];
}
