using Sweep.Reporting.Drawings;

namespace Sweep.Reporting.Typesetting;

/// <summary>Writes typeset formulas on one line for a figure, with a slash for each fraction.</summary>
internal static class InlineMath
{
    public static List<TextRun> Of(MathNode node)
    {
        var runs = new List<TextRun>();
        foreach (var run in Write(node))
        {
            if (runs is [.., var last] && last.Level == run.Level)
            {
                runs[^1] = last with { Text = last.Text + run.Text };
            }
            else
            {
                runs.Add(run);
            }
        }

        return runs;
    }

    private static IEnumerable<TextRun> Write(MathNode node) => node switch
    {
        Identifier(var text) => [new(text)],
        Numeral(var text) => [new(text)],
        Prose(var text) => [new(text)],
        Sign sign when sign == Sign.Adjoin => [],
        Sign { Text: "∑" } => [new("Σ")],
        Sign { Text: "·" or "," or "×" } tight => [new(tight.Text)],
        Sign(var text) => [new($" {text} ")],
        Row row => row.Items.SelectMany(Write),
        Fraction(var above, var below) =>
            [.. Write(IsLoose(above) ? new Fenced(above) : above), new("/"), .. Whole(below)],
        Subscript(var basis, var script) => [.. Write(basis), .. Script(script, TextLevel.Subscript)],
        Superscript(var basis, var script) => [.. Write(basis), .. Script(script, TextLevel.Superscript)],
        Radical(var inner) => [new("√"), .. Write(new Fenced(inner))],
        Fenced(var inner, '⌊' or '⌈', _) round =>
            [new(round.Open == '⌊' ? "floor" : "ceil"), .. Write(new Fenced(inner))],
        Fenced(var inner, var open, var close) => [new(open.ToString()), .. Write(inner), new(close.ToString())],
        Cases(var condition, var then, var otherwise) =>
            Write(new Fenced(new Row(then, new Sign("if"), condition, new Sign("else"), otherwise))),
        _ => throw new ArgumentOutOfRangeException(nameof(node)),
    };

    /// <summary>Whether it has an operator outside brackets that binds less tightly than a division.</summary>
    private static bool IsLoose(MathNode node) => node is Row row
        && row.Items.Any(item => item is Row { Items: [Sign { Text: not "∑" }, ..] } or Sign { Text: "∑" }
            or Subscript { Base: Sign });

    private static IEnumerable<TextRun> Whole(MathNode node) =>
        Write(node is Row or Fraction ? new Fenced(node) : node);

    /// <summary>A line has one level of scripts, so those within a script are marked as they are typed.</summary>
    private static IEnumerable<TextRun> Script(MathNode node, TextLevel level) => Of(node).Select(run => new TextRun(
        run.Level switch
        {
            TextLevel.Subscript => $"[{run.Text}]",
            TextLevel.Superscript => $"^({run.Text})",
            _ => run.Text.Replace(" − ", "−", StringComparison.Ordinal).Replace(" + ", "+", StringComparison.Ordinal),
        },
        level));
}
