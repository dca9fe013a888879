using System.Text.Json;

namespace Sweep.Cli.Tests;

public class BifurcateCommandTests
{
    [Fact]
    public void Json_has_the_promised_keys()
    {
        using var json = JsonDocument.Parse(
            InProcess.Run("bifurcate", "sisv", "--param", "beta", "--from", "2", "--to", "5", "--json").Expect(0).Out);

        var root = json.RootElement;
        Assert.Equal(
            ("beta", "backward"),
            (root.GetProperty("parameter").GetString(), root.GetProperty("direction").GetString()));
        Assert.Equal(
            [4.04, 13.2815, 0.25, 0.695994],
            new[] { "threshold", "a", "b", "R0c" }.Select(key => Math.Round(root.GetProperty(key).GetDouble(), 6)));
        Assert.Equal(
            ["transcritical", "fold"],
            root.GetProperty("points").EnumerateArray().Select(point => point.GetProperty("kind").GetString()));
        Near.Relative(
            0.24927248398, root.GetProperty("points")[1].GetProperty("state").GetProperty("I").GetDouble(), 1e-9);
        Assert.Equal(
            ["disease-free", "endemic"],
            root.GetProperty("branches").EnumerateArray().Select(branch => branch.GetProperty("kind").GetString()));
        var end = root.GetProperty("branches")[1].GetProperty("points").EnumerateArray().Last();
        Assert.Equal((5, true), (end.GetProperty("parameter").GetDouble(), end.GetProperty("stable").GetBoolean()));
        Near.Relative(5 / 4.04, end.GetProperty("R0").GetDouble(), 1e-12);
    }

    [Fact]
    public void Text_lists_each_stretch_with_its_stability()
    {
        var text = InProcess.Run("bifurcate", "sisv", "--param", "beta", "--from", "2", "--to", "5").Expect(0).Out;

        Assert.Matches(@"fold +2\.811817431 +0\.6959944136", text);
        Assert.Matches(@"endemic +unstable +4\.04 to 2\.81182 .*\n +endemic +stable +2\.81182 to 5 ", text);
    }

    [Fact]
    public void Out_adds_a_report()
    {
        using var scratch = new ScratchFolder();

        InProcess.Run("bifurcate", "sveiqmr-capacity", "--param", "xi", "--set", "beta=0.8", "--out", scratch.Root)
            .Expect(0);

        Assert.Contains("0.789", File.ReadAllText(scratch.PathOf("report.html")), StringComparison.Ordinal);
    }

    /// <summary>The points are those at which the model's trace and determinant vanish, worked out apart.</summary>
    [Fact]
    public void With_a_second_parameter_it_gives_curves_points_and_a_figure()
    {
        using var scratch = new ScratchFolder();
        string[] line =
        [
            "bifurcate", Repository.Example("clinic.model"), "--param", "beta", "--from", "0.1", "--to", "0.5",
            "--with", "r", "--with-from", "0", "--with-to", "0.5",
        ];

        var root = JsonDocument.Parse(
            InProcess.Run([.. line, "--json", "--out", scratch.Root]).Expect(0).Out).RootElement;

        var points = root.GetProperty("points")
            .EnumerateArray()
            .ToDictionary(point => point.GetProperty("kind").GetString());
        Near.Relative(
            0.11253272273733561, points["degenerate-transcritical"].GetProperty("parameter").GetDouble(), 1e-6);
        Near.Relative(0.06412148499807775, points["bogdanov-takens"].GetProperty("with").GetDouble(), 1e-6);
        var curves = root.GetProperty("curves")
            .EnumerateArray()
            .ToLookup(curve => curve.GetProperty("kind").GetString());
        Assert.Equal(["fold", "hopf", "threshold"], curves.Select(kind => kind.Key).Order(StringComparer.Ordinal));
        Assert.All(curves["threshold"].Single().GetProperty("points").EnumerateArray(), point =>
            Near.Relative(
                0.11 + point.GetProperty("with").GetDouble(), point.GetProperty("parameter").GetDouble(), 1e-8));

        // The endemic region is the triangle under r = beta - 0.11.
        Near.Absolute(
            0.39 * 0.39 / 2 / (0.4 * 0.5), root.GetProperty("shares").GetProperty("endemic").GetDouble(), 0.005);
        var figure = File.ReadAllText(scratch.PathOf("figures/bifurcation-plane.svg"));
        Assert.All([">BT<", ">DT<", ">bistable<", ">fold<", ">Hopf, unstable cycles<"], text =>
            Assert.Contains(text, figure));
    }

    [Fact]
    public void A_Hopf_point_says_whether_its_cycles_are_stable()
    {
        string[] line = ["bifurcate", Repository.Example("clinic.model"), "--param", "beta"];

        var points =
            JsonDocument.Parse(InProcess.Run([.. line, "--json"]).Expect(0).Out).RootElement.GetProperty("points");

        var hopf = points.EnumerateArray().Single(point => point.GetProperty("kind").GetString() == "hopf");
        Assert.Equal(
            ("unstable", true), (hopf.GetProperty("cycles").GetString(), hopf.GetProperty("lyapunov").GetDouble() > 0));
        Assert.Contains(
            "The cycles are born unstable (subcritical;", InProcess.Run(line).Out, StringComparison.Ordinal);
    }

    [Fact]
    public void A_lost_branch_gives_no_R0c_and_could_not_finish()
    {
        using var scratch = new ScratchFolder();
        var model = scratch.Write(
            "jump.model", "c = b*if(I < 0.1, 1, 5)*(1 - I)*I\nI' = c - I\ninfected I\nnew I = c\nb = 0.5\n");

        var result = InProcess.Run("bifurcate", model, "--param", "b", "--json").Expect(1);

        Assert.Contains("\"R0c\": null", result.Out, StringComparison.Ordinal);
        Assert.Contains("A rate jumps at the switch I < 0.1", result.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("sisv --param bta", "did you mean 'beta'")]
    [InlineData("sisv --param I", "is a state")]
    [InlineData("sisv --param sigma --to 2", "outside its range")]
    [InlineData("sisv --param beta --from 3 --to 2", "must be less than")]
    [InlineData("sisv --param sigma --from 1", "is empty")]
    [InlineData("sisv --param beta --with-to 1", "add --with Q")]
    [InlineData("sisv --param beta --with ph", "did you mean 'phi'")]
    [InlineData("sisv --param beta --with sigma --with-to 2", "outside its range")]
    [InlineData("sisv", "--param")]
    public void Bad_input_is_refused(string arguments, string message) =>
        Assert.Contains(
            message, InProcess.Run(["bifurcate", .. arguments.Split(' ')]).Expect(2).Error, StringComparison.Ordinal);
}
