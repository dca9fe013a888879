namespace Sweep.Models.Tests.Language;

public sealed class ManualModelTests
{
    [Theory]
    [InlineData("indices.md", new[] { 9, 6 })]
    [InlineData("events.md", new[] { 3, 3 })]
    public void The_models_of_the_manual_are_read_without_a_warning_and_have_an_R0(string page, int[] states)
    {
        var text = File.ReadAllText(Path.Combine(Repository.Root, "docs", page));

        var models = text.Split("```model\n").Skip(1).Select(rest => Model.Parse(rest.Split("```")[0])).ToList();

        Assert.Equal(states, models.Select(model => model.States.Count));
        Assert.All(models, model => Assert.Equal((true, 0), (model.HasInfection, model.Warnings.Count)));
    }
}
