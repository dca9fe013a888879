using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>When a sampler reads.</summary>
/// <param name="Listed">Times that never fall.</param>
/// <param name="Rows">The times of the rows that <c>increase(x)</c> counts from.</param>
internal sealed record SampleTimes(double[] Listed, double[] Rows)
{
    /// <summary>The time of a reading from its listed time, where that depends on the scenario.</summary>
    public Func<Expr, Expr> Actual { get; init; } = listed => listed;

    /// <summary>One time. A negative one is never reached.</summary>
    public static SampleTimes Once(Expr time, double[] rows) =>
        new([0], rows) { Actual = listed => listed + Expr.If(time >= 0, time, double.PositiveInfinity) };

    /// <summary>The times from which an increase over a span counts. A span of 0 stands for the row before.</summary>
    public SampleTimes Earlier(Expr span) => this with
    {
        Actual = span.IsZero ? RowBefore(Increases.RowTable(Rows)) : listed => Expr.Max(Actual(listed) - span, 0),
    };

    /// <summary>The same times, worked out in advance if they do not depend on the scenario.</summary>
    public SampleTimes Resolved()
    {
        var actual = Actual(Expr.Time);
        return actual.Equals(Expr.Time) || !ExprGraph.Variables(actual).All(Expr.Time.Equals)
            ? this
            : new SampleTimes(Array.ConvertAll(Listed, time => Actual(time).Value), Rows);
    }

    private Func<Expr, Expr> RowBefore(TimeTable rows) =>
        listed => Expr.Steps(rows, Actual(listed) * (1 - SwitchFinder.SameMoment));
}
