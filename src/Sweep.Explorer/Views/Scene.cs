using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Models.Text;
using Sweep.Reporting.Charts;
using Sweep.Studies;
using Sweep.Studies.Chunks;
using Sweep.Studies.Definition;

namespace Sweep.Explorer.Views;

/// <summary>A view that has been checked against its workspace, with a value or values for every input.</summary>
internal sealed class Scene
{
    /// <summary>Beside its ends, a narrower axis would have points that rounding cannot tell apart.</summary>
    private const double MinRelativeWidth = 1e-9;

    public Scene(Workspace workspace, View view)
    {
        RequireWithin("the points on an axis", view.Points, 2, ExplorerLimits.Points);
        RequireWithin("the draws", view.Draws, 0, ExplorerLimits.Draws);
        Workspace = workspace;
        View = view;
        Key = (workspace, Request.KeyOf(view with { Colors = null }));
        Output = workspace.OutputNamed(view.Output);
        Axes = [.. new[] { view.X, view.Y }.OfType<InputRange>().Select(AxisOf)];
        List<string> swept = [.. Axes.Select(axis => axis.Name)];
        if (swept is [var across, var up] && across == up)
        {
            throw new InputException($"{across} cannot be on both axes");
        }

        var moved = Model.Inputs.Check(view.Set);
        bool IsTaken(string? name) => name is not null && (swept.Contains(name) || moved.ContainsKey(name));
        Drawn = view.Draws == 0 ? [] : [.. workspace.Uncertain.Where(input => !IsTaken(input.Name))];
        Values = moved.Concat(workspace.Held).DistinctBy(pair => pair.Key).ExceptBy(swept, pair => pair.Key)
            .ToDictionary();
        Given = Values.Keys.Concat(swept).ToHashSet();
        Along = workspace.HasBranches && view.Along is { } along ? Model.Inputs.Get(along).Name : null;
    }

    public Workspace Workspace { get; }

    public View View { get; }

    /// <summary>The same for scenes whose cells are the same.</summary>
    public (Workspace, string) Key { get; }

    public Model Model => Workspace.Model;

    public Output Output { get; }

    /// <summary>Across and then up, each rising.</summary>
    public IReadOnlyList<Axis> Axes { get; }

    public IReadOnlyList<UncertainInput> Drawn { get; }

    /// <summary>The scenarios in each cell.</summary>
    public int Draws => Drawn.Count > 0 ? View.Draws : 1;

    /// <summary>The inputs off the axes that differ from the model's. One that is drawn is at its median.</summary>
    public IReadOnlyDictionary<string, double> Values { get; }

    /// <summary>Those inputs and the axes.</summary>
    public IReadOnlySet<string> Given { get; }

    public string? Along { get; }

    /// <summary>The draws of each of <see cref="Drawn"/>, which are those that a study of this view makes.</summary>
    public double[][] DrawnValues => field ??= Drawn.Count == 0 ? [] : new ScenarioInputs(
        new Study(Workspace.Study.Document)
        {
            Uncertain = Drawn,
            Sampling = Workspace.Subject.Sampling! with { Draws = Draws, Indices = false },
        }).First(Draws);

    /// <summary>The values of the scenario at a point of the axes, which need not be in view.</summary>
    public Dictionary<string, double> ValuesAt(IReadOnlyList<double>? point)
    {
        if (point?.Count != Axes.Count)
        {
            throw new InputException("a scenario needs one value for each axis");
        }

        return Model.Inputs.Check(
            Values.Concat(Axes.Zip(point, (axis, value) => KeyValuePair.Create(axis.Name, value))).ToDictionary());
    }

    private static void RequireWithin(string what, int count, int least, int most)
    {
        if (count < least || count > most)
        {
            throw new InputException($"{what} must number from {least} to {Spelling.Count(most)}");
        }
    }

    private Axis AxisOf(InputRange range)
    {
        var input = Model.Inputs.Get(range.Name);
        if (range.Values is { } listed)
        {
            double[] values = [.. listed.Select(value => input.Check(value)).Distinct().Order()];
            RequireWithin($"the values of {input.Name}", values.Length, 2, ExplorerLimits.Points);
            return Axis.OfList(input.Name, values);
        }

        var width = input.Check(range.To) - input.Check(range.From);
        if (!(width > 0 && double.IsFinite(width)))
        {
            throw new InputException($"the axis of {input.Name} must go from a lower value to a higher one");
        }

        if (width < MinRelativeWidth * Math.Abs(range.To) || NumberScale.IsNarrow(range.From, range.To))
        {
            throw new InputException($"the axis of {input.Name} is too short to divide; zoom out");
        }

        return range is { Log: true, From: <= 0 }
            ? throw new InputException($"both ends of a log scale must be above 0, and {input.Name} starts below that")
            : Axis.OfRange(input.Name, new AxisRange(range.From, range.To, View.Points, range.Log));
    }
}
