using Sweep.Analysis.Outputs;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Models.Outputs;

namespace Sweep.Analysis.Tests.Reproduction;

/// <summary>Models that are not built in, with answers in closed form, and short ways to ask about them.</summary>
internal static class Invented
{
    public const string ClosedSir = """
        S' = -beta*S*I
        I' = beta*S*I - gamma*I
        R' = gamma*I
        infected I
        new I = beta*S*I
        beta = 3e-4
        gamma = 0.1
        S(0) = 990
        I(0) = 10
        """;

    public const string ClosedSeirs = """
        N = S + E + I + R
        S' = w*R - beta*S*I/N
        E' = beta*I*S/N - sigma*E
        I' = sigma*E - gamma*I
        R' = gamma*I - w*R
        infected E, I
        new E = S*beta*I/N
        beta = 0.5
        sigma = 0.2
        gamma = 0.1
        w = 0.01
        S(0) = 6e7
        I(0) = 1e7
        R(0) = 3e7
        """;

    // R0² = a² b c (M/H) / (r g), where the vectors rest at M = K (1 - g/birth).
    public const string LogisticVectors = """
        H = Sh + Ih
        M = Sv + Iv
        Sh' = r*Ih - a*b*Sh*Iv/H
        Ih' = a*b*Sh*Iv/H - r*Ih
        Sv' = birth*M*(1 - M/K) - a*c*Sv*Ih/H - g*Sv
        Iv' = a*c*Sv*Ih/H - g*Iv
        infected Ih, Iv
        new Ih = a*b*Sh*Iv/H
        new Iv = a*c*Sv*Ih/H
        a = 0.3
        b = 0.5 in [0, 1]
        c = 0.4 in [0, 1]
        r = 0.05
        g = 0.1
        birth = 0.5
        K = 1e5
        Sh(0) = 9990
        Ih(0) = 10
        Sv(0) = 3
        Iv(0) = 2
        """;

    public const string TwoStrains = """
        S' = mu - (b1*I1 + b2*I2 + mu)*S
        I1' = b1*S*I1 - (g + mu)*I1 - s*b2*I1*I2
        I2' = b2*S*I2 - (g2 + mu)*I2 + s*b2*I1*I2
        infected I1, I2
        new I1 = b1*S*I1
        new I2 = b2*S*I2
        b1 = 2
        b2 = 1
        g = 0.4
        g2 = 0.4
        mu = 0.1
        s = 0
        """;

    // Two patches in shares of their own sizes, so the weights of the conserved total move with n.
    public const string Patches = """
        S1' = m*(S2 - S1) - beta*S1*I + gamma*I
        S2' = m*(S1 - S2)/n + q*(S1 - S2)^3/n
        I' = beta*S1*I - gamma*I
        infected I
        new I = beta*S1*I
        m = 0.2
        n = 3
        q = 0
        beta = 2
        gamma = 0.5
        S1(0) = 0.9
        S2(0) = 0.2
        """;

    public static ModelAnalysis Analyze(string model, params (string Name, double Value)[] set) =>
        ModelAnalysis.Of(Load(model), set.ToDictionary());

    public static Model Load(string model) => model.Contains('\n') ? Model.Parse(model) : Model.Load(model);

    public static ParameterEffect Effect(this ModelAnalysis analysis, string name) =>
        analysis.Parameters.Single(p => p.Name == name);

    /// <summary>One output as a study would compute it, at each row of values for the varied inputs.</summary>
    public static (double Value, Failure Failure)[] Sweep(
        string model, string output, string[] varied, double[][] rows, int lanes = 4)
    {
        var family = new ModelFamily(Load(model), new Dictionary<string, double>(), varied);
        MeasureColumn[] columns = [new(new OutputBinder(family.Model).Bind("x", output).SoleMeasure, 0)];
        IMeasureProgram program =
            EquilibriumMeasures.Handles(columns[0].Measure.Kind) ? new EquilibriumMeasures(family, columns, lanes)
            : BifurcationMeasures.Handles(columns[0].Measure.Kind) ? new BifurcationMeasures(family, columns, lanes)
            : new ReproductionMeasures(family, columns, lanes);
        var block = new ScenarioBlock(varied.Length, 1, rows.Length);
        block.Reset(rows.Length);
        for (var input = 0; input < varied.Length; input++)
        {
            rows.Select(row => row[input]).ToArray().CopyTo(block.Input(input));
        }

        program.CreateMeasurer().Measure(block, CancellationToken.None);
        return [.. block.Result(0).ToArray().Zip(block.Failures(0).ToArray())];
    }

    /// <summary>Seeded rows, each value log-uniform between its bounds.</summary>
    public static double[][] Draws(int count, params (double Low, double High)[] ranges)
    {
        var random = new Random(count);
        double[] Row() => [.. ranges.Select(r => r.Low * Math.Pow(r.High / r.Low, random.NextDouble()))];
        return [.. Enumerable.Range(0, count).Select(_ => Row())];
    }
}
