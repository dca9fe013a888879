using Sweep.Analysis;
using Sweep.Reporting.Equations;
using Sweep.Reporting.Pages;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Analyses;

/// <summary>The numbers behind an analysis.</summary>
internal static class AnalysisTables
{
    private const int MaxMatrixRows = 16;
    private const int MaxParameters = 500;
    private const int MaxEquilibria = 32;
    private const int MaxElements = 64;

    public static IEnumerable<Section> Of(ModelAnalysis analysis)
    {
        var blocks = FormulaPart.Of(analysis.Formulas).SelectMany(part => part.Blocks());
        List<Html> formulas =
        [
            .. blocks.Select(ModelSections.Block),
            .. analysis.Formulas.Notes.Select(Html.Paragraph),
        ];
        if (formulas.Count > 0)
        {
            yield return new Section("Formulas", Html.Join(formulas));
        }

        if (analysis.Equilibria.Count > 0)
        {
            yield return new Section("Equilibria", Equilibria(analysis));
        }

        if (analysis.R0 is not null || analysis.NextGeneration is not null)
        {
            yield return new Section("R0", Html.Join(
                analysis.R0 is null ? Html.Empty : Effects(analysis),
                analysis.NextGeneration is { } matrices ? Matrices(matrices) : Html.Empty));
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

        var states = Grouped.IfMany([.. shown[0].State.Keys], name => name);
        var count = shown.Max(one => one.Eigenvalues.Count);
        var isCutShort = count > Grouped.MaxRows && states.Exists(row => row.IsGroup);
        var orders = Enumerable.Range(1, isCutShort ? Grouped.MaxRows : count).Select(k => Wording.Count(k)).ToList();
        Html Values(List<string> names) =>
            Compare("State", names, (one, row) => Wording.Number(one.State[names[row]], 7));
        return Html.Join(
            analysis.Equilibria.Count > shown.Count
                ? Html.Paragraph($"The first {shown.Count} of {analysis.Equilibria.Count}.")
                : Html.Empty,
            Compare("State", states.ConvertAll(row => row.TotalName), (one, row) =>
                Wording.Number(states[row].Items.Sum(name => one.State[name]), 7)),
            Html.Join(states.Where(row => row.Items.Count is > 1 and <= MaxElements).Select(row =>
                Html.Folded($"Each element of {row.Name}", Values([.. row.Items])))),
            isCutShort
                ? Html.Paragraph(
                    $"Each list below has the first {orders.Count} of {Wording.Count(count)}; --json gives all.")
                : Html.Empty,
            Html.Heading("Eigenvalues"),
            Compare("Rank", orders, (one, row) =>
                one.Eigenvalues.Select(z => Wording.Complex(z, Wording.Input)).ElementAtOrDefault(row)),
            Html.Heading("Characteristic polynomial"),
            Html.Paragraph("The coefficients after the leading 1, from the highest power down."),
            Compare("Coefficient", orders, (one, row) => one.Characteristic.Select(Text).ElementAtOrDefault(row + 1)),
            Html.Heading("Routh–Hurwitz determinants"),
            Html.Paragraph("Every eigenvalue has a negative real part exactly when all of these are positive."),
            Compare("Order", orders, (one, row) => one.Hurwitz.Select(Text).ElementAtOrDefault(row)));
    }

    private static string Text(WideNumber number) => Wording.Wide(number, Wording.Input);

    private static Html Effects(ModelAnalysis analysis) =>
        new Table<EffectRow>(EffectRow.Of(analysis).Take(MaxParameters))
        .Text("Parameter", row => row.Name)
        .Number("Value", row => row.Value(Wording.Input))
        .Number("Elasticity", row => row.Elasticity is { } value ? Wording.Input(Math.Round(value, 12)) : "undefined")
        .Number("R0 = 1 at", row => row.Threshold(Wording.Input))
        .Text("Meaning", row => Captions.Description(analysis.Model, row.Group.Name))
        .ToHtml();

    private static Html Matrices(NextGeneration matrices) => matrices.States.Count > MaxMatrixRows
        ? Html.Paragraph(
            $"F, V and the next-generation matrix have {matrices.States.Count} rows, too many to print here.")
        : Html.Join(
            Matrix("F: new infections", matrices.States, matrices.F),
            Matrix("V: other transfers", matrices.States, matrices.V),
            matrices.K is { } k ? Matrix("The next-generation matrix F V⁻¹", matrices.States, k) : Html.Empty);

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
