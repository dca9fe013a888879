using Sweep.Analysis;
using Sweep.Studies.Formats;

namespace Sweep.Cli.Analyses;

/// <summary>What <c>sweep analyze --json</c> prints. Every key is always there.</summary>
internal static class AnalysisJson
{
    public static string Of(ModelAnalysis analysis) => JsonWriter.Text(json =>
    {
        void Matrix(string key, IReadOnlyList<IReadOnlyList<double>>? rows) =>
            json.Key(key).List(rows, row => json.List(row, entry => json.Number(entry)));

        json.Key("model").Text(analysis.Model.Name);
        json.Key("R0").Number(analysis.R0);
        json.Key("R0_undefined").Text(analysis.R0UndefinedReason);
        json.Key("R0_parts").ByName(analysis.R0Parts.Count == 0 ? null : analysis.R0Parts);
        json.Key("elasticities").ByName(analysis.Parameters, p => p.Name, p => p.Elasticity);
        json.Key("thresholds").ByName(analysis.Parameters, p => p.Name, p => p.Threshold);
        json.Key("parameters").ByName(analysis.Parameters, p => p.Name, p => p.Value);
        json.Key("infected").List(analysis.Model.States.Where(s => s.IsInfected).Select(s => s.Name), json.Text);
        json.Key("inferred").List(analysis.Model.Inference?.Lines ?? [], json.Text);
        Matrix("F", analysis.NextGeneration?.F);
        Matrix("V", analysis.NextGeneration?.V);
        Matrix("K", analysis.NextGeneration?.K);
        json.Key("equilibria").Objects(analysis.Equilibria, equilibrium => Write(json, equilibrium));
        json.Key("formulas").Members(() => Write(json, analysis.Formulas));
        json.Key("depends_on_time").Boolean(analysis.DependsOnTime);
        json.Key("periodic").Boolean(analysis.Model.Period is not null);
        json.Key("notes").List(analysis.Notes, json.Text);
        json.Key("warnings").Objects(analysis.Warnings, warning =>
        {
            json.Key("file").Text(warning.File);
            json.Key("line").Number(warning.Line);
            json.Key("message").Text(warning.Message);
        });
    });

    private static void Write(JsonWriter json, ModelFormulas formulas)
    {
        json.Key("R0").Text(formulas.R0);
        json.Key("disease_free").Members(formulas.DiseaseFree, pair => json.Key(pair.Key).Text(pair.Value));
        json.Key("elasticities").Members(formulas.Elasticities, pair => json.Key(pair.Key).Text(pair.Value));
        json.Key("where").Members(formulas.Where, pair => json.Key(pair.Key).Text(pair.Value));
        json.Key("notes").List(formulas.Notes, json.Text);
    }

    private static void Write(JsonWriter json, Equilibrium equilibrium)
    {
        json.Key("kind").Text(AnalysisText.Word(equilibrium.Kind));
        json.Key("state").ByName(equilibrium.State);
        json.Key("stability").Text(AnalysisText.Word(equilibrium.Stability));
        json.Key("eigenvalues").List(equilibrium.Eigenvalues, value =>
            json.List([value.Real, value.Imaginary], part => json.Number(part)));
        json.Key("conserved_totals").Number(equilibrium.ConservedTotals);

        // Most readers of JSON turn a number beyond a double's range into zero, infinity or an error.
        json.Key("characteristic").List(equilibrium.Characteristic, a => json.Number(a.Value));
        json.Key("hurwitz").List(equilibrium.Hurwitz, determinant => json.Number(determinant.Value));
        json.Key("characteristic_text").List(equilibrium.Characteristic, a => json.Text(a.ToString()));
        json.Key("hurwitz_text").List(equilibrium.Hurwitz, determinant => json.Text(determinant.ToString()));
    }
}
