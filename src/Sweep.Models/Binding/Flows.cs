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
    private readonly Dictionary<Statement, List<string>> sourceIndices = new(ReferenceEqualityComparer.Instance);

    private Indices Indices => binder.Indices;

    public List<Movement> Bind(IReadOnlyList<Statement> statements)
    {
        var alike = statements.CountBy(flow => (flow.From?.Head, flow.To?.Head)).ToDictionary();
        Faults.Check(statements, flow => Add(flow, isAlone: alike[(flow.From?.Head, flow.To?.Head)] == 1));
        var narrowestFrom = new Dictionary<int, int>();
        var narrowestTo = new Dictionary<int, int>();
        var maxLabels = new Dictionary<Ends, int>();
        foreach (var flow in candidates.Where(flow => !flow.IsOutside))
        {
            maxLabels[flow.Ends] = Math.Max(maxLabels.GetValueOrDefault(flow.Ends), flow.Labels);
            narrowestFrom[flow.From] = Math.Max(narrowestFrom.GetValueOrDefault(flow.From), flow.FromLabels);
            narrowestTo[flow.To] = Math.Max(narrowestTo.GetValueOrDefault(flow.To), flow.ToLabels);
        }

        var flows = new List<Movement>();
        Faults.Check(candidates.GroupBy(flow => flow.Statement, ReferenceEqualityComparer.Instance), line =>
        {
            foreach (var flow in line)
            {
                // A line that names an element wins over the general line, also where that would leave its set.
                var isReplaced = flow.IsOutside
                    ? narrowestFrom.GetValueOrDefault(flow.From) > flow.FromLabels
                        || narrowestTo.GetValueOrDefault(flow.To) > flow.ToLabels
                    : flow.Summed.Count == 0 && maxLabels[flow.Ends] > flow.Labels;
                if (!isReplaced)
                {
                    flows.AddRange(BindRate(flow));
                }
            }
        });
        return flows;
    }

    private List<string> IndicesOf(Formula? side) => Indices.MentionedIn(side?.OwnSubscripts ?? []);

    private int LabelsIn(Formula? side) =>
        side?.OwnSubscripts.Count(subscript => !Indices.FreeIn(subscript).Any()) ?? 0;

    private void Add(Statement flow, bool isAlone)
    {
        var fromIndices = IndicesOf(flow.From);
        var toIndices = IndicesOf(flow.To);
        var all = fromIndices.Union(toIndices).ToList();
        var isPooled = isAlone && Indices.Combinations(all) > MaxPairs
            && all.Count > Math.Max(fromIndices.Count, toIndices.Count);
        var count = isPooled
            ? Indices.Combinations(fromIndices) + Indices.Combinations(toIndices)
            : Indices.Combinations(all);
        if (candidates.Count + count > ModelLimits.Flows)
        {
            throw ModelLimits.Exceeded(flow.Place, ModelLimits.Flows, "flows");
        }

        if (flow is { From: not null, To: not null } && FormulaText.Of(flow.From) == FormulaText.Of(flow.To))
        {
            throw flow.Place.Error(
                "this flow ends where it starts, so it moves nothing", "check the names of its states");
        }

        sourceIndices[flow] = [.. fromIndices.Except(toIndices)];
        var fromLabels = LabelsIn(flow.From);
        var toLabels = LabelsIn(flow.To);
        void AddOver(List<string> indices, Formula? from, Formula? to)
        {
            List<string> summed = [.. all.Except(indices)];
            foreach (var values in Indices.Over(indices, IndexValues.None))
            {
                var ends = new Ends(StateOf(from, values), StateOf(to, values));
                candidates.Add(new Candidate(flow, values, ends, fromLabels, toLabels, summed));
            }
        }

        if (isPooled)
        {
            AddOver(fromIndices, flow.From, null);
            AddOver(toIndices, null, flow.To);
        }
        else
        {
            AddOver(all, flow.From, flow.To);
        }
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
            SourceIndices = sourceIndices[statement],
        };
        return rate.IsZero ? [] : [movement];
    }

    private sealed record Ends(int From, int To);

    /// <summary>
    /// An element of a flow before it is known whether another line replaces it. The more labels a line names its
    /// states with, the narrower it is.
    /// </summary>
    private sealed record Candidate(
        Statement Statement, IndexValues Values, Ends Ends, int FromLabels, int ToLabels, List<string> Summed)
    {
        public const int Outside = -2;

        public int From => Ends.From;

        public int To => Ends.To;

        public int Labels => Summed.Count == 0 ? FromLabels + ToLabels : 0;

        public bool IsOutside => From == Outside || To == Outside;
    }
}
