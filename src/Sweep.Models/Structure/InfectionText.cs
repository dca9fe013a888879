using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>Says what was inferred about infection, or which lines a model lacks.</summary>
/// <param name="infection">What is known.</param>
/// <param name="textOf">The text of a formula, with the model's names for its parts.</param>
internal sealed class InfectionText(Infection infection, Func<Expr, string> textOf)
{
    private IReadOnlyList<StatedState> States => infection.States;

    public Inference Describe()
    {
        var sentences = new List<string>();
        var lines = new List<string>();
        if (!infection.AreStatesStated)
        {
            sentences.Add($"The infected states were inferred to be {Spelling.List(Names(infection.Infected))}, "
                + "because people enter them on infection or go on from them to infect others.");
            lines.Add(LineOf(infection.Infected));
        }

        if (!infection.AreFlowsStated)
        {
            var routes = infection.InferredFlows.Select(RouteOf).Distinct();
            sentences.Add($"New infections were inferred to be the flows {Spelling.List(routes)}.");
            lines.AddRange(NewLines());
        }

        return new Inference(sentences, lines);
    }

    /// <summary>Which lines to add, where infection is not known.</summary>
    public string Advice()
    {
        const string InfectedLine = "add a line that lists the infected states";
        var mentioned = (infection.Infected | infection.Entered).Members;
        var name = mentioned.Select(state => States[state].WrittenName).FirstOrDefault("I");
        var newLine = $"a line that gives the new infections in a state's equation, such as 'new {name} = beta*S*I'";
        if (infection.AreStatesStated)
        {
            return "no flow enters the infected states by contact, so add " + newLine;
        }

        if (infection.Candidates.Count > 0)
        {
            var choices = infection.Candidates.Select(candidate => $"'{LineOf(candidate)}'");
            return $"its equations allow more than one reading, so {InfectedLine}: {string.Join(" or ", choices)}";
        }

        return $"{InfectedLine}, such as 'infected {name}'" + (infection.AreFlowsStated ? "" : ", and " + newLine);
    }

    private static string TextOf(Movement term) => term switch
    {
        { SourceIndices: [_, ..] indices } => $"sum({string.Join(", ", indices)}, {FormulaText.Of(term.Written!)})",
        { Written: Chain { IsSum: false, IsProduct: false } condition } => $"({FormulaText.Of(condition)})",
        _ => FormulaText.Of(term.Written!),
    };

    /// <summary>A state's line with the model's own terms and indices; null if they do not make one.</summary>
    private static NewLine? GeneralLine(IndexedName shape, List<Movement> terms)
    {
        var subscripts = FormulaText.Of(terms[0].Subscripts);
        var areAlike = terms.TrueForAll(term => term.Written != null && FormulaText.Of(term.Subscripts) == subscripts);
        if (!areAlike || terms[0].Subscripts.Any(subscript => subscript is Chain))
        {
            return null;
        }

        var texts = terms.DistinctBy(term => term.Written!, ReferenceEqualityComparer.Instance).Select(TextOf);
        return new(shape.Sets.Count == 0 ? shape.Name : $"{shape.Name}[{subscripts}]", string.Join(" + ", texts));
    }

    private string RouteOf(Movement flow) => flow.IsTransfer
        ? $"from {States[flow.From].Shape.Name} to {States[flow.To].Shape.Name}"
        : $"into {States[flow.To].Shape.Name}";

    private string LineOf(StateSet infected) => "infected " + string.Join(", ", Names(infected));

    /// <summary>The names of some states, with one bare name for all the elements of an indexed state.</summary>
    private IEnumerable<string> Names(StateSet set) =>
        from state in set.Members
        group States[state].WrittenName by States[state].Shape into elements
        from name in elements.Count() == elements.Key.Count ? [elements.Key.Name] : elements.ToList()
        select name;

    /// <summary>The <c>new</c> lines: with indices where all the elements agree, and else one for each.</summary>
    private IEnumerable<string> NewLines()
    {
        var general = infection.InferredTerms.GroupBy(term => term.To)
            .ToDictionary(terms => terms.Key, terms => GeneralLine(States[terms.Key].Shape, [.. terms]));
        var versions = general.Values.OfType<NewLine>().Distinct().ToLookup(line => line.Left);
        NewLine LineOf(int state) => general[state] is { } line && versions[line.Left].Count() == 1
            ? line
            : new NewLine(States[state].WrittenName, textOf(infection.NewInfections[state]));

        return general.Keys.Order().Select(LineOf).Distinct().Select(line => $"new {line.Left} = {line.Right}");
    }

    private sealed record NewLine(string Left, string Right);
}
