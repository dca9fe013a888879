using Sweep.Models;
using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Reporting.Flows;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;
using Sweep.Reporting.Typesetting;

namespace Sweep.Reporting.Equations;

/// <summary>The end of every report: the model's equations, its parameters, and how to repeat the work.</summary>
internal static class ModelSections
{
    /// <summary>Bounds the size of the page. The listing at its end has the whole model.</summary>
    private const int MaxSymbols = 12_000;
    private const int MaxInputs = 500;

    /// <param name="model">The model reported on.</param>
    /// <param name="given">
    /// What was given in place of the model's values, by input: a number, a range or a distribution.
    /// </param>
    /// <param name="command">The command line that made the report.</param>
    /// <param name="listings">Any files that the command read besides the model.</param>
    public static IEnumerable<Section> Of(
        Model model, IReadOnlyDictionary<string, string> given, string command, params IEnumerable<Html> listings) =>
    [
        new Section("Model", Equations(model)) { Figure = FlowDiagram.Of(model) },
        new Section("Parameters", Html.Join(
            Inputs(model, InputRow.Parameters(model), given, areParameters: true),
            Html.Heading("Initial values"),
            Inputs(model, InputRow.InitialValues(model), given, areParameters: false))),
        new Section("How to repeat this", Html.Join(
            Html.Element("pre", command), Html.Join(listings), Html.Listing($"The model {model.Name}", model.Text))),
    ];

    public static Dictionary<string, string> Given(IReadOnlyDictionary<string, double> set) =>
        set.ToDictionary(pair => pair.Key, pair => $"set to {Spelling.Number(pair.Value)}");

    /// <summary>Adds to what was given that an input moves, and returns its range in words.</summary>
    public static string Move(Dictionary<string, string> given, string input, double from, double to)
    {
        var range = $"{Wording.Input(from)} to {Wording.Input(to)}";
        given[input] = (given.TryGetValue(input, out var set) ? $"{set}; " : "") + $"moved from {range}";
        return range;
    }

    public static Html Block(EquationBlock block) => Html.Join(
        Html.Paragraph(block.Introduction),
        Html.Element("div class=\"scroll\"", Html.Element("table class=\"equations\"", block.Equations.Select(Line))));

    private static Html Equations(Model model)
    {
        var symbols = 0;
        var shown = model.Statements
            .Where(statement => statement.Kind is not (StatementKind.Parameter or StatementKind.InitialValue))
            .OrderBy(statement => statement.Kind is not (StatementKind.Equation or StatementKind.Flow))
            .TakeWhile(statement => (symbols += statement.Value.Parts().Count()) <= MaxSymbols)
            .ToList();
        List<Html> parts =
        [
            Html.Paragraph(Captions.Lede(model.Description)),
            .. ModelEquations.Of(model, shown).Select(Block),
        ];
        if (symbols > MaxSymbols)
        {
            parts.Add(Html.Paragraph("The model is too long to typeset in full. Its text is at the end of this page."));
        }

        if (model.Origin is { } origin)
        {
            parts.Add(Html.Paragraph($"Time is in days, and t = 0 is {Wording.Date(origin)}."));
        }

        if (model.Inference is { } inference)
        {
            var inferred = string.Join(' ', inference.Sentences);
            parts.Add(Html.Paragraph($"{inferred} To state this yourself, add these lines to the model:"));
            parts.Add(Html.Element("pre", string.Join('\n', inference.Lines)));
        }

        return Html.Join(parts);
    }

    private static Html Line(Equation equation) => Html.Element(
        "tr",
        Html.Element("td", MathMl.Of(equation.Left)),
        Html.Element("td", MathMl.Of(new Sign(equation.Relation))),
        Html.Element("td", MathMl.Wrapping(equation.Right)),
        Html.Element("td class=\"remark\"", equation.Remark));

    private static Html Inputs(
        Model model, IEnumerable<InputRow> inputs, IReadOnlyDictionary<string, string> given, bool areParameters)
    {
        var changes = given.ToLookup(
            pair => Grouped.BareName(pair.Key),
            pair => pair.Key.Contains('[') ? $"{pair.Key} {pair.Value}" : pair.Value);
        var all = inputs.ToList();
        var shown = all.Where((row, i) => i < MaxInputs || changes.Contains(row.Name)).ToList();
        var firstOfName = shown.DistinctBy(row => row.Name).ToHashSet(ReferenceEqualityComparer.Instance);
        var table = new Table<InputRow>(shown)
            .Text("Symbol", row => MathMl.Of(row.Symbol))
            .Text("Name", row => row.Name)
            .Text("Model's value", row => MathMl.Wrapping(row.Value))
            .Text("In this report", row => changes.Contains(row.Name) && firstOfName.Contains(row)
                ? Html.Element("strong", Wording.List(changes[row.Name]))
                : Html.Empty)
            .Text("Range", row => areParameters && model.Inputs.Find(row.Name) is { } input ? Range(input) : "")
            .Text("Meaning", row => row.Meaning);
        var rest = all.Count - shown.Count;
        return Html.Join(
            table.ToHtml(),
            rest > 0 ? Html.Paragraph($"The model's text has {Wording.Count(rest)} more.") : Html.Empty);
    }

    private static string Range(ModelInput input) =>
        $"{Wording.Input(input.Minimum)} to {Wording.Input(input.Maximum)}"
            .Replace("inf", "∞", StringComparison.Ordinal);
}
