using Sweep.Analysis.Effective;
using Sweep.Analysis.Scenarios;
using Sweep.Models.Outputs;
using Sweep.Symbolic;

namespace Sweep.Analysis.Outputs;

/// <summary>
/// Fails each measure of Rt whose trajectory breaks a next-generation check, with the reason. A hidden measure watches
/// for that, since a NaN would be passed over by a peak and would end the whole integration in an integral.
/// </summary>
internal sealed class RtChecks : IMeasureProgram, IMeasurer
{
    private readonly List<(int Column, int Watch)> pairs = [];

    /// <param name="measures">The measures of a trajectory.</param>
    /// <param name="newColumn">Gives a result column that nothing else uses.</param>
    public RtChecks(IEnumerable<MeasureColumn> measures, Func<int> newColumn)
    {
        var finite = new Dictionary<Expr, Expr> { [Measure.Rt] = Expr.If(EffectiveReproduction.Fault, 0, Measure.Rt) };
        var watches = new OrderedDictionary<Measure, int>();
        foreach (var (measure, column) in measures)
        {
            Measures.Add(new MeasureColumn(measure with { Of = measure.Of.Substitute(finite) }, column));
            if (EffectiveReproduction.IsIn(measure.Of))
            {
                var watch = WatchOf(measure);
                if (!watches.TryGetValue(watch, out var watchColumn))
                {
                    watchColumn = newColumn();
                    watches.Add(watch, watchColumn);
                }

                pairs.Add((column, watchColumn));
            }
        }

        Measures.AddRange(watches.Select(watch => new MeasureColumn(watch.Key, watch.Value)));
    }

    /// <summary>What to take from the trajectory in place of the given measures.</summary>
    public List<MeasureColumn> Measures { get; } = [];

    public IMeasurer CreateMeasurer() => this;

    void IMeasurer.Measure(ScenarioBlock block, CancellationToken cancellation)
    {
        foreach (var (column, watch) in pairs)
        {
            var faults = block.Result(watch);
            for (var scenario = 0; scenario < faults.Length; scenario++)
            {
                if (faults[scenario] > 0)
                {
                    block.Fail(column, scenario, (Failure)faults[scenario]);
                }
            }
        }
    }

    private static Measure WatchOf(Measure measure)
    {
        var isOneMoment = measure.Kind is MeasureKind.At or MeasureKind.Final
            && !ExprGraph.InOrder([measure.Of]).Exists(node => node.Op == Op.Increase);
        return (isOneMoment ? measure : new Measure(MeasureKind.Peak)) with { Of = EffectiveReproduction.Fault };
    }
}
