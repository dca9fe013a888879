using Sweep.Analysis;
using Sweep.Models;
using Sweep.Reporting.Equations;
using Sweep.Reporting.Text;
using Sweep.Reporting.Typesetting;

namespace Sweep.Reporting;

/// <summary>A model as a LaTeX document: its equations, R0, its parameters and its initial values.</summary>
internal static class LatexDocument
{
    /// <summary>The width of the page's text, in digits.</summary>
    private const double LineWidth = 88;

    /// <summary>The widths of a table's columns, in digits. Fixed widths line up in a single run of LaTeX.</summary>
    private const double SymbolWidth = 13;
    private const double ValueWidth = 34;

    /// <summary>TeX holds a whole alignment in memory, so a long one is cut into pieces.</summary>
    private const int EquationsPerAlignment = 40;

    public static string Of(Model model) => string.Join('\n', Lines(model)) + "\n";

    private static IEnumerable<string> Lines(Model model) =>
    [
        @"\documentclass{article}",
        @"\usepackage[a4paper,margin=2.2cm]{geometry}",
        @"\usepackage{amsmath,graphicx,longtable}",
        @"\allowdisplaybreaks",
        @"\raggedright",
        @"\begin{document}",
        "",
        $@"\section*{{{Latex.Escape(model.Name)}}}",
        Latex.Escape(Captions.Lede(model.Description)),
        model.Origin is { } origin ? $"Time is in days, and $t = 0$ is {Wording.Date(origin)}." : "",
        .. ModelEquations.Of(model, model.Statements).SelectMany(Block),
        .. Formulas(ModelFormulas.Of(model)),
        .. Table("Parameters", [.. InputRow.Parameters(model)]),
        .. Table("Initial values", [.. InputRow.InitialValues(model)]),
        "",
        @"\end{document}",
    ];

    private static IEnumerable<string> Formulas(ModelFormulas formulas) =>
    [
        "",
        @"\subsection*{The basic reproduction number}",
        .. FormulaPart.Of(formulas).SelectMany(part => part.Blocks()).SelectMany(Block),
        .. formulas.Notes.Select(Latex.Escape),
    ];

    private static IEnumerable<string> Block(EquationBlock block) =>
    [
        "",
        Latex.Escape(block.Introduction),
        .. block.Equations.Chunk(EquationsPerAlignment).SelectMany(IEnumerable<string> (equations) =>
        {
            var room = Math.Max(ValueWidth, LineWidth - 4 - equations.Max(equation => Latex.Width(equation.Left)));
            return
            [
                @"\begin{align*}",
                string.Join(" \\\\\n", equations.Select(one => Line(one, room))),
                @"\end{align*}",
            ];
        }),
    ];

    /// <summary>A right side that is too long goes on over further lines, broken between its terms.</summary>
    private static string Line(Equation equation, double room)
    {
        List<List<MathNode>> lines = [[]];
        foreach (var term in equation.Right)
        {
            if (lines[^1].Count > 0 && lines[^1].Append(term).Sum(Latex.Width) > room)
            {
                lines.Add([]);
            }

            lines[^1].Add(term);
        }

        var right = string.Join(" \\\\\n    &\\quad ", lines.Select(line => Fitted(new Row(line), room)));
        return $"  {Latex.Of(equation.Left)} &{equation.Relation} {right}";
    }

    /// <summary>What cannot be broken is scaled down to fit.</summary>
    private static string Fitted(MathNode node, double room)
    {
        var share = Wording.Decimals(room / LineWidth, 2);
        return Latex.Width(node) <= room
            ? Latex.Of(node)
            : $@"\resizebox{{{share}\textwidth}}{{!}}{{$\displaystyle {Latex.Of(node)}$}}";
    }

    private static IEnumerable<string> Table(string heading, List<InputRow> rows) => rows.Count == 0 ? [] :
    [
        "",
        $@"\subsection*{{{heading}}}",
        @"\begin{longtable}[l]{p{0.15\textwidth}p{0.39\textwidth}p{0.37\textwidth}}",
        @"  \hline",
        @"  Symbol & Value & Meaning \\",
        @"  \hline",
        @"  \endhead",
        .. rows.Select(row =>
            $"  ${Fitted(row.Symbol, SymbolWidth)}$ & ${Fitted(new Row(row.Value), ValueWidth)}$ & "
                + $@"{Latex.Escape(row.Meaning)} \\"),
        @"  \hline",
        @"\end{longtable}",
    ];
}
