using Sweep.Analysis.Outputs;
using Sweep.Models;
using Sweep.Models.Outputs;

namespace Sweep.Explorer.Views;

/// <summary>The view that the page opens with: the study's own, as far as it has one.</summary>
internal static class StartingView
{
    /// <summary>In a larger model R0c and the threshold take long to compile, so they wait to be asked for.</summary>
    private const int MaxSmallStates = 32;

    /// <summary>A cell with draws or a periodic R0 is costly, so such a map starts coarser.</summary>
    private const int CostlyPoints = 101;

    public static View Of(Workspace workspace)
    {
        var subject = workspace.Subject;
        var axes = Axes(workspace);
        var draws = subject.Axes.Count > 0 && workspace.Uncertain.Count > 0 ? subject.Sampling!.Draws : 0;
        var own = workspace.Outputs.Texts.Where(text => !text.IsSuggested)
            .Select(text => workspace.OutputNamed(text.Name))
            .ToList();
        var branch = own.SelectMany(output => output.Measures).FirstOrDefault(measure =>
            measure.Kind is MeasureKind.CriticalR0 or MeasureKind.Regime or MeasureKind.Direction);
        var shown = own.Find(output => output.SoleMeasure?.Kind is MeasureKind.Outcome or MeasureKind.Regime)
            ?? own.Find(output => draws > 0 && output.IsCondition)
            ?? workspace.Study.Outputs[0];
        return new View(shown.Name, axes[0])
        {
            Y = axes.ElementAtOrDefault(1),
            Draws = (int)Math.Min(draws, ExplorerLimits.Draws),
            Points = draws > 0 || workspace.Model.Period is not null ? CostlyPoints : ExplorerLimits.DefaultPoints,
            Along = branch?.Input ?? workspace.Transmission ?? axes[0].Name,
            Critical = workspace.HasBranches && (branch is not null || IsSmall(workspace.Model)),
        };
    }

    private static bool IsSmall(Model model) => model.States.Count <= MaxSmallStates;

    private static List<InputRange> Axes(Workspace workspace)
    {
        var subject = workspace.Subject;
        var movable = workspace.Sliders.Where(slider => slider.Axis.From < slider.Axis.To)
            .ToDictionary(slider => slider.Name);
        var studied = subject.Axes.Where(axis => axis.Count > 1).OrderBy(axis => axis.IsTable)
            .SelectMany(axis => axis.Inputs)
            .Concat(subject.Axes.Count == 0 ? subject.Uncertain.Select(input => input.Name) : [])
            .Where(movable.ContainsKey)
            .Take(2)
            .Select(name => movable[name].Axis)
            .ToList();
        if (studied.Count > 0)
        {
            return studied;
        }

        string?[] guesses = [workspace.Transmission, ModelGuesses.Control(workspace.Model, workspace.Transmission)];
        var guessed = guesses.OfType<string>().Concat(movable.Keys).Distinct().Where(movable.ContainsKey)
            .Take(2)
            .Select(name => movable[name].Axis)
            .ToList();
        guessed[0] = ReachingThreshold(workspace, guessed[0]);
        return guessed;
    }

    /// <summary>Makes the axis of transmission hold the present value and the threshold, with as much again.</summary>
    private static InputRange ReachingThreshold(Workspace workspace, InputRange axis)
    {
        if (!workspace.HasBranches || !IsSmall(workspace.Model) || axis.Name != workspace.Transmission)
        {
            return axis;
        }

        var measure = new Measure(MeasureKind.Threshold) { Input = axis.Name };
        var program = new OutputProgram(workspace.Study.Family, [Output.Of(axis.Name, measure)], null, lanes: 1);
        var block = program.CreateBlock(1);
        block.Reset(1);
        program.CreateEvaluator().Evaluate(block, CancellationToken.None);
        if (block.Result(0)[0] is not (> 0 and var threshold))
        {
            return axis;
        }

        var slider = workspace.Sliders.First(slider => slider.Name == axis.Name);
        var end = Math.Min(slider.Input.Maximum, Slider.RoundUp(2 * Math.Max(threshold, slider.Value)));
        return axis with { From = slider.Track.From, To = end };
    }
}
