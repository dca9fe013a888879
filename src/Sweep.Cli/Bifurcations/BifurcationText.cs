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

    public static string Word(PlaneCurveKind kind) => PlaneNames.Of(kind).ToLowerInvariant();

    public static string Word(CodimensionTwoKind kind) =>
        PlaneNames.Of(kind).ToLowerInvariant().Replace(' ', '-').Replace('–', '-');

    public static void Write(BifurcationPlane plane, TextWriter output)
    {
        output.WriteLine($"{plane.Model.Name}, as {plane.Parameter} moves from {Span(plane.From, plane.To)} "
            + $"and {plane.With} from {Span(plane.WithFrom, plane.WithTo)}\n");
        foreach (var finding in PlaneFindings.Of(plane))
        {
            output.WriteLine(finding.Text);
        }

        Table(output, "Points", ["kind", plane.Parameter, plane.With, "R0", "prevalence"], plane.Points.Select(Row));
        var curves = plane.Curves.Where(curve => curve.Points.Count > 0).Select(Row);
        Table(output, "Curves, from end to end", ["kind", plane.Parameter, plane.With, "R0", ""], curves);
    }

    public static void Write(BifurcationDiagram diagram, TextWriter output)
    {
        var name = diagram.Parameter;
        output.WriteLine($"{diagram.Model.Name}, as {name} moves from {Short(diagram.From)} to {Short(diagram.To)}\n");
        foreach (var finding in BifurcationFindings.Of(diagram))
        {
            output.WriteLine(finding.Text);
        }

        Table(output, "Bifurcations", ["kind", name, "R0", "prevalence"], diagram.Points.Select(Row));
        var segments = diagram.Branches.SelectMany(BranchSegment.Of).Select(Row);
        Table(output, "Branches", ["kind", "stability", name, "R0", "prevalence"], segments);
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

    private static string[] Row(CodimensionTwoPoint point) =>
    [
        Word(point.Kind),
        Wording.Plain(point.Location.Parameter),
        Wording.Plain(point.Location.With),
        Wording.Plain(point.Location.R0),
        Wording.Plain(point.Location.Prevalence),
    ];

    private static string[] Row(PlaneCurve curve)
    {
        string Ends(Func<PlanePoint, double> of) => Span(of(curve.Points[0]), of(curve.Points[^1]));
        var remark = curve.IsLost ? "not followed to its end" : "";
        return
        [
            Word(curve.Kind),
            Ends(point => point.Parameter),
            Ends(point => point.With),
            Ends(point => point.R0),
            remark,
        ];
    }

    private static string[] Row(BranchSegment part)
    {
        var a = part.Points[0];
        var b = part.Points[^1];
        var stability = part.IsStable ? "stable" : "unstable";
        return
        [
            Word(part.Kind),
            stability,
            Span(a.Parameter, b.Parameter),
            Span(a.R0, b.R0),
            Span(a.Prevalence, b.Prevalence),
        ];
    }

    private static string Span(double from, double to) =>
        Short(from) == Short(to) ? Short(from) : $"{Short(from)} to {Short(to)}";

    private static string Short(double value) => double.IsNaN(value) ? "undefined" : Wording.Plain(value, 6);
}
