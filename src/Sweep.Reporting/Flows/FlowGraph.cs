using Sweep.Models;
using Sweep.Reporting.Text;
using Sweep.Reporting.Typesetting;

namespace Sweep.Reporting.Flows;

/// <summary>A box of a flow diagram: a state, or all the elements of an indexed one.</summary>
internal sealed record Compartment(string Name, MathNode Symbol, bool IsInfected, bool IsTally);

/// <summary>All the flows from one compartment to another. One end is null for births and for deaths.</summary>
internal sealed record Transfer(Compartment? From, Compartment? To, MathNode Rate, bool IsInfection);

/// <summary>What a model's flow diagram shows.</summary>
internal sealed record FlowGraph(IReadOnlyList<Compartment> Compartments, IReadOnlyList<Transfer> Transfers)
{
    /// <summary>A larger diagram could not be read, and its layout would take seconds.</summary>
    public const int MaxCompartments = 40;
    private const int MaxTransfers = 120;

    /// <summary>The most terms in one arrow's rate, and the most parts in one term, that are written out.</summary>
    private const int MaxTerms = 6;
    private const int MaxParts = 80;

    /// <summary>Null for a model that has no flows, or too many to draw.</summary>
    public static FlowGraph? Of(Model model)
    {
        var rows = Grouped.ByName(model.States, state => state.Name);
        if (rows.Count > MaxCompartments)
        {
            return null;
        }

        var compartments = rows.ConvertAll(CompartmentOf);
        var owners = rows.Zip(compartments)
            .SelectMany(pair => pair.First.Items.Select(state => (state, pair.Second)))
            .ToDictionary();
        Compartment? Owner(State? state) => state is null ? null : owners[state];
        List<Transfer> transfers =
        [
            .. from flow in model.Flows
               group flow by (From: Owner(flow.From)?.Name, To: Owner(flow.To)?.Name) into flows
               let first = flows.First()
               select new Transfer(
                   Owner(first.From), Owner(first.To), RateOf(flows), flows.Any(one => one.IsInfection)),
        ];
        return transfers.Count is 0 or > MaxTransfers ? null : new FlowGraph(compartments, transfers);
    }

    private static Compartment CompartmentOf(Grouped<State> row)
    {
        var sets = row.Items[0].Group?.Sets ?? [];

        // A set that occurs twice takes its second index the second time, as in C[i, j].
        var indices = sets.Select((set, axis) =>
            set.Indices[sets.Take(axis).Count(other => other == set) % set.Indices.Count]);
        return new Compartment(
            row.Name,
            Symbols.Of(Grouped.BareName(row.Name), indices.Select(index => Symbols.Of(index))),
            row.Items.Any(state => state.IsInfected),
            row.Items.All(state => state.IsTally));
    }

    /// <summary>The elements of an indexed line share one written rate, which is given once.</summary>
    private static Row RateOf(IEnumerable<Flow> flows)
    {
        var lines = flows.DistinctBy(flow => (object?)flow.Written ?? flow, ReferenceEqualityComparer.Instance);
        var terms = lines.Take(MaxTerms + 1).Select((flow, i) => i < MaxTerms ? TermOf(flow) : new Prose("…"));
        return new Row([.. terms.SelectMany(term => new[] { new Sign("+"), term }).Skip(1)]);
    }

    private static MathNode TermOf(Flow flow) =>
        flow.Written is { } written && written.Parts().Take(MaxParts + 1).Count() <= MaxParts
            ? Typesetter.Of(written)
            : new Prose($"line {flow.Place.Line}");
}
