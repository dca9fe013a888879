using System.Numerics;
using Sweep.Analysis;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Analyses;

/// <summary>The numbers behind an analysis.</summary>
internal static class AnalysisTables
{
    private const int LargestMatrix = 16;
    private const int MaxParameters = 500;
    private const int MaxEquilibria = 32;

    public static IEnumerable<Section> Of(ModelAnalysis analysis)
    {
        if (analysis.Equilibria.Count > 0)
        {
            yield return new Section("Equilibria", Equilibria(analysis));
        }

        if (analysis.NextGeneration is { } matrices)
        {
            yield return new Section(
                "R0", Html.Join(analysis.R0 is null ? Html.Empty : Effects(analysis), Matrices(matrices)));
        }
    }

    private static Html Equilibria(ModelAnalysis analysis)
    {
        var shown = analysis.Equilibria.Take(MaxEquilibria).ToList();
        Html Compare(string heading, IReadOnlyList<string> rows, Func<Equilibrium, int, string?> cell)
        {
            var table = new Table<int>(Enumerable.Range(0, rows.Count)).Text(heading, row => rows[row]);
            shown.ForEach(one =>
                table.Number($"{AnalysisFindings.NameOf(analysis, one)} ({AnalysisFindings.StabilityOf(one)})", row =>
                    cell(one, row) ?? ""));
            return table.ToHtml();
        }

        var states = shown[0].State.Keys.ToList();
        var orders = Enumerable.Range(1, shown.Max(one => one.Eigenvalues.Count))
            .Select(order => Wording.Count(order))
            .ToList();
        return Html.Join(
            analysis.Equilibria.Count > shown.Count
                ? Html.Paragraph($"The first {shown.Count} of {analysis.Equilibria.Count}.")
                : Html.Empty,
            Compare("State", states, (one, row) => Wording.Number(one.State[states[row]], 7)),
            Html.Heading("Eigenvalues"),
            Compare("Rank", orders, (one, row) => one.Eigenvalues.Select(Text).ElementAtOrDefault(row)),
            Html.Heading("Characteristic polynomial"),
            Html.Paragraph("The coefficients after the leading 1, from the highest power down."),
            Compare("Coefficient", orders, (one, row) => one.Characteristic.Select(Text).ElementAtOrDefault(row + 1)),
            Html.Heading("Routh–Hurwitz determinants"),
            Html.Paragraph("Every eigenvalue has a negative real part exactly when all of these are positive."),
            Compare("Order", orders, (one, row) => one.Hurwitz.Select(Text).ElementAtOrDefault(row)));
    }

    private static string Text(Complex value) => value.Imaginary switch
    {
        0 => Wording.Input(value.Real),
        < 0 => $"{Wording.Input(value.Real)} − {Wording.Input(-value.Imaginary)}i",
        _ => $"{Wording.Input(value.Real)} + {Wording.Input(value.Imaginary)}i",
    };

    private static string Text(WideNumber number) =>
        number.Value is { } value
            ? Wording.Input(value)
            : FormattableString.Invariant($"{Wording.Input(number.Significand)}e{number.Exponent}");

    private static Html Effects(ModelAnalysis analysis) =>
        new Table<ParameterEffect>(analysis.Parameters.Take(MaxParameters))
        .Text("Parameter", effect => Captions.Input(analysis.Model, effect.Name))
        .Number("Value", effect => Wording.Input(effect.Value))
        .Number("Elasticity", effect =>
            effect.Elasticity is { } elasticity ? Wording.Input(Math.Round(elasticity, 12)) : "undefined")
        .Number(
            "R0 = 1 at",
            effect => effect.Threshold is { } threshold ? Wording.Input(threshold)
                : effect.IsThresholdSkipped ? "not sought"
                : "none")
        .ToHtml();

    private static Html Matrices(NextGeneration matrices) => matrices.States.Count > LargestMatrix
        ? Html.Paragraph(
            $"F, V and the next-generation matrix have {matrices.States.Count} rows, too many to print here.")
        : Html.Join(
            Matrix("F: new infections", matrices.States, matrices.F),
            Matrix("V: other transfers", matrices.States, matrices.V),
            matrices.K is null ? Html.Empty : Matrix("The next-generation matrix F V⁻¹", matrices.States, matrices.K));

    private static Html Matrix(string heading, IReadOnlyList<string> states, IReadOnlyList<IReadOnlyList<double>> rows)
    {
        var table = new Table<int>(Enumerable.Range(0, states.Count)).Text("Into", row => states[row]);
        foreach (var (column, state) in states.Index())
        {
            table.Number($"from {state}", row => Wording.Input(rows[row][column]));
        }

        return Html.Join(Html.Heading(heading), table.ToHtml());
    }
}
