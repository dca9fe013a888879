using System.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Sbml;

/// <summary>The sections of a model's text, in their order.</summary>
internal enum Section
{
    Flows,
    Equations,
    Definitions,
    Events,
    Infection,
    Parameters,
    InitialValues,
}

/// <summary>
/// Gathers statements, and lays them out as a person would: in sections, with values and comments in columns.
/// </summary>
internal sealed class ModelText(Func<string, string> freshName)
{
    /// <summary>Comments line up after lines of up to this length, and follow a longer line directly.</summary>
    private const int MaxAlignedLength = 72;

    private static readonly Section[] Order =
    [
        Section.Flows, Section.Equations, Section.Definitions, Section.Events, Section.Infection, Section.Parameters,
        Section.InitialValues,
    ];

    private readonly List<(Section Section, string Left, object[] Parts, string Comment)> statements = [];
    private readonly Dictionary<Expr, string> names = [];

    /// <summary>Adds a statement that is made of texts and formulas.</summary>
    public void Add(Section section, string comment, params object[] parts) =>
        statements.Add((section, "", parts, comment));

    /// <summary>Gives a name its value, as a parameter if that is a number.</summary>
    public void Define(string name, Expr value, string comment, string range = "") =>
        statements.Add((value.IsConstant ? Section.Parameters : Section.Definitions, name, [value, range], comment));

    public void Assign(Section section, string left, Expr value, string comment = "") =>
        statements.Add((section, left, [value], comment));

    public string ToString(IEnumerable<string> heading)
    {
        Expr[] formulas = [.. statements.SelectMany(statement => statement.Parts).OfType<Expr>()];
        foreach (var part in LargeParts.Of(formulas, hasName: _ => false))
        {
            names[part] = freshName("part");
            Assign(Section.Definitions, names[part], part);
        }

        var text = new StringBuilder().AppendJoin("", heading.Select(line => $"# {line}".TrimEnd() + "\n"));
        foreach (var section in Order.Select(section => statements.FindAll(s => s.Section == section))
            .Where(section => section.Count > 0))
        {
            var leftWidth = Width(section.Select(statement => statement.Left), MaxAlignedLength / 2);
            var lines = section.ConvertAll(
                statement => (statement.Left == "" ? "" : statement.Left.PadRight(leftWidth) + " = ")
                + string.Concat(statement.Parts.Select(part => part as string ?? Write((Expr)part, statement.Left))));
            var width = Width(lines, MaxAlignedLength);
            text.Append('\n');
            foreach (var (line, statement) in lines.Zip(section))
            {
                var comment = statement.Comment == "" ? "" : (line == "" ? "# " : "   # ") + statement.Comment;
                text.Append(comment == "" || line == "" ? line : line.PadRight(width)).Append(comment).Append('\n');
            }
        }

        return text.ToString();
    }

    private static int Width(IEnumerable<string> texts, int max) =>
        texts.Select(text => text.Length).Where(length => length <= max).DefaultIfEmpty().Max();

    // The language has no word for the values that are no numbers, but it can compute them.
    private string Write(Expr formula, string definedName) => ExprText.Of(formula, node => node switch
    {
        { IsConstant: true, Value: double.NaN } => "sqrt(-1)",
        { Value: double.PositiveInfinity } => "exp(1000)",
        { Value: double.NegativeInfinity } => "(-exp(1000))",
        _ => names.GetValueOrDefault(node) is { } name && name != definedName ? name : null,
    });
}
