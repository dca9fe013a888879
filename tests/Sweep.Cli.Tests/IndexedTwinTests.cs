using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Sweep.Cli.Tests;

/// <summary>
/// A model with indices, flows and a table gives what the same model does with every equation typed out.
/// </summary>
public sealed partial class IndexedTwinTests : IDisposable
{
    private const string Common = """

        beta = 0.1 in [0, 2]
        gamma = 0.1
        r = 0.19 in [0, 1]
        K = 0.002
        mu = 0.01
        day = 30
        """;

    private const string Indexed = """
        index i, j = a, b, c
        -> S[i]: mu*N[i]
        S[i] -> I[i]: beta*S[i]*sum(j, C[i, j]*I[j]/N[j])
        I[i] -> : (gamma + mu)*I[i] + r*I[i]/(1 + I[i]/K)
        S[i] -> : mu*S[i]
        infected I
        N[i] = [0.2, 0.5, 0.3]
        C[i, j] = table("contacts.csv")
        I[i](0) = 0
        I[b](0) = 0.05
        S[i](0) = N[i] - I[i](0)
        """ + Common;

    private const string Expanded = """
        in_a = beta*S_a*(C_a_a*I_a/N_a + C_a_b*I_b/N_b + C_a_c*I_c/N_c)
        in_b = beta*S_b*(C_b_a*I_a/N_a + C_b_b*I_b/N_b + C_b_c*I_c/N_c)
        in_c = beta*S_c*(C_c_a*I_a/N_a + C_c_b*I_b/N_b + C_c_c*I_c/N_c)
        dS_a/dt = mu*N_a - in_a - mu*S_a
        dS_b/dt = mu*N_b - in_b - mu*S_b
        dS_c/dt = mu*N_c - in_c - mu*S_c
        dI_a/dt = in_a - (gamma + mu)*I_a - r*I_a/(1 + I_a/K)
        dI_b/dt = in_b - (gamma + mu)*I_b - r*I_b/(1 + I_b/K)
        dI_c/dt = in_c - (gamma + mu)*I_c - r*I_c/(1 + I_c/K)
        infected I_a, I_b, I_c
        new I_a = in_a
        new I_b = in_b
        new I_c = in_c
        N_a = 0.2
        N_b = 0.5
        N_c = 0.3
        C_a_a = 1.1
        C_a_b = 1.5
        C_a_c = 0.4
        C_b_a = 0.6
        C_b_b = 1.3
        C_b_c = 0.7
        C_c_a = 0.3
        C_c_b = 1.2
        C_c_c = 0.9
        I_b(0) = 0.05
        S_a(0) = N_a
        S_b(0) = N_b - I_b(0)
        S_c(0) = N_c
        """ + Common;

    private readonly ScratchFolder folder = new();

    public IndexedTwinTests()
    {
        // The rows are out of order, so that they must be matched by label.
        folder.Write("contacts.csv", ",a,b,c\nc,0.3,1.2,0.9\na,1.1,1.5,0.4\nb,0.6,1.3,0.7\n");
        folder.Write("indexed.model", Indexed);
        folder.Write("expanded.model", Expanded);
    }

    [Fact]
    public void Analyze_agrees()
    {
        var (indexed, expanded) = Both(model => ["analyze", model, "--set", "N[c]=0.35", "--json"]);
        Assert.Equal(3, JsonNode.Parse(expanded)["equilibria"].AsArray().Count);
        AssertSameJson(
            expanded,
            indexed,
            "R0",
            "elasticities",
            "thresholds",
            "parameters",
            "infected",
            "F",
            "V",
            "K",
            "equilibria");
    }

    [Theory]
    [InlineData("beta")]
    [InlineData("C[b,b]")]
    public void Bifurcate_agrees(string parameter)
    {
        var (indexed, expanded) = Both(model => ["bifurcate", model, "--param", parameter, "--json"]);
        Assert.Equal("backward", (string)JsonNode.Parse(expanded)["direction"]);
        AssertSameJson(expanded, indexed, "threshold", "direction", "a", "b", "R0c", "complete", "points");
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("stiff")]
    public void Simulate_agrees_through_an_event(string method)
    {
        folder.Write("indexed.model", Indexed + "\nat day: S[i] = S[i]/2");
        folder.Write("expanded.model", Expanded + "\nat day: S_a = S_a/2, S_b = S_b/2, S_c = S_c/2");
        var (indexed, expanded) = Both(model =>
            ["simulate", model, "--until", "40", "--every", "4", "--method", method]);
        AssertSameTable(expanded, indexed);
    }

    [Fact]
    public void Run_agrees()
    {
        const string study = """
            until = 50
            [grid]
            beta = [0.05, 0.1, 0.2]
            "N[a]" = [0.1, 0.2]
            [outputs]
            R0 = "R0"
            R0c = "R0c(beta)"
            e = "elasticity(C[a,b])"
            level = "endemic(I[c])"
            outcome = "outcome()"
            top = "peak(I[a] + I[b])"
            Rt = "at(Rt, 10)"
            """;
        Both(model => ["run", Study(model, study), "--out", model + ".run", "--no-report"]);
        AssertSameTable(Read("expanded.model.run/results.csv"), Flattened(Read("indexed.model.run/results.csv")));
    }

    [Fact]
    public void Fit_agrees()
    {
        folder.Write("seen.csv", "day,seen\n5,0.052\n10,0.061\n15,0.058\n20,0.047\n25,0.041\n30,0.027\n");
        const string study = """
            data = { file = "seen.csv", time = "day" }
            search = { starts = 8 }
            [fit]
            "C[b,b]" = { from = 0.1, to = 5 }
            [observe]
            seen = "normal(I[b], 0.01)"
            """;
        Both(model => ["fit", Study(model, study), "--out", model + ".fit", "--no-report"]);
        AssertSameJson(
            Read("expanded.model.fit/fit.json"), Flattened(Read("indexed.model.fit/fit.json")), "loglik", "estimates");
    }

    [Theory]
    [InlineData("model")]
    [InlineData("sbml")]
    public void Convert_agrees(string form)
    {
        Both(model => ["convert", model, "--to", form, "--out", model + ".converted"]);
        var (indexed, expanded) = Both(model => ["simulate", model + ".converted", "--until", "40", "--every", "4"]);
        AssertSameTable(expanded, indexed);
    }

    public void Dispose() => folder.Dispose();

    /// <summary>Renames each element as the expanded model names it: <c>C[a,b]</c> becomes <c>C_a_b</c>.</summary>
    private static string Flattened(string text) =>
        Element().Replace(text, match => "_" + match.Groups[1].Value.Replace(',', '_'));

    private static void AssertSameJson(string expected, string actual, params string[] keys) =>
        Assert.All(keys, key => AssertSame(JsonNode.Parse(expected)[key], JsonNode.Parse(actual)[key]));

    private static void AssertSame(JsonNode expected, JsonNode actual)
    {
        switch (expected)
        {
            case JsonObject members:
                Assert.Equal(
                    members.Select(pair => pair.Key).Order(), actual.AsObject().Select(pair => pair.Key).Order());
                Assert.All(members, pair => AssertSame(pair.Value, actual[pair.Key]));
                break;
            case JsonArray items:
                Assert.Equal(items.Count, actual.AsArray().Count);
                Assert.All(items, (item, i) => AssertSame(item, actual[i]));
                break;
            default:
                AssertSameCell(expected?.ToString(), actual?.ToString());
                break;
        }
    }

    private static void AssertSameTable(string expected, string actual)
    {
        var cells = expected.Split(',', '\n');
        Assert.InRange(cells.Length, 50, 500);
        Assert.Equal(cells.Length, actual.Split(',', '\n').Length);
        Assert.All(cells.Zip(actual.Split(',', '\n')), pair => AssertSameCell(pair.First, pair.Second));
    }

    private static void AssertSameCell(string expected, string actual)
    {
        if (double.TryParse(expected, CultureInfo.InvariantCulture, out var number))
        {
            Near.Relative(number, double.Parse(actual, CultureInfo.InvariantCulture), 1e-6, plusAbsolute: 1e-12);
        }
        else
        {
            Assert.Equal(expected, actual);
        }
    }

    [GeneratedRegex(@"\[([abc](?:,[abc])?)\]")]
    private static partial Regex Element();

    private string Read(string name) => File.ReadAllText(folder.PathOf(name));

    private static string Study(string model, string text)
    {
        var study = $"model = '{Path.GetFileName(model)}'\n{text}";
        File.WriteAllText(
            model + ".toml", model.EndsWith("expanded.model", StringComparison.Ordinal) ? Flattened(study) : study);
        return model + ".toml";
    }

    /// <summary>What a command prints for each model, under the expanded one's names.</summary>
    private (string Indexed, string Expanded) Both(Func<string, string[]> command) => (
        Flattened(InProcess.Run(command(folder.PathOf("indexed.model"))).Expect(0).Out),
        InProcess.Run([.. command(folder.PathOf("expanded.model")).Select(Flattened)]).Expect(0).Out);
}
