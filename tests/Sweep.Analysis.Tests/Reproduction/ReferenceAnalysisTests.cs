using System.Text.Json;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Reproduction;

public class ReferenceAnalysisTests
{
    private static readonly JsonElement Expected =
        JsonDocument.Parse(File.ReadAllText(Repository.Expected("analyze.json"))).RootElement;

    public static TheoryData<string, int> Cases()
    {
        var cases = new TheoryData<string, int>();
        foreach (var model in Expected.EnumerateObject())
        {
            Enumerable.Range(0, model.Value.GetArrayLength()).ToList().ForEach(index => cases.Add(model.Name, index));
        }

        return cases;
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void An_analysis_matches_the_independent_computation(string model, int index)
    {
        var expected = Expected.GetProperty(model)[index];

        var analysis = ModelAnalysis.Of(Model.Load(model), Numbers(expected.GetProperty("set")));

        Near.Relative(expected.GetProperty("R0").GetDouble(), analysis.R0.Value, 1e-8);
        Near.Relative(analysis.R0.Value, analysis.R0Parts.Values.Sum(), 1e-12);
        var elasticities = Numbers(expected.GetProperty("elasticities"));
        Assert.Equal(
            elasticities.Keys.Order(),
            analysis.Parameters.Where(p => p.Elasticity is not null).Select(p => p.Name).Order());
        Assert.All(elasticities, pair => Near.Absolute(pair.Value, analysis.Effect(pair.Key).Elasticity.Value, 1e-7));
        Assert.Equal(expected.GetProperty("equilibria").GetArrayLength(), analysis.Equilibria.Count);
        Assert.All(expected.GetProperty("equilibria").EnumerateArray().Zip(analysis.Equilibria), pair =>
            Matches(pair.First, pair.Second));
        Assert.Empty(analysis.Warnings);
        Assert.Empty(analysis.Notes);
    }

    private static void Matches(JsonElement expected, Equilibrium actual)
    {
        var state = Numbers(expected.GetProperty("state"));
        Assert.Equal(state.Keys, actual.State.Keys);
        Assert.All(state, pair => Near.Relative(pair.Value, actual.State[pair.Key], 1e-8));
        Assert.Equal(expected.GetProperty("stability").GetString(), actual.Stability.ToString(), ignoreCase: true);
        Near.Relative(expected.GetProperty("leading_real_part").GetDouble(), actual.Eigenvalues[0].Real, 1e-6);
        var coefficients = expected.GetProperty("characteristic").EnumerateArray().Select(a => a.GetDouble()).ToArray();
        Assert.Equal(coefficients.Length, actual.Characteristic.Count);
        Assert.All(coefficients.Zip(actual.Characteristic), pair =>
            Near.Relative(pair.First, pair.Second.Value.Value, 1e-6));
        Assert.Equal(actual.Stability == Stability.Stable, actual.Hurwitz.All(determinant => determinant.Sign > 0));
    }

    private static Dictionary<string, double> Numbers(JsonElement values) =>
        values.EnumerateObject().ToDictionary(p => p.Name, p => p.Value.GetDouble());
}
