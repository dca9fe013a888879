using Sweep.Models;
using Sweep.Models.Syntax;
using Sweep.Reporting.Text;
using Sweep.Reporting.Typesetting;

namespace Sweep.Reporting.Equations;

/// <summary>One line of mathematics. It may break between the terms of its right side.</summary>
internal sealed record Equation(MathNode Left, string Relation, IReadOnlyList<MathNode> Right, string Remark = "");

/// <summary>Equations of one kind, after the words that introduce them.</summary>
internal sealed record EquationBlock(string Introduction, IReadOnlyList<Equation> Equations);

/// <summary>A model's statements, typeset as they were written: an indexed one stays a single line.</summary>
internal static class ModelEquations
{
    private const int MaxLabels = 24;

    public static List<EquationBlock> Of(Model model, IReadOnlyList<Statement> statements)
    {
        var byKind = statements.ToLookup(statement => statement.Kind);
        IReadOnlyList<Equation> Lines(StatementKind kind) => [.. byKind[kind].Select(EquationOf)];
        var infected = Wording.List(Captions.Infected(model).Select(row => row.Name), MaxLabels);
        var sets = model.Groups.SelectMany(group => group.Sets).Distinct();
        var flows = Lines(StatementKind.Flow);
        var isWhole = statements.Count(IsFlow) == model.Statements.Count(IsFlow);
        List<EquationBlock> blocks =
        [
            new("The indices are", [.. sets.Select(Membership)]),
            new("The flows are", flows),
            new(
                "The equations are",
                [.. isWhole ? Balances([.. byKind[StatementKind.Flow]]) : [], .. Lines(StatementKind.Equation)]),
            new("where", Lines(StatementKind.Definition)),
            new("The events are", Lines(StatementKind.Event)),
            new("The model repeats", Lines(StatementKind.Period)),
            new($"Infected: {infected}. The rates of new infection are", Lines(StatementKind.NewInfections)),
            new("The disease-free steady state is", Lines(StatementKind.DiseaseFreeValue)),
        ];
        return blocks.FindAll(block => block.Equations.Count > 0);
    }

    private static bool IsFlow(Statement statement) => statement.Kind == StatementKind.Flow;

    private static Equation EquationOf(Statement statement)
    {
        if (statement.Event is { } clause)
        {
            return Event(statement, clause);
        }

        MathNode Name() => Typesetter.Element(statement.Name, statement.Subscripts);
        MathNode End(Formula? state) => state is null ? new Row() : Typesetter.Of(state);
        var left = statement.Kind switch
        {
            StatementKind.Flow => new Row(End(statement.From), new Sign("→"), End(statement.To)),
            StatementKind.Equation => Typesetter.Derivative(Name()),
            StatementKind.NewInfections => new Subscript(new Identifier("ℱ"), Name()),
            StatementKind.Period => new Prose("period"),
            _ => Name(),
        };
        return new Equation(left, IsFlow(statement) ? ":" : "=", Typesetter.Terms(statement.Value), statement.Comment);
    }

    private static Equation Event(Statement statement, EventClause clause)
    {
        MathNode[] start = clause.From is null ? [] : [new Prose(" from "), Typesetter.Of(clause.From)];
        var assignments = clause.Assignments.Select((assignment, i) => new Row(
            i == 0 ? new Row() : new Prose(", "),
            Typesetter.Of(assignment.Target),
            new Sign("←"),
            Typesetter.Of(assignment.Value)));
        var left = new Row([new Prose(clause.Keyword + " "), Typesetter.Of(statement.Value), .. start]);
        return new Equation(left, ":", [.. assignments], statement.Comment);
    }

    private static Equation Membership(IndexSet set)
    {
        List<string> labels = set.Count <= MaxLabels ? [.. set.Labels] : [.. set.Labels.Take(3), "…", set.Labels[^1]];
        var items = labels.Select((label, i) => new Prose(i < labels.Count - 1 ? label + ", " : label));
        var indices = Row.Separated(set.Indices.Select(index => Symbols.Of(index)));
        return new Equation(indices, "=", [.. items], Wording.Count(set.Count, "label"));
    }

    /// <summary>
    /// The differential equations that flows add up to. There are none if a flow goes between different elements,
    /// since those would need sums and special cases that say less than the flows do.
    /// </summary>
    private static IEnumerable<Equation> Balances(List<Statement> flows)
    {
        var ends = flows.SelectMany(flow => EndOf(flow.From, "−", flow).Concat(EndOf(flow.To, "+", flow)))
            .GroupBy(end => end.State is Subscripted element ? element.Name : ((Reference)end.State).Name)
            .ToList();
        var isRegular = flows.TrueForAll(flow =>
            flow.From is null || flow.To is null || Indices(flow.From) == Indices(flow.To))
            && ends.TrueForAll(state =>
                state.All(end =>
                    Indices(end.State) == Indices(state.First().State) && !Indices(end.State).Contains('?')));
        return !isRegular ? [] : ends.Select(state => new Equation(
            Typesetter.Derivative(Typesetter.Of(state.First().State)),
            "=",
            [.. state.OrderBy(end => end.Sign == "−").Select((end, i) => Term(end.Sign, end.Flow.Value, i == 0))]));
    }

    private static FlowEnd[] EndOf(Formula? state, string sign, Statement flow) =>
        state is null ? [] : [new FlowEnd(state, sign, flow)];

    private static string Indices(Formula state) =>
        string.Join(',', state.Children.Select(script => script is Reference index ? index.Name : "?"));

    private static MathNode Term(string sign, Formula rate, bool isFirst)
    {
        var isTight = rate is not (Chain or Prefixed) or Chain { Operators: ["*" or "/", ..] };
        var term = isTight ? Typesetter.Of(rate) : new Fenced(Typesetter.Of(rate));
        return isFirst && sign == "+" ? term : new Row(new Sign(sign), term);
    }

    /// <summary>A state that a flow leaves or enters, and the sign of the flow in that state's equation.</summary>
    private sealed record FlowEnd(Formula State, string Sign, Statement Flow);
}
