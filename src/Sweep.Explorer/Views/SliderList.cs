using System.Globalization;
using Sweep.Analysis.Scenarios;
using Sweep.Explorer.Subjects;
using Sweep.Models;
using Sweep.Numerics.Functions;
using Sweep.Numerics.Sampling;
using Sweep.Reporting.Charts;
using Sweep.Reporting.Text;
using Sweep.Studies.Definition;
using Sweep.Symbolic;

namespace Sweep.Explorer.Views;

/// <summary>Gives each input a slider, with the value and range that the study or the model suggests.</summary>
internal sealed class SliderList
{
    /// <summary>The slider of an uncertain input leaves out this share of its draws at each end.</summary>
    private const double Tail = 0.001;

    /// <summary>The slider of a state that starts empty reaches a few times this share of the population.</summary>
    private const double SeedShare = 0.01;

    private readonly Model model;
    private readonly List<string> notes;
    private readonly Dictionary<string, InputRange> ranges = [];

    public SliderList(Subject subject, Model model, IReadOnlyList<string> askedFor, List<string> notes)
    {
        this.model = model;
        this.notes = notes;
        foreach (var (name, value) in subject.Set.Where(pair => Fits(pair.Key, pair.Value, pair.Value)))
        {
            Held[name] = value;
        }

        foreach (var axis in subject.Axes)
        {
            Add(axis);
        }

        foreach (var input in subject.Uncertain)
        {
            Add(input);
        }

        List<string> wanted = [.. ranges.Keys, .. Held.Keys, .. askedFor.Select(name => model.Inputs.Get(name).Name)];
        var all = Names().Take(ExplorerLimits.ListedInputs + 1).ToList();
        var names = all.Take(ExplorerLimits.ListedInputs).Union(wanted).ToList();
        HasUnlisted = all.Count > ExplorerLimits.ListedInputs || model.Groups.Any(IsTooLarge);
        var family = new ModelFamily(model, Held, []);
        var population = family.Initial.Sum(start => Math.Abs(start.Value));
        var values = family.Bind([.. names.Select(Expr.Variable)]);
        Sliders = [.. names.Zip(values, (name, value) => SliderOf(name, value, population))];
    }

    public IReadOnlyList<Slider> Sliders { get; }

    public bool HasUnlisted { get; }

    public Dictionary<string, double> Held { get; } = [];

    public List<UncertainInput> Uncertain { get; } = [];

    private static bool IsTooLarge(IndexedName group) => group.Count > ExplorerLimits.ListedInputs / 2;

    private static double TwoDigits(double value) =>
        double.Parse(value.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    private IEnumerable<string> Names()
    {
        var elements = model.Groups.Where(group => !group.IsState).SelectMany(group =>
            Enumerable.Range(0, IsTooLarge(group) ? 0 : group.Count).Select(group.NameOf).Prepend(group.Name));
        var starts = model.States.Where(state => state.Group is null || !IsTooLarge(state.Group));
        return model.PlainParameters.Select(parameter => parameter.Name)
            .Concat(elements.Where(name => model.Inputs.ValueOf(name) is { } value && !double.IsNaN(value)))
            .Concat(starts.Select(state => state.InitialName));
    }

    private Slider SliderOf(string name, Expr bound, double population)
    {
        var input = model.Inputs.Get(name);
        var isInitial = model.Inputs.ValueOf(name) is null;
        var value = bound.IsConstant ? bound.Value : double.NaN;
        var slider = Slider.Around(input, value, isInitial && population > 0 ? SeedShare * population : 1.0 / 3) with
        {
            Description = Captions.Description(model, name),
            Group = model.Inputs.GroupOf(name) ?? (isInitial ? "Initial values" : ""),
            DrawnFrom = Uncertain.Find(drawn => drawn.Name == name)?.Source,
        };
        return ranges.TryGetValue(name, out var range) ? slider with { Track = range, Axis = range } : slider;
    }

    private void Add(Axis axis)
    {
        foreach (var (column, name) in axis.Inputs.Index())
        {
            var values = axis.Range is { } ends
                ? [ends.From, ends.To]
                : Enumerable.Range(0, axis.Count).Select(point => axis.Value(point, column));
            List<double> rising = [.. values.Distinct().Order()];
            if (!Fits(name, rising[0], rising[^1]))
            {
                continue;
            }

            if (axis.IsTable || rising.Count == 1)
            {
                Held[name] = axis.Value(0, column);
                AddWithMargin(name, rising[0], rising[^1]);
                continue;
            }

            var isList = axis.Range is null && rising.Count <= ExplorerLimits.Points;
            ranges[name] = new(name, rising[0], rising[^1]) { Log = axis.IsLog, Values = isList ? rising : null };
            var declared = new ModelFamily(model, Held, []).Bind(Expr.Variable(name));
            if (!(declared.IsConstant && declared.Value >= rising[0] && declared.Value <= rising[^1]))
            {
                Held[name] = isList
                    ? rising[rising.Count / 2]
                    : new AxisRange(rising[0], rising[^1], 3, axis.IsLog).Value(1);
            }
        }
    }

    private void Add(UncertainInput input)
    {
        double[] quantiles = [Tail, 0.5, 1 - Tail];
        if (input.Distribution is { } distribution)
        {
            new QuantileFunction(distribution).Apply(quantiles);
        }
        else
        {
            double[] rising = [.. input.Rows.Order()];
            quantiles = [rising[0], rising[rising.Length / 2], rising[^1]];
        }

        if (!Fits(input.Name, quantiles[0], quantiles[2]))
        {
            return;
        }

        // The study cut the distribution to the input's range, which an edit may have changed.
        var allowed = model.Inputs.Get(input.Name);
        Uncertain.Add(input with
        {
            Distribution = input.Distribution is { } cut
                ? cut with { Minimum = allowed.Minimum, Maximum = allowed.Maximum }
                : null,
        });
        Held[input.Name] = AxisRange.Shortened(quantiles[1]);
        AddWithMargin(input.Name, quantiles[0], quantiles[2]);
    }

    /// <summary>Gives an input a range with round ends that holds some values with room to spare.</summary>
    private void AddWithMargin(string name, double least, double most)
    {
        if (NumberScale.IsNarrow(least, most))
        {
            return;
        }

        var input = model.Inputs.Get(name);
        var unit = Elementary.Pow(10, Math.Floor(Elementary.Log10(TwoDigits(most - least) / 2)));
        var floor = Math.Max(input.Minimum, least >= 0 ? 0 : double.MinValue);
        ranges[name] = new InputRange(
            name,
            Math.Max(floor, AxisRange.Shortened(Math.Floor((least / unit) - 0.5) * unit)),
            Math.Min(input.Maximum, AxisRange.Shortened(Math.Ceiling((most / unit) + 0.5) * unit)));
    }

    private bool Fits(string name, double least, double most)
    {
        var input = model.Inputs.Find(name);
        if (input is not null && input.Allows(least) && input.Allows(most))
        {
            return true;
        }

        notes.Add($"The study's values of {name} are left out: "
            + (input is null ? "the model has no such input." : $"they are outside its range {input.RangeText}."));
        return false;
    }
}
