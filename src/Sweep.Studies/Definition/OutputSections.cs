using Sweep.Analysis.Trajectories;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Models.Text;
using Sweep.Numerics.Sampling;
using Sweep.Studies.Tables;
using Sweep.Studies.Toml;
using Sweep.Symbolic;

namespace Sweep.Studies.Definition;

/// <summary>Reads <c>[outputs]</c> and <c>[bands]</c>.</summary>
internal sealed class OutputSections(Model model, TomlTable root)
{
    private int calls;
    private int operations;

    public List<Output> Outputs { get; } = [];

    public Dictionary<string, string> Texts { get; } = [];

    /// <summary>The data columns that outputs name, and where each is first named.</summary>
    public OrderedDictionary<string, Place> Columns { get; } = [];

    public Bands? Bands { get; private set; }

    /// <summary>Whether an output takes the increase of something since the previous row of the data.</summary>
    public bool UsesPreviousRow => CountsFromPreviousRow(Outputs.SelectMany(output => output.Measures));

    private bool IsWithinLimits => calls <= StudyLimits.OutputCalls && operations <= ModelLimits.Operations;

    public static InputException NoEndTime(TomlValue needer) => needer.KeyPlace.Error(
        $"{Spelling.Quote(needer.Key)} needs an end time", "add a line such as until = 365 above the first [section]");

    public static void CheckName(TomlValue output)
    {
        var name = output.Key;
        if (string.IsNullOrWhiteSpace(name) || name.Length > ModelLimits.NameLength || name.Any(char.IsControl))
        {
            throw output.KeyPlace.Error(
                $"an output's name is one line of 1 to {Spelling.Count(ModelLimits.NameLength)} characters");
        }
    }

    public void ReadOutputs(double? until)
    {
        var section = root["outputs"];
        if (section?.Table().Values is not { Count: > 0 } entries)
        {
            throw (section?.KeyPlace ?? root["model"]!.KeyPlace)
                .Error("the study has no outputs", "add a section [outputs] with a line such as R0 = \"R0\"");
        }

        if (entries.Count > StudyLimits.Outputs)
        {
            throw entries[StudyLimits.Outputs].KeyPlace.Error(
                $"there are more outputs than the limit of {Spelling.Count(StudyLimits.Outputs)}");
        }

        var binder = new OutputBinder(model, NoteColumn);
        Faults.Check(entries.TakeWhile(_ => IsWithinLimits), entry => ReadOutput(entry, binder, until));
        operations += ExprGraph.InOrder(
            Outputs.SelectMany(output => output.Measures).SelectMany(m => new[] { m.Of, m.Time })).Count;
        CheckSize(section);
    }

    public void ReadBands(double? until)
    {
        if (root["bands"] is not { } heading)
        {
            return;
        }

        var section = heading.Table().WithOnly("of", "every");
        var of = section.Required("of", "[\"I\"]");
        var formulas = of.Content as List<TomlValue> ?? [of];
        var labels = formulas.ConvertAll(formula => formula.Text("I").Trim());
        if (labels.Count == 0 || labels.Distinct().Count() < labels.Count)
        {
            throw of.Expected("a list of different formulas", "[\"I\", \"E + I\"]");
        }

        var times = TimesOf(section.Required("every", "1"), until ?? throw NoEndTime(heading), labels.Count);
        var binder = new OutputBinder(model);
        Bands = new Bands(
            labels,
            new SeriesRequest(
                Faults.Select(formulas, formula => binder.BindSeries(formula.Text("I"), formula.Place)), times));
        operations += ExprGraph.InOrder(Bands.Series.Formulas).Count;
        CheckSize(heading);
    }

    private void ReadOutput(TomlValue entry, OutputBinder binder, double? until)
    {
        Texts[entry.Key] = entry.Content is TomlTable
            ? throw entry.KeyPlace.Error(
                "an output is a formula, not a section", "put a name that has a point in quotes")
            : entry.Text("peak(I)");
        var output = binder.Bind(entry.Key, Texts[entry.Key], entry.Place);
        Outputs.Add(output);
        calls += output.Measures.Count;
        operations += ExprGraph.InOrder([output.Formula]).Count;
        if (until is null && output.Measures.Any(measure => measure.NeedsTrajectory))
        {
            throw NoEndTime(entry);
        }

        if (root["data"] is null && CountsFromPreviousRow(output.Measures))
        {
            throw entry.Place.Error(
                "increase(x) counts from the previous row of the data, and the study has none",
                "give a span of time, as in increase(C, 7)");
        }
    }

    private static bool CountsFromPreviousRow(IEnumerable<Measure> measures) =>
        DataRequest.CountsFromPreviousRow(measures.Select(measure => measure.Of));

    private void CheckSize(TomlValue section)
    {
        if (!IsWithinLimits)
        {
            throw section.KeyPlace.Error(
                $"these formulas are past the limit of {Spelling.Count(StudyLimits.OutputCalls)} calls of output "
                + $"functions or {Spelling.Count(ModelLimits.Operations)} operations");
        }
    }

    private static double[] TimesOf(TomlValue every, double until, int formulas)
    {
        var step = every.PositiveNumber();

        // A step that divides the run but for rounding error does not leave a sliver at the end.
        var steps = Math.Max(1, Math.Ceiling(until / step * (1 - 1e-12)));
        if ((steps + 1) * formulas > SamplingLimits.MaxBandPoints)
        {
            throw every.Place.Error(
                $"the bands have {Spelling.Count((steps + 1) * formulas)} points, more than the limit of "
                + $"{Spelling.Count(SamplingLimits.MaxBandPoints)}",
                "take a longer step, or fewer formulas");
        }

        return [.. Enumerable.Range(0, (int)steps).Select(i => AxisRange.Shortened(i * step)), until];
    }

    private string NoteColumn(string name, Place place)
    {
        Columns.TryAdd(name, place);
        return root["data"] is not null ? name : throw place.Error(
            "the study has no data", "add a section [data] with file = \"cases.csv\" and time = \"date\"");
    }
}
