using Sweep.Models.Structure;
using Sweep.Models.Syntax;
using Sweep.Models.Text;

namespace Sweep.Models.Binding;

/// <summary>Writes out the flows of a model, one for each element.</summary>
internal sealed class Flows(ScopeBinder binder)
{
    /// <summary>
    /// A line with more flows than this from each element to each other, as travel between places has, is kept as one
    /// total out of each element and one into it. Sums then loop over its matrix.
    /// </summary>
    private const int MaxPairs = 4096;

    private readonly List<Candidate> candidates = [];

    private Indices Indices => binder.Indices;

    public List<Movement> Bind(IReadOnlyList<Statement> statements)
    {
        var alike = statements.CountBy(flow => (flow.From?.Head, flow.To?.Head)).ToDictionary();
        Faults.Check(statements, flow => Add(flow, isAlone: alike[(flow.From?.Head, flow.To?.Head)] == 1));
        var byEnds = candidates.Where(flow => !flow.IsOutside).ToLookup(flow => (flow.From, flow.To));
        var narrowestFrom = Narrowest(flow => flow.From, flow => flow.Statement.From);
        var narrowestTo = Narrowest(flow => flow.To, flow => flow.Statement.To);
        var maxLabels = byEnds.ToDictionary(ends => ends.Key, ends => ends.Max(flow => flow.Labels));
        var flows = new List<Movement>();
        Faults.Check(candidates.GroupBy(flow => flow.Statement.Place), line =>
        {
            foreach (var flow in line)
            {
                // A line that names an element wins over the general line, also where that would leave its set.
                var isReplaced = flow.IsOutside
                    ? narrowestFrom.GetValueOrDefault(flow.From) > LabelsIn(flow.Statement.From)
                        || narrowestTo.GetValueOrDefault(flow.To) > LabelsIn(flow.Statement.To)
                    : flow.Summed.Count == 0 && maxLabels[(flow.From, flow.To)] > flow.Labels;
                if (!isReplaced)
                {
                    flows.AddRange(BindRate(flow));
                }
            }
        });
        return flows;
    }

    /// <summary>For each state, the most labels with which a flow names it on one side.</summary>
    private Dictionary<int, int> Narrowest(Func<Candidate, int> end, Func<Candidate, Formula?> side) =>
        candidates.Where(flow => !flow.IsOutside && end(flow) >= 0).GroupBy(end)
            .ToDictionary(state => state.Key, state => state.Max(flow => LabelsIn(side(flow))));

    private List<string> IndicesOf(Formula? side) => Indices.MentionedIn(side?.OwnSubscripts ?? []);

    private int LabelsIn(Formula? side) =>
        side?.OwnSubscripts.Count(subscript => !Indices.FreeIn(subscript).Any()) ?? 0;

    private void Add(Statement flow, bool isAlone)
    {
        var fromIndices = IndicesOf(flow.From);
        var toIndices = IndicesOf(flow.To);
        var all = fromIndices.Union(toIndices).ToList();
        var labels = LabelsIn(flow.From) + LabelsIn(flow.To);
        var isPooled = isAlone && Indices.Combinations(all) > MaxPairs
            && all.Count > Math.Max(fromIndices.Count, toIndices.Count);
        var count = isPooled
            ? Indices.Combinations(fromIndices) + Indices.Combinations(toIndices)
            : Indices.Combinations(all);
        if (candidates.Count + count > ModelLimits.Flows)
        {
            throw ModelLimits.Exceeded(flow.Place, ModelLimits.Flows, "flows");
        }

        if (flow is { From: { } from, To: { } to } && FormulaText.Of(from) == FormulaText.Of(to))
        {
            throw flow.Place.Error(
                "this flow ends where it starts, so it moves nothing", "check the names of its states");
        }

        if (!isPooled)
        {
            candidates.AddRange(Indices.Over(all, IndexValues.None).Select(values =>
                new Candidate(flow, values, StateOf(flow.From, values), StateOf(flow.To, values), labels, [])));
            return;
        }

        candidates.AddRange(Indices.Over(fromIndices, IndexValues.None).Select(values =>
            new Candidate(
                flow, values, StateOf(flow.From, values), Movement.Nowhere, 0, [.. all.Except(fromIndices)])));
        candidates.AddRange(Indices.Over(toIndices, IndexValues.None).Select(values =>
            new Candidate(flow, values, Movement.Nowhere, StateOf(flow.To, values), 0, [.. all.Except(toIndices)])));
    }

    private int StateOf(Formula? side, IndexValues values)
    {
        if (binder.Scope.Find(side?.Head) is not { } state)
        {
            return Movement.Nowhere;
        }

        var element = binder.FindElement(state.Shape, side!, values);
        if (element >= 0 && state.Lines[element] is { } equation)
        {
            throw side!.Place.Error(
                $"{state.Shape.WrittenNameOf(element)} has both flows and an equation, "
                    + equation.Statement.Place.OnLine,
                "keep one of the two forms");
        }

        return element < 0 ? Candidate.Outside : state.FirstState + element;
    }

    private IEnumerable<Movement> BindRate(Candidate flow)
    {
        var statement = flow.Statement;
        if (flow.From == flow.To && !flow.IsOutside)
        {
            return [];
        }

        var rate = flow.Summed.Count > 0
            ? binder.Sum(flow.Summed, statement.Value, flow.Values)
            : binder.BindRightSide(statement.Value, flow.Values);
        if (flow.IsOutside && !rate.IsZero)
        {
            throw IndexBinder.Outside((flow.From == Candidate.Outside ? statement.From : statement.To)!, flow.Values);
        }

        var movement = new Movement(flow.From, flow.To, rate, statement.Place)
        {
            Written = statement.Value,
            Subscripts = statement.To?.OwnSubscripts ?? [],
            SourceIndices = [.. IndicesOf(statement.From).Except(IndicesOf(statement.To))],
        };
        return rate.IsZero ? [] : [movement];
    }

    /// <summary>An element of a flow before it is known whether another line replaces it.</summary>
    private sealed record Candidate(
        Statement Statement, IndexValues Values, int From, int To, int Labels, List<string> Summed)
    {
        public const int Outside = -2;

        public bool IsOutside => From == Outside || To == Outside;
    }
}
