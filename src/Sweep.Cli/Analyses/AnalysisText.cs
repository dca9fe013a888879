using Sweep.Analysis;
using Sweep.Cli.Shell;
using Sweep.Reporting.Analyses;
using Sweep.Reporting.Equations;
using Sweep.Reporting.Text;

namespace Sweep.Cli.Analyses;

/// <summary>What <c>sweep analyze</c> prints for a person.</summary>
internal sealed class AnalysisText(ModelAnalysis analysis, TextWriter output)
{
    // Past this order a matrix wraps on any terminal.
    private const int MaxMatrixRows = 10;

    public static string Word(EquilibriumKind kind) => kind switch
    {
        EquilibriumKind.DiseaseFree => "disease-free",
        EquilibriumKind.Endemic => "endemic",
        _ => "unclassified",
    };

    public static string? Word(Stability? stability) => stability?.ToString().ToLowerInvariant();

    public void Write()
    {
        var set = string.Join(", ", analysis.Set.Select(value => $"{value.Key} = {Number(value.Value)}"));
        output.WriteLine(set.Length == 0 ? analysis.Model.Name : $"{analysis.Model.Name} with {set}");
        output.WriteLine();
        var kind = analysis.Model.Period is not null ? " (periodic)" : analysis.DependsOnTime ? " at t = 0" : "";
        output.WriteLine(
            analysis.R0 is { } r0 ? $"R0 = {Number(r0)}{kind}" : $"R0 is undefined: {analysis.R0UndefinedReason}.");
        if (analysis is { R0Parts.Count: > 1, R0: > 0 and var whole })
        {
            Table(Grouped.Totals(analysis.R0Parts).Select(string[] (part) =>
                [$"from {part.Name}", Number(part.Value), $"{Wording.Decimals(100 * part.Value / whole, 1)}%"]));
        }

        WriteFormulas();
        WriteMatrices();
        WriteParameters();
        if (analysis is { Equilibria.Count: 0, Model.Period: null })
        {
            Heading("No isolated non-negative equilibrium was found.");
        }

        foreach (var (index, equilibrium) in analysis.Equilibria.Index())
        {
            WriteEquilibrium(index + 1, equilibrium);
        }

        if (analysis.Notes.Count > 0)
        {
            Heading(string.Join('\n', analysis.Notes));
        }
    }

    private static string Number(double value) => Wording.Plain(value);

    private static string Extremes(Grouped<KeyValuePair<string, double>> row)
    {
        var (least, min) = row.Items.MinBy(state => state.Value);
        var (greatest, max) = row.Items.MaxBy(state => state.Value);
        return !row.IsGroup ? ""
            : min == max ? $"each of {Wording.Count(row.Items.Count)} is {Wording.Plain(min, 6)}"
            : $"from {least} = {Wording.Plain(min, 6)} to {greatest} = {Wording.Plain(max, 6)}";
    }

    private void WriteFormulas()
    {
        foreach (var part in FormulaPart.Of(analysis.Formulas))
        {
            Heading(part.Heading);
            Table(
                part.Formulas.Select(
                    string[] (pair) => part.IsElasticities ? [pair.Key, pair.Value] : [$"{pair.Key} = {pair.Value}"]));
            Table(part.Where.Select(string[] (pair, i) => [i == 0 ? "where" : "", $"{pair.Key} = {pair.Value}"]));
        }

        if (analysis.Formulas.Notes.Count > 0)
        {
            Heading(string.Join('\n', analysis.Formulas.Notes));
        }
    }

    private void WriteMatrices()
    {
        if (analysis.NextGeneration is not { } generation)
        {
            return;
        }

        if (generation.States.Count > MaxMatrixRows)
        {
            Heading(
                $"F, V and the next-generation matrix have {generation.States.Count} rows each; --json gives them.");
            return;
        }

        string[] titles = ["F, new infections", "V, other transfers", "K = F V^-1, the next-generation matrix"];
        foreach (var (title, rows) in titles.Zip([generation.F, generation.V, generation.K]))
        {
            if (rows is not null)
            {
                Heading(title);
                Table(
                    [
                        ["", .. generation.States],
                        .. rows.Zip(
                            generation.States,
                            string[] (row, name) => [name, .. row.Select(entry => Wording.Plain(entry, 6))]),
                    ]);
            }
        }
    }

    private void WriteParameters()
    {
        if (analysis.R0 is null || analysis.Parameters.Count == 0)
        {
            return;
        }

        Heading("Parameters, by their effect on R0");
        Table(
        [
            ["name", "value", "elasticity", "R0 = 1 at", ""],
            .. EffectRow.Of(analysis).Select(string[] (p) =>
            [
                p.Name,
                p.Value(Number),
                p.Elasticity is { } elasticity ? (elasticity < 0 ? "" : " ") + Number(elasticity) : "undefined",
                p.Threshold(Number),
                Captions.Description(analysis.Model, p.Group.Name),
            ]),
        ]);
        if (analysis.Parameters.Any(p => p.Elasticity is null))
        {
            output.WriteLine(
                "  An elasticity is undefined if R0 is 0 or has no derivative there, "
                    + "or if a small change leaves no disease-free state or periodic solution.");
        }
    }

    private void WriteEquilibrium(int number, Equilibrium equilibrium)
    {
        var kind = equilibrium.Kind == EquilibriumKind.Unclassified ? "" : Word(equilibrium.Kind) + ", ";
        var stability = Word(equilibrium.Stability)
            ?? "of unknown stability, as the equations have no finite derivative there";
        Heading($"Equilibrium {number} of {analysis.Equilibria.Count}: {kind}{stability}");
        var states = Grouped.IfMany(equilibrium.State, state => state.Key);
        Table(
            states.Select(
                string[] (row) => [row.TotalName, Number(row.Items.Sum(state => state.Value)), Extremes(row)]));
        if (equilibrium.Eigenvalues.Count == 0)
        {
            return;
        }

        var shown = states.Exists(row => row.IsGroup) ? Grouped.MaxRows : int.MaxValue;
        output.WriteLine();
        Table(
        [
            ["k", "eigenvalue", "characteristic a_k", "Hurwitz determinant"],
            .. equilibrium.Eigenvalues.Take(shown).Select(string[] (value, k) =>
                [
                    Number(k + 1),
                    Wording.Complex(value, Number),
                    Wording.Wide(equilibrium.Characteristic[k + 1], Number),
                    Wording.Wide(equilibrium.Hurwitz[k], Number),
                ]),
        ]);
        if (equilibrium.Eigenvalues.Count > shown)
        {
            output.WriteLine(
                $"  These are the first {shown} of {Wording.Count(equilibrium.Eigenvalues.Count)}; --json gives all, "
                    + "and each element.");
        }

        if (equilibrium.ConservedTotals > 0)
        {
            output.WriteLine(equilibrium.ConservedTotals == 1
                ? "  One zero eigenvalue comes from a conserved total, and does not count against stability."
                : $"  {equilibrium.ConservedTotals} zero eigenvalues come from conserved totals, "
                    + "and do not count against stability.");
        }
    }

    private void Heading(string text) => output.Write($"\n{text}\n");

    private void Table(IEnumerable<string[]> rows) => TextTable.Write(output, [.. rows], indent: "  ");
}
