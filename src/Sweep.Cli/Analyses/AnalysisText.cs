using System.Numerics;
using Sweep.Analysis;
using Sweep.Cli.Shell;
using Sweep.Reporting.Text;

namespace Sweep.Cli.Analyses;

/// <summary>What <c>sweep analyze</c> prints for a person.</summary>
internal sealed class AnalysisText(ModelAnalysis analysis, TextWriter output)
{
    // Past this order a matrix wraps on any terminal.
    private const int LargestMatrix = 10;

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
        output.WriteLine(
            analysis.R0 is { } r0
                ? $"R0 = {Number(r0)}{(analysis.DependsOnTime ? " at t = 0" : "")}"
                : $"R0 is undefined: {analysis.R0UndefinedReason}.");
        if (analysis.R0Parts.Count > 1 && analysis.R0 > 0)
        {
            Table(
                analysis.R0Parts.Select(part =>
                    new[]
                    {
                        $"from {part.Key}",
                        Number(part.Value),
                        $"{Wording.Decimals(100 * part.Value / analysis.R0.Value, 1)}%",
                    }));
        }

        WriteMatrices();
        WriteParameters();
        Heading(analysis.Equilibria.Count == 0 ? "No isolated non-negative equilibrium was found." : null);
        foreach (var (index, equilibrium) in analysis.Equilibria.Index())
        {
            WriteEquilibrium(index + 1, equilibrium);
        }

        Heading(analysis.Notes.Count == 0 ? null : string.Join('\n', analysis.Notes));
    }

    private static string Number(double value, int digits = 10) => Wording.Plain(value, digits);

    private static string Number(WideNumber wide) =>
        wide.Value is { } value ? Number(value) : $"{Number(wide.Significand)}e{Number(wide.Exponent)}";

    private static string Number(Complex value) =>
        value.Imaginary == 0
            ? Number(value.Real)
            : $"{Number(value.Real)} {(value.Imaginary < 0 ? '-' : '+')} {Number(Math.Abs(value.Imaginary))}i";

    private void WriteMatrices()
    {
        if (analysis.NextGeneration is not { } generation)
        {
            return;
        }

        if (generation.States.Count > LargestMatrix)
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
                            string[] (row, name) => [name, .. row.Select(entry => Number(entry, 6))]),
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

        var descriptions = analysis.Model.Parameters.ToDictionary(p => p.Name, p => p.Description);
        Heading("Parameters, by their effect on R0");
        Table(
        [
            ["name", "value", "elasticity", "R0 = 1 at", ""],
            .. analysis.Parameters.Select(string[] (p) =>
            [
                p.Name,
                Number(p.Value),
                p.Elasticity is { } elasticity ? (elasticity < 0 ? "" : " ") + Number(elasticity) : "undefined",
                p.Threshold is { } threshold ? Number(threshold) : p.IsThresholdSkipped ? "not sought" : "none",
                descriptions[p.Name],
            ]),
        ]);
        if (analysis.Parameters.Any(p => p.Elasticity is null))
        {
            output.WriteLine(
                "  An elasticity is undefined if R0 is 0 or has a corner, "
                    + "or if a small change leaves no disease-free state.");
        }
    }

    private void WriteEquilibrium(int number, Equilibrium equilibrium)
    {
        var kind = equilibrium.Kind == EquilibriumKind.Unclassified ? "" : Word(equilibrium.Kind) + ", ";
        var stability = Word(equilibrium.Stability)
            ?? "of unknown stability, as the equations have no finite derivative there";
        Heading($"Equilibrium {number} of {analysis.Equilibria.Count}: {kind}{stability}");
        Table(equilibrium.State.Select(state => new[] { state.Key, Number(state.Value) }));
        if (equilibrium.Eigenvalues.Count == 0)
        {
            return;
        }

        output.WriteLine();
        Table(
        [
            ["k", "eigenvalue", "characteristic a_k", "Hurwitz determinant"],
            .. equilibrium.Eigenvalues.Select(string[] (value, k) =>
                [
                    Number(k + 1),
                    Number(value),
                    Number(equilibrium.Characteristic[k + 1]),
                    Number(equilibrium.Hurwitz[k]),
                ]),
        ]);
        if (equilibrium.ConservedTotals > 0)
        {
            output.WriteLine(equilibrium.ConservedTotals == 1
                ? "  One zero eigenvalue comes from a conserved total, and does not count against stability."
                : $"  {equilibrium.ConservedTotals} zero eigenvalues come from conserved totals, "
                    + "and do not count against stability.");
        }
    }

    private void Heading(string? text) => output.Write(text is null ? "" : $"\n{text}\n");

    private void Table(IEnumerable<string[]> rows) => TextTable.Write(output, [.. rows], indent: "  ");
}
