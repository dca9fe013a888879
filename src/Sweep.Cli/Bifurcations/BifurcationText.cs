using Sweep.Analysis.Bifurcations;
using Sweep.Cli.Shell;
using Sweep.Reporting.Bifurcations;
using Sweep.Reporting.Text;

namespace Sweep.Cli.Bifurcations;

/// <summary>
/// What <c>sweep bifurcate</c> prints for a person: the findings, the bifurcations, and the segments between them.
/// </summary>
internal static class BifurcationText
{
    public static string Word(BifurcationKind kind) => kind.ToString().ToLowerInvariant();

    public static string Word(BranchKind kind) => kind == BranchKind.Endemic ? "endemic" : "disease-free";

    public static void Write(BifurcationDiagram diagram, TextWriter output)
    {
        var name = diagram.Parameter;
        output.WriteLine($"{diagram.Model.Name}, as {name} moves from {Short(diagram.From)} to {Short(diagram.To)}\n");
        foreach (var finding in BifurcationFindings.Of(diagram))
        {
            output.WriteLine(finding.Text);
        }

        Table(output, "Bifurcations", ["kind", name, "R0", "prevalence"], diagram.Points.Select(Row));
        Table(
            output, "Branches", ["kind", "stability", name, "R0", "prevalence"], diagram.Branches.SelectMany(Segments));
    }

    private static void Table(TextWriter output, string title, string[] header, IEnumerable<string[]> rows)
    {
        if (rows.ToList() is [_, ..] body)
        {
            output.WriteLine($"\n{title}");
            TextTable.Write(output, [header, .. body], indent: "  ");
        }
    }

    private static string[] Row(BifurcationPoint point) =>
    [
        Word(point.Kind),
        Wording.Plain(point.Equilibrium.Parameter),
        Wording.Plain(point.Equilibrium.R0),
        Wording.Plain(point.Equilibrium.Prevalence),
    ];

    /// <summary>A row for each part of a branch that keeps its stability and its heading.</summary>
    private static IEnumerable<string[]> Segments(Branch branch)
    {
        var points = branch.Points;
        (bool IsStable, bool Rises) Step(int i) =>
            (points[i].IsStable || points[i + 1].IsStable, points[i + 1].Parameter > points[i].Parameter);
        for (int start = 0, end = 1; end < points.Count; end++)
        {
            if (end == points.Count - 1 || Step(end) != Step(start))
            {
                var a = points[start];
                var b = points[end];
                yield return
                [
                    Word(branch.Kind),
                    Step(start).IsStable ? "stable" : "unstable",
                    Span(a.Parameter, b.Parameter),
                    Span(a.R0, b.R0),
                    Span(a.Prevalence, b.Prevalence),
                ];
                start = end;
            }
        }
    }

    private static string Span(double from, double to) =>
        Short(from) == Short(to) ? Short(from) : $"{Short(from)} to {Short(to)}";

    private static string Short(double value) => double.IsNaN(value) ? "undefined" : Wording.Plain(value, 6);
}
