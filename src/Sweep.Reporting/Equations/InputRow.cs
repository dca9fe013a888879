using Sweep.Models;
using Sweep.Models.Syntax;
using Sweep.Reporting.Text;
using Sweep.Reporting.Typesetting;

namespace Sweep.Reporting.Equations;

/// <summary>A line that gives a parameter or an initial value. An indexed one is a single row.</summary>
/// <param name="Name">The name by which it is set, without any index.</param>
/// <param name="Symbol">Its name as a paper would print it.</param>
/// <param name="Value">The terms of its value.</param>
/// <param name="Meaning">Its author's comment.</param>
internal sealed record InputRow(string Name, MathNode Symbol, IReadOnlyList<MathNode> Value, string Meaning)
{
    /// <summary>A longer list of values is counted rather than printed.</summary>
    private const int MaxListed = 12;

    public static IEnumerable<InputRow> Parameters(Model model) =>
        from statement in model.Statements
        where statement.Kind == StatementKind.Parameter
        let value = statement.Subscripts.Count == 0 ? model.Inputs.ValueOf(statement.Name) : null
        select new InputRow(
            statement.Name,
            Typesetter.Element(statement.Name, statement.Subscripts),
            value is { } number ? [Typesetter.Number(Wording.Plain(number))] : ValueOf(statement.Value),
            statement.Comment);

    /// <summary>In the order of the states. One that has no line starts at 0.</summary>
    public static IEnumerable<InputRow> InitialValues(Model model)
    {
        var lines = model.Statements.Where(line => line.Kind == StatementKind.InitialValue).ToLookup(line => line.Name);
        foreach (var state in model.States.DistinctBy(state => Grouped.BareName(state.Name)))
        {
            var name = Grouped.BareName(state.Name);
            InputRow RowOf(MathNode symbol, IReadOnlyList<MathNode> value, string meaning) =>
                new(State.InitialNameOf(name), Typesetter.AtStart(symbol), value, meaning);
            if (!lines.Contains(name))
            {
                yield return RowOf(Symbols.Of(name), [new Numeral("0")], "");
            }

            foreach (var line in lines[name])
            {
                yield return RowOf(Typesetter.Element(name, line.Subscripts), ValueOf(line.Value), line.Comment);
            }
        }
    }

    private static List<MathNode> ValueOf(Formula value) => value switch
    {
        Invocation { Name: "table", Arguments: [Quoted file, ..] } =>
            [new Prose($"from {Path.GetFileName(file.Text)}")],
        ListOf when value.Parts().OfType<Literal>().Count() > MaxListed =>
            [new Prose($"a list of {Wording.Count(Count(value))}")],
        _ => Typesetter.Terms(value),
    };

    private static int Count(Formula value) => value is ListOf list ? list.Items.Sum(Count) : 1;
}
