using Sweep.Models;
using Sweep.Models.Syntax;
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
    private const int MaxBrackets = 16;

    /// <summary>Null for a model that has no flows, or too many to draw.</summary>
    public static FlowGraph? Of(Model model)
    {
        var rows = Grouped.ByName(model.States, state => state.Name);
        if (rows.Count > MaxCompartments)
        {
            return null;
        }

        var compartments = rows.ConvertAll(CompartmentOf);
        var owners = compartments.ToDictionary(compartment => Grouped.BareName(compartment.Name));
        Compartment? Owner(State? state) => state is null ? null : owners[Grouped.BareName(state.Name)];
        List<Transfer> transfers =
        [
            .. from flow in model.Flows
               group flow by new { From = Owner(flow.From)?.Name, To = Owner(flow.To)?.Name } into flows
               let first = flows.First()
               select new Transfer(
                   Owner(first.From), Owner(first.To), RateOf(model, [.. flows]), flows.Any(one => one.IsInfection)),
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

    /// <summary>
    /// The elements of an indexed line share one written rate, which is given once. A term that had to be split has no
    /// written form, so that of the first element stands for the rest.
    /// </summary>
    private static Row RateOf(Model model, List<Flow> flows)
    {
        var written =
            flows.Select(flow => flow.Written).OfType<Formula>().Distinct<Formula>(ReferenceEqualityComparer.Instance);
        var split = flows.FindAll(flow => flow.Written is null);
        var ofFirst = split.FindAll(flow => flow.From == split[0].From && flow.To == split[0].To);
        var rates = written.Concat(ofFirst.Select(flow => Parsed(model.Names.TextOf(flow.Rate)))).Take(MaxTerms + 1);
        var terms = rates.Select((rate, i) =>
            i < MaxTerms && rate?.Parts().Skip(MaxParts).Any() == false ? Typesetter.Of(rate) : new Prose("…"));
        var rest = new Prose(ofFirst.Count < split.Count ? ", and so on" : "");
        return new Row([.. terms.SelectMany(term => new[] { new Sign("+"), term }).Skip(1), rest]);
    }

    /// <summary>Null for a text that is too long to show, or nested too deeply for the parser.</summary>
    private static Formula? Parsed(string text) =>
        text.Count(letter => letter is '(' or '^') < MaxBrackets ? FormulaParser.Parse(text, default) : null;
}
