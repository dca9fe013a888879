using System.Text.Json;

namespace Sweep.Cli.Tests;

public sealed class ConvertCommandTests
{
    [Fact]
    public void A_model_keeps_its_R0_through_SBML_and_back_with_the_values_that_were_set()
    {
        using var folder = new ScratchFolder();
        var source = folder.Write("m.model", "S -> I: beta*S*I\nI -> R: gamma*I\nbeta = 1\ngamma = 1/4\nS(0) = 2");
        var sbml = folder.PathOf("out/m.xml");

        var export = InProcess.Run("convert", source, "--to", "sbml", "--set", "beta=3", "--out", sbml);
        var back = folder.Write("back.model", InProcess.Run("convert", sbml, "--to", "model").Out);

        Assert.Contains("new I = beta*S*I", export.Error, StringComparison.Ordinal);
        Assert.All([sbml, back], path => Assert.Equal(
            24, JsonDocument.Parse(
                InProcess.Run("analyze", path, "--json").Out).RootElement.GetProperty("R0").GetDouble(), 1e-9));
    }

    [Fact]
    public void A_model_that_is_written_to_another_folder_states_what_was_inferred_and_finds_its_tables()
    {
        using var folder = new ScratchFolder();
        folder.Write("b.csv", "1\n2");
        var source = folder.Write(
            "m.model", "index i = a, b\nS[i] -> I[i]: b[i]*S[i]*sum(I)\nI[i] -> : I[i]\nb[i] = table('b.csv')");

        InProcess.Run("convert", source, "--to", "model", "--out", folder.PathOf("out/m.model"));

        var written = Models.Model.Load(folder.PathOf("out/m.model"));
        Assert.Equal((true, null, 2), (written.HasInfection, written.Inference, written.Parameters[1].Value));
    }

    [Fact]
    public void The_file_that_is_read_is_never_replaced()
    {
        using var folder = new ScratchFolder();
        var source = folder.Write("m.model", "x' = -x");

        var result = InProcess.Run("convert", source, "--to", "sbml", "--out", source);

        Assert.Contains("would replace", result.Error, StringComparison.Ordinal);
        Assert.Equal("x' = -x", File.ReadAllText(source));
    }
}
