using System.Text.Json;

namespace Sweep.Cli.Tests.Analyses;

public class AnalyzeCommandTests
{
    [Fact]
    public void Json_has_the_documented_keys_and_equilibria_by_rising_prevalence()
    {
        var json = Json("sisv");

        Assert.Equal(
            "model R0 R0_undefined R0_parts elasticities thresholds parameters infected inferred F V K "
                + "equilibria formulas depends_on_time periodic notes warnings",
            string.Join(' ', json.EnumerateObject().Select(member => member.Name)));
        Near.Relative(0.74257425743, json.GetProperty("R0_parts").GetProperty("I").GetDouble(), 1e-10);
        Near.Relative(4.04, json.GetProperty("thresholds").GetProperty("beta").GetDouble(), 1e-12);
        var equilibria = json.GetProperty("equilibria").EnumerateArray().ToList();
        Assert.Equal(
            ["disease-free stable", "endemic unstable", "endemic stable"],
            equilibria.Select(e => $"{e.GetProperty("kind")} {e.GetProperty("stability")}"));
        Near.Relative(0.077356898869, equilibria[1].GetProperty("eigenvalues")[0][0].GetDouble(), 1e-9);
        Near.Relative((0.59 * 0.089) - 0.000832, equilibria[0].GetProperty("hurwitz")[1].GetDouble(), 1e-12);
    }

    [Fact]
    public void Tables_give_R0_its_parts_the_matrices_and_each_equilibrium()
    {
        var result = InProcess.Run("analyze", "seihcrd").Expect(0);

        Assert.All(
            [
                "R0 = 1.3286004",
                "from H  0.9612735141",
                "next-generation matrix",
                "-1.105079262",
                "0.3150686992",
                "Equilibrium 2 of 2: endemic, stable",
            ],
            text => Assert.Contains(text, result.Out));
        Assert.Empty(result.Error);
    }

    [Fact]
    public void The_formulas_can_be_pasted_into_the_model_and_give_its_numbers()
    {
        using var folder = new ScratchFolder();
        var json = Json("seihcrd");
        var formulas = json.GetProperty("formulas");
        var where = formulas.GetProperty("where").EnumerateObject().Select(pair => $"{pair.Name} = {pair.Value}");
        folder.Write("pasted.model", string.Join('\n', where.Prepend(InProcess.Run("models", "seihcrd").Out)));
        var study = folder.Write("pasted.toml", $"""
            model = "pasted.model"
            outputs.r = "{formulas.GetProperty("R0")}"
            outputs.s = "{formulas.GetProperty("disease_free").GetProperty("S")}"
            outputs.e = "{formulas.GetProperty("elasticities").GetProperty("omega")}"
            """);

        var printed = InProcess.Run("run", study, "--out", folder.PathOf("run"), "--no-report").Expect(0).Out;

        Assert.All(["r is 1.329.", "s is 270,200,000.", "e is -0.6568."], text => Assert.Contains(text, printed));
        Assert.Contains($"  R0 = {formulas.GetProperty("R0")}\n", InProcess.Run("analyze", "seihcrd").Out);
    }

    [Fact]
    public void What_was_inferred_is_printed_and_infected_states_can_be_given_instead()
    {
        using var folder = new ScratchFolder();
        var path = folder.Write("bare.model", "S -> E: b*S*I\nE -> I: E\nI -> S: I/2\nb = 3\nS(0) = 1");

        var inferred = InProcess.Run("analyze", path).Expect(0);
        var stated = InProcess.Run("analyze", path, "--infected", "E, I").Expect(0);

        Assert.Contains("  infected E, I\n  new E = b*S*I\n", inferred.Error.ReplaceLineEndings("\n"));
        Assert.DoesNotContain("infected E, I", stated.Error);
        Assert.All([inferred, stated], result => Assert.Contains("R0 = 6\n", result.Out.ReplaceLineEndings("\n")));
        Assert.Contains("--infected", InProcess.Run("analyze", path, "--infected", "E,X").Expect(2).Error);
        Assert.Contains("is missing", InProcess.Run("analyze", path, "--infected", "E,").Expect(2).Error);
    }

    [Fact]
    public void An_undefined_R0_is_an_answer_with_a_reason_and_no_number()
    {
        var json = Json("ssmir", "--set", "p=0.9");

        Assert.All(["R0", "R0_parts", "K"], key => Assert.Equal(JsonValueKind.Null, json.GetProperty(key).ValueKind));
        Assert.Contains("no disease-free state", json.GetProperty("R0_undefined").GetString());
        Assert.Contains(
            "R0 is undefined: there is no disease-free state", InProcess.Run("analyze", "ssmir", "--set", "p=0.9").Out);
    }

    [Fact]
    public void A_search_that_does_not_converge_says_so_and_could_not_finish()
    {
        using var folder = new ScratchFolder();
        var rumour = "S' = -S*A - S*I\nA' = S*A - 0.3*A\nI' = S*I - I\ninfected I\nnew I = S*I\nS(0) = 1\nA(0) = 0.01";

        Assert.Contains(
            "did not converge", InProcess.Run("analyze", folder.Write("rumour.model", rumour)).Expect(1).Out);
    }

    [Fact]
    public void Warnings_go_to_standard_error_with_file_and_line()
    {
        using var folder = new ScratchFolder();
        var path = folder.Write(
            "slip.model", "I' = b*(1 - I)*I - I\ninfected I\nnew I = b*(1 - I)*I\nb = 2\nspare = 1\n");

        var result = InProcess.Run("analyze", path, "--json").Expect(0);

        Assert.Contains($"warning: {path}:5:1: the parameter 'spare' is unused", result.Error);
        Assert.Equal(
            5, JsonDocument.Parse(result.Out).RootElement.GetProperty("warnings")[0].GetProperty("line").GetInt32());
    }

    [Fact]
    public void Determinants_beyond_a_double_are_null_with_their_value_as_text()
    {
        using var folder = new ScratchFolder();

        var endemic = Json(folder.Write("ages.model", TestModels.AgeStructured())).GetProperty("equilibria")[1];

        Assert.Equal(JsonValueKind.Null, endemic.GetProperty("hurwitz")[63].ValueKind);
        Assert.Matches(@"^\d\.\d+e-\d{4}$", endemic.GetProperty("hurwitz_text")[63].GetString());
    }

    [Fact]
    public void Out_adds_a_report()
    {
        using var folder = new ScratchFolder();

        InProcess.Run("analyze", "sir", "--out", folder.PathOf("out")).Expect(0);

        Assert.Contains("0.0513", File.ReadAllText(folder.PathOf("out/report.html")));
    }

    [Theory]
    [InlineData("eta=2", "outside its range")]
    [InlineData("etta=0.5", "did you mean 'eta'")]
    public void A_bad_value_is_refused(string assignment, string message) =>
        Assert.Contains(message, InProcess.Run("analyze", "seihcrd", "--set", assignment).Expect(2).Error);

    private static JsonElement Json(params string[] arguments) =>
        JsonDocument.Parse(InProcess.Run(["analyze", .. arguments, "--json"]).Expect(0).Out).RootElement;
}
