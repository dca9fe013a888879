using System.Globalization;
using Sweep.Analysis.Outputs;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Models.Outputs;

namespace Sweep.Analysis.Tests.Reproduction;

public class LargeModelTests
{
    private const string Seir = """
        S[i] -> E[i]: q*S[i]*sum(j, C[i, j]*I[j]/N[j])
        E[i] -> I[i]: sigma*E[i]
        I[i] -> R[i]: gamma*I[i]
        R[i] -> S[i]: 0.01*R[i]
        infected E, I
        N[i] = 1000
        q = 0.05 in [-1, 1]
        sigma = 0.25
        gamma = 0.2
        S[i](0) = N[i] - I[i](0)
        I[i](0) = 1

        """;

    [Theory]
    [InlineData(14)]
    [InlineData(45)]
    public void Proportionate_mixing_has_its_closed_form_at_every_width(int groups)
    {
        // C = a bᵀ has the radius a·b, and an entry's elasticity is aᵢbᵢ aⱼbⱼ / (a·b)².
        var model = Model.Parse(Seir + Contacts(groups, (i, j) => i * (1.0 + (j % 3))));
        var radius = Enumerable.Range(1, groups).Sum(i => i * (1.0 + (i % 3)));
        double[] values = [0.01, 0.02, -0.01, 0, 0.3];

        var byWidth = Lanes.Widths.Select(lanes => Measure(model, "R0", "q", values, lanes)).ToList();

        Assert.All(byWidth, results => Assert.Equal(byWidth[0], results));
        Assert.Equal(Failure.NegativeInfections, byWidth[0][2].Failure);
        Assert.All(new[] { 0, 1, 3, 4 }, k => Near.Relative(values[k] * radius / 0.2, byWidth[0][k].Value, 1e-12));
        Near.Relative(6.0 * 15 / (radius * radius), Measure(model, "elasticity(C[2,5])", "q", [0.01])[0].Value, 1e-9);
        Near.Relative(0.2 / radius, Measure(model, "threshold(q)", "q", [0.01])[0].Value, 1e-11);
        Near.Relative(0.05 * groups * 3 / 0.2, Measure(model, "R0", "C", [3])[0].Value, 1e-12);
    }

    [Theory]
    [InlineData("alternating", 4)]
    [InlineData("separate", 5)]
    [InlineData("weakly linked", 1.0001)]
    public void Generations_that_settle_badly_still_give_the_radius(string kind, double radius)
    {
        const int Groups = 48;
        const int Half = Groups / 2;
        var model = Model.Parse(Seir + Contacts(Groups, (i, j) => (kind, i > Half, j > Half) switch
        {
            ("alternating", true, false) => 0.016,
            ("alternating", false, true) => 1000,
            ("separate", true, true) => 5,
            ("separate", false, false) => 4.999,
            ("weakly linked", true, false) => 1e-2,
            ("weakly linked", false, true) => 1e-6,
            ("weakly linked", _, _) => 1,
            _ => 0,
        }));

        Near.Relative(0.05 * Half * radius / 0.2, Measure(model, "R0", "q", [0.05])[0].Value, 1e-11);
    }

    [Theory]
    [InlineData("dfe S[i] = K\ndfe R[i] = 0")]
    [InlineData("-> S[i]: 0.1*S[i]*(1 - S[i]/K)")]
    [InlineData("-> S[i]: 0.1*K\nS[i] -> : 0.1*S[i]\nS[i] -> S[j]: 0.01*S[i]\nI[i] -> I[j]: 0.01*I[i]")]
    public void Pins_crowding_and_travel_set_the_disease_free_state_of_many_groups(string lines)
    {
        const int Groups = 21;
        var model = Model.Parse(Seir + Contacts(Groups, (_, _) => 2) + lines + "\nK = 700");
        double[] values = [400, 1500];

        Assert.All(Measure(model, "R0", "K", values), (result, k) =>
            Near.Relative(0.05 * 2 * Groups * values[k] / 1000 / 0.2, result.Value, 1e-10));
        Near.Relative(1, Measure(model, "elasticity(K)", "q", [0.05])[0].Value, 1e-9);
    }

    [Fact]
    public void A_model_beyond_the_search_for_equilibria_is_still_analysed()
    {
        const int Groups = 150;
        var model = Model.Parse(Seir + Contacts(Groups, (i, j) => 1 + ((i + j) % 2)));

        var analysis = ModelAnalysis.Of(model);

        var r0 = 0.05 * 1.5 * Groups / 0.2;
        Near.Relative(r0, analysis.R0.Value, 1e-12);
        Assert.Equal(["q", "gamma", "sigma"], analysis.Parameters.Select(parameter => parameter.Name));
        Assert.Equal(
            [1, -1, 0], analysis.Parameters.Select(parameter => Math.Round(parameter.Elasticity.Value, 10) + 0));
        Near.Relative(0.2 * r0, analysis.Parameters[1].Threshold.Value, 1e-11);
        var diseaseFree = Assert.Single(analysis.Equilibria);
        Assert.Equal(Stability.Unstable, diseaseFree.Stability);
        Near.Relative(1000, diseaseFree.State["S[7]"], 1e-14);
        Assert.Empty(analysis.Warnings);
    }

    [Theory]
    [InlineData("sveiqmr", "beta", "xi")]
    [InlineData("sveiqmr", "xi", "beta")]
    [InlineData("seihcrd", "eta", "zeta")]
    [InlineData("seihcrd", "zeta", "eta")]
    [InlineData("seihcrd", "delta", "eta")]
    public void A_threshold_by_formula_is_the_one_that_the_search_finds(string name, string moved, string varied)
    {
        var model = Model.Load(name);
        double[] values = [0, 0.001, 0.01, 0.1, 0.3, 0.35, 0.6, 0.99, 1];
        var program =
            new ReproductionProgram(new ModelFamily(model, new Dictionary<string, double>(), [varied, moved]));
        var solver = program.CreateSolver();
        var range = model.Inputs.Get(moved);

        var results = Measure(model, $"threshold({moved})", varied, values);

        Assert.NotNull(program.ThresholdOf(1));
        Assert.All(values, (value, k) =>
        {
            solver.Inputs[0] = value;
            solver.Inputs[1] = model.Inputs.ValueOf(moved).Value;
            Assert.Equal(solver.Threshold(1, range.Minimum, range.Maximum, out var searched), results[k].Failure);
            Assert.Equal(double.IsNaN(searched) ? 0 : 1, solver.Thresholds(1).Length);
            Assert.Equal(searched, results[k].Value, 1e-11);
        });
    }

    [Fact]
    public void An_input_that_acts_in_several_places_has_no_threshold_formula() =>
        Assert.Null(
            new ReproductionProgram(new ModelFamily(Model.Load("seiqr"), new Dictionary<string, double>(), ["mu"]))
                .ThresholdOf(0));

    private static string Contacts(int groups, Func<int, int, double> entry)
    {
        var all = Enumerable.Range(1, groups);
        string Row(int i) =>
            $"[{string.Join(", ", all.Select(j => entry(i, j).ToString(CultureInfo.InvariantCulture)))}]";
        return $"index i, j = 1..{groups}\nC[i, j] = [{string.Join(", ", all.Select(Row))}]\n";
    }

    private static (double Value, Failure Failure)[] Measure(
        Model model, string output, string input, double[] values, int lanes = 4)
    {
        var family = new ModelFamily(model, new Dictionary<string, double>(), [input]);
        var program = new OutputProgram(family, [new OutputBinder(model).Bind("x", output)], null, lanes);
        var block = program.CreateBlock(values.Length);
        block.Reset(values.Length);
        values.CopyTo(block.Input(0));
        program.CreateEvaluator().Evaluate(block, default);
        return [.. values.Select((_, k) => (block.Result(0)[k], block.Failures(0)[k]))];
    }
}
