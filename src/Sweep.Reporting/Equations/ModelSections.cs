using Sweep.Models;
using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Equations;

/// <summary>The end of every report: the model's equations, its parameters, and how to repeat the work.</summary>
internal static class ModelSections
{
    /// <summary>Bounds the size of the page. The listing at its end has the whole model.</summary>
    private const int MaxSymbols = 12_000;
    private const int MaxParameters = 500;

    private static readonly StatementKind[] Typeset =
        [StatementKind.Equation, StatementKind.Definition, StatementKind.NewInfections, StatementKind.DiseaseFreeValue];

    /// <param name="model">The model reported on.</param>
    /// <param name="given">
    /// What was given in place of the model's values, by input: a number, a range or a distribution.
    /// </param>
    /// <param name="command">The command line that made the report.</param>
    /// <param name="listings">Any files that the command read besides the model.</param>
    public static IEnumerable<Section> Of(
        Model model, IReadOnlyDictionary<string, string> given, string command, params IEnumerable<Html> listings) =>
    [
        new Section("Model", Equations(model)),
        new Section(
            "Parameters",
            Html.Join(Parameters(model, given), Html.Heading("Initial values"), InitialValues(model, given))),
        new Section(
            "How to repeat this",
            Html.Join(
                [Html.Element("pre", command), .. listings, Html.Listing($"The model {model.Name}", model.Text)])),
    ];

    public static Dictionary<string, string> Given(IReadOnlyDictionary<string, double> set) =>
        set.ToDictionary(pair => pair.Key, pair => $"set to {Spelling.Number(pair.Value)}");

    private static Html Equations(Model model)
    {
        var symbols = 0;
        var shown = model.Statements
            .Where(statement => Typeset.Contains(statement.Kind))
            .OrderBy(statement => Array.IndexOf(Typeset, statement.Kind))
            .TakeWhile(statement => (symbols += statement.Value.Parts().Count()) <= MaxSymbols)
            .ToLookup(statement => statement.Kind);
        Html Block(StatementKind kind, string introduction) => shown.Contains(kind)
            ? Html.Join(
                Html.Paragraph(introduction),
                Html.Element(
                    "div class=\"scroll\"", Html.Element("table class=\"equations\"", shown[kind].Select(Equation))))
            : Html.Empty;
        var infected = Wording.List(model.States.Where(state => state.IsInfected).Select(state => state.Name), 24);
        return Html.Join(
            Block(StatementKind.Equation, Captions.Lede(model.Description)),
            Block(StatementKind.Definition, "where"),
            Block(StatementKind.NewInfections, $"Infected: {infected}. The rates of new infection are"),
            Block(StatementKind.DiseaseFreeValue, "The disease-free steady state is"),
            symbols > MaxSymbols
                ? Html.Paragraph("The model is too long to typeset in full. Its whole text is at the end of this page.")
                : Html.Empty);
    }

    private static Html Equation(Statement statement)
    {
        var left = statement.Kind switch
        {
            StatementKind.Equation => MathMarkup.Derivative(statement.Name),
            StatementKind.NewInfections => Html.Element("msub", Html.Element("mi", "ℱ"), Symbols.Of(statement.Name)),
            _ => Symbols.Of(statement.Name),
        };
        return Html.Element(
            "tr",
            Html.Element("td", MathMarkup.Math(left)),
            Html.Element("td", MathMarkup.Math(Html.Element("mo", "="))),
            Html.Element("td", MathMarkup.Wrapping(statement.Value)),
            Html.Element("td class=\"remark\"", statement.Comment));
    }

    private static Html Parameters(Model model, IReadOnlyDictionary<string, string> given)
    {
        var shown = model.Parameters
            .Where((parameter, i) => i < MaxParameters || given.ContainsKey(parameter.Name))
            .ToList();
        var table = new Table<Parameter>(shown)
            .Text("Symbol", parameter => MathMarkup.Math(Symbols.Of(parameter.Name)))
            .Text("Name", parameter => parameter.Name)
            .Number("Model's value", parameter => Wording.Number(parameter.Value, 10))
            .Text("Here", parameter => Emphasis(given.GetValueOrDefault(parameter.Name)))
            .Text(
                "Range",
                parameter => $"{Wording.Input(parameter.Minimum)} to {Wording.Input(parameter.Maximum)}"
                    .Replace("inf", "∞", StringComparison.Ordinal))
            .Text("Meaning", parameter => parameter.Description);
        var rest = model.Parameters.Count - shown.Count;
        return Html.Join(
            table.ToHtml(),
            rest > 0 ? Html.Paragraph($"The model's text has {Wording.Count(rest)} more.") : Html.Empty);
    }

    private static Html InitialValues(Model model, IReadOnlyDictionary<string, string> given) =>
        new Table<State>(model.States)
        .Text("State", state => MathMarkup.Math(MathMarkup.AtStart(state.Name)))
        .Text("Model's value", state => model.StatementOf(StatementKind.InitialValue, state.Name)?.Value switch
        {
            null => "0",
            Literal literal => Wording.Number(literal.Value, 10),
            var formula => MathMarkup.Wrapping(formula),
        })
        .Text("Here", state => Emphasis(given.GetValueOrDefault(state.InitialName)))
        .ToHtml();

    private static Html Emphasis(string? text) => text is null ? Html.Empty : Html.Element("strong", text);
}
