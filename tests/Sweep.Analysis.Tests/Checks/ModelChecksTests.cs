using Sweep.Analysis.Checks;
using Sweep.Analysis.Tests.Reproduction;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Checks;

public class ModelChecksTests
{
    private const string Sound = """
        S' = Lambda - beta*S*I - mu*S
        E' = beta*S*I - (sigma + mu)*E
        I' = sigma*E - (gamma + mu)*I
        R' = gamma*I - mu*R
        infected E, I
        new E = beta*S*I
        Lambda = 10
        beta = 1e-3
        sigma = 0.2
        gamma = 0.1
        mu = 0.01
        """;

    [Theory]
    [InlineData("beta*S*I")]
    [InlineData("beta*S*I/(S + I)")]
    public void A_closed_model_without_initial_values_is_said_to_be_empty(string incidence)
    {
        var analysis = Invented.Analyze($"S' = -f\nI' = f - I\nf = {incidence}\nbeta = 2\ninfected I\nnew I = f");

        Assert.Contains("nobody to infect", Assert.Single(analysis.Warnings).Message);
    }

    public static TheoryData<string> SoundModels() =>
    [
        .. Model.BuiltInNames,
        Sound,
        Invented.ClosedSir,
        Invented.ClosedSeirs,
        Invented.LogisticVectors,
        Invented.TwoStrains,
        Invented.Patches,
        "E' = b*(N - E - I - R)*I/N - E\nI' = E - I\nR' = I - 0.1*R\n"
            + "infected E, I\nnew E = b*I*(N - R - I - E)/N\nb = 2\nN = 1000",
        "S' = 0.1*(1 - S - I) - b*S*I\nI' = (b*S - 1)*I\ninfected I\nnew I = b*S*I\nb = 2",
        "N = S + I\nS' = N - N^2/50 - S*I\nI' = S*I - I\ninfected I\nnew I = S*I\nS(0) = 1",
        "S' = 1 - S - f - (1 - p)*I + I\nI' = f - (1 - p)*I - I\nf = (1 + 0.3*cos(t))*S*I/(1 + I)\n"
            + "infected I\nnew I = f + p*I\np = 0.2",
        "S' = 1 - S - S*I\nI' = 0.3*S*I + 0.7*S*I - min(I, 0.1) - I\n"
            + "infected I\nnew I = S*I\nbeds = share*I\nshare = 0.1",
    ];

    [Theory]
    [MemberData(nameof(SoundModels))]
    public void A_sound_model_has_no_warning(string model) => Assert.Empty(Warnings(model));

    [Theory]
    [InlineData("gamma*I - mu*R", "gamma*I - mu*S", 4, "its rate can be negative when R is 0 and S is not")]
    [InlineData("gamma*I - mu*R", "-gamma*I - mu*R", 4, "drive R below zero")]
    [InlineData("gamma*I - mu*R", "gamma*I - mu*R - 1e-9", 4, "drive R below zero")]
    [InlineData("gamma*I - mu*R", "gamma*I - mu*R - if(t > 50, 2, 0)", 4, "drive R below zero")]
    [InlineData("Lambda - beta*S*I", "Lambda - beta*I", 1, "drive S below zero")]
    [InlineData("Lambda - beta*S*I", "Lambda - beta*E*I", 1, "drive S below zero")]
    [InlineData("(gamma + mu)*I", "(gamma + mu)*R", 3, "drive I below zero")]
    [InlineData("new E = beta*S*I", "new E = beta*S*E", 6, "not part of its equation on line 2")]
    [InlineData("new E = beta*S*I", "new E = 2*beta*S*I", 6, "not part of its equation")]
    [InlineData("new E = beta*S*I", "new E = beta*S*I/(S + I)", 6, "not part of its equation")]
    [InlineData("new E = beta*S*I", "new I = beta*S*I", 6, "not part of its equation on line 3")]
    [InlineData("new E = beta*S*I", "new E = beta*S*I - sigma*E", 6, "F has a negative entry")]
    [InlineData("sigma*E - (gamma", "-sigma*E - (gamma", 3, "apart from new infections, a rise in E lowers I")]
    [InlineData("sigma*E - (gamma", "sigma*E + (gamma", 3, "V is not an M-matrix: I grows")]
    [InlineData(" - (gamma + mu)*I", "", 3, "V is singular")]
    [InlineData("gamma*I - mu*R", "gamma*I + mu*R", 4, "unstable even without infection: R")]
    [InlineData("I - mu*S", "I + mu*S", 1, "S never settles")]
    [InlineData("mu = 0.01", "mu = 0.01\ndfe I = 1", 12, "its disease-free value is 0")]
    [InlineData("mu = 0.01", "mu = 0.01\ndelta = 3", 12, "'delta' is unused")]
    public void A_slip_is_reported_on_its_line(string right, string wrong, int line, string message) =>
        Assert.Contains(
            Warnings(Sound.Replace(right, wrong, StringComparison.Ordinal)),
            warning => warning is { File: "model" } && warning.Line == line
                && warning.Message.Contains(message, StringComparison.Ordinal));

    [Fact]
    public void A_parameter_that_a_study_uses_is_not_unused() =>
        Assert.Empty(
            ModelChecks.Warnings(Model.Parse(Sound + "\ncost = 3"), new Dictionary<string, double>(), ["cost"]));

    private static IReadOnlyList<Diagnostic> Warnings(string model) =>
        ModelChecks.Warnings(Invented.Load(model), new Dictionary<string, double>());
}
