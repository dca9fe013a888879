using System.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Tests.Language;

public sealed class StatementTests
{
    [Fact]
    public void A_built_in_model_has_its_states_parameters_and_infection()
    {
        var model = Model.Load("seihcrd");

        Assert.Equal(8, Model.BuiltInNames.Select(Model.Load).Count(m => m.HasInfection));
        Assert.Equal("SEIHCRD", string.Concat(model.States.Select(s => s.Name)));
        Assert.Equal("EIHC", string.Concat(model.States.Where(s => s.IsInfected).Select(s => s.Name)));
        Assert.Equal("D", model.States.Single(s => s.IsTally).Name);
        Assert.Equal(new Parameter("eta", 0.09, 0, 1, "effect of distancing"), model.Parameters[0]);
        Assert.Equal(2.7e8, model.States[0].Initial.Value);
        Assert.EndsWith(
            "Time in days.\nN is held constant, as in the thesis's analysis.",
            model.Description,
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("dS/dt")]
    [InlineData("dS / dt")]
    [InlineData("d S/d t")]
    [InlineData("dS(t)/dt")]
    [InlineData("d(S)/dt")]
    [InlineData("d/dt S")]
    [InlineData("dS dt")]
    [InlineData("dS\ndt")]
    [InlineData("p = 1,\ndS(t)\ndt\n")]
    [InlineData("S'")]
    [InlineData("S′(t)")]
    [InlineData("S’")]
    [InlineData("𝑑𝑆⁄𝑑𝑡")]
    public void An_equation_may_be_written_as_papers_print_it(string left)
    {
        var state = Model.Parse(left + " = -S").States.Single();

        Assert.Equal(("S", -Expr.Variable("S")), (state.Name, state.Rate));
    }

    [Theory]
    [InlineData("p = 1/4", 0.25, 0, double.PositiveInfinity)]
    [InlineData("p = -2", -2, double.NegativeInfinity, double.PositiveInfinity)]
    [InlineData("p = sqrt(4) in [-1, 2^2]", 2, -1, 4)]
    [InlineData("p = 0\n  in [-inf, 1]", 0, double.NegativeInfinity, 1)]
    [InlineData("p = 2*10-5 + 2 × 10 − 5 + 2 × 100 + 2*108 + sqrt (4)", 448, 0, double.PositiveInfinity)]
    [InlineData("p = 2 × 10³ ∈ [1, ∞)", 2000, 1, double.PositiveInfinity)]
    public void A_parameter_has_a_value_and_a_range(string line, double value, double minimum, double maximum) =>
        Assert.Equal(
            new Parameter("p", value, minimum, maximum, "a rate"),
            Model.Parse($"x' = p\n{line} # a rate").Parameters.Single());

    [Fact]
    public void Styled_letters_are_the_same_names_as_plain_ones() =>
        Assert.Equal(
            ["β1", "μ_h", "efficacy"],
            Model.Parse("x' = 𝛽₁*\u00B5_ℎ*eﬃcacy\nβ1 = 1\nμ_h = 1\nefficacy = 1").Parameters.Select(p => p.Name));

    [Theory]
    [InlineData("S' = -S*I\nI' = S*I - I\nR' = I", "R")]
    [InlineData("S' = -S*I\nI' = S*I - I\nR' = I - R", "")]
    [InlineData("S' = -S*I/N\nI' = S*I/N - I\nR' = I\nN = S + I + R", "")]
    [InlineData("I' = -I\nD' = I\nY' = D\nZ' = Y + D", "DYZ")]
    [InlineData("I' = -I\nR' = I - R\nD' = R", "D")]
    [InlineData("I' = -I\nA' = B\nB' = -A", "")]
    [InlineData("I' = -I\nC' = I\nD' = C\ninfected I, C", "D")]
    [InlineData("I' = -I\nC' = I\ninfected I\nnew I = C*I", "")]
    [InlineData("I' = -I\nD' = I\nunused = D", "D")]
    public void Tallies_are_the_states_that_never_act_back(string text, string tallies) =>
        Assert.Equal(tallies, string.Concat(Model.Parse(text).States.Where(s => s.IsTally).Select(s => s.Name)));

    [Fact]
    public void An_initial_value_may_use_others_and_follows_them()
    {
        var model = Model.Parse(
            "S' = -S\nE' = -E\nI' = -I\nS(0) = N - seeds\nseeds = E(0) + I(0)\nE(0) = 2*I(0)\nN = 9");

        Assert.Equal(["I", "E", "S"], model.InitialOrder.Select(s => s.Name));
        Assert.Equal(Expr.Variable("N") - (Expr.Variable("E(0)") + Expr.Variable("I(0)")), model.States[0].Initial);
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1252", false)]
    public void A_file_from_Notepad_reads_the_same_in_any_encoding(string name, bool isMarked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        var bytes = encoding.GetBytes((isMarked ? "\uFEFF" : "") + "# Modèle\r\nx’ = –µ×x\r\nµ = 2 # décès\r\n");

        var model = new ModelFile("m.model", bytes).Parse();

        Assert.Equal(
            ("m", "Modèle", "μ", "décès"),
            (model.Name, model.Description, model.Parameters[0].Name, model.Parameters[0].Description));
    }

    [Fact]
    public void One_stray_byte_does_not_spoil_a_UTF8_file() =>
        Assert.Equal(
            new Parameter("β", 2, 0, double.PositiveInfinity, "é"), new ModelFile(
                "m.model", [.. "x' = -β*x\nβ = 2 # "u8, 0xE9]).Parse().Parameters[0]);

    [Fact]
    public void The_first_line_can_name_the_code_page()
    {
        var bytes = CodePagesEncodingProvider.Instance.GetEncoding(1253).GetBytes(
            "# encoding: windows-1253\n# Decay\nx' = -β*x\nβ = 2");

        var model = new ModelFile("m.model", bytes).Parse();

        Assert.Equal(("β", "Decay"), (model.Parameters[0].Name, model.Description));
    }
}
