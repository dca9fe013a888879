using Sweep.Analysis.Checks;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Models.Text;
using Sweep.Studies.Toml;
using Sweep.Symbolic;

namespace Sweep.Studies.Definition;

/// <summary>The checks that span several sections of a study.</summary>
internal static class StudyChecks
{
    public static void Run(Study study, TomlTable root)
    {
        var faults = new Faults();
        faults.Try(() => CheckSize(study, root));
        faults.Try(() => CheckDrawsAlone(study, root));
        faults.Try(() => CheckInitialValues(study));
        var taken = study.Varied.Concat(["status", "draw"])
            .Concat(study.Axes.Any(axis => axis.Labels is not null) ? ["name"] : []).ToHashSet();
        foreach (var (output, entry) in study.Outputs.Zip(root["outputs"]!.Table().Values))
        {
            faults.Try(() => CheckName(entry, taken));
            faults.Try(() => Faults.Check(output.Measures, measure => CheckMeasure(study, measure, entry.Place)));
        }

        faults.ThrowIfAny();
    }

    /// <summary>A parameter that only the study's formulas use is not unused.</summary>
    public static IReadOnlyList<Diagnostic> Warnings(Study study)
    {
        var used = ExprGraph.Variables(study.Formulas).Select(variable => variable.Name);
        return
        [
            .. ModelChecks.Warnings(study.Model, study.Set, used),
            .. study.Outputs.SelectMany(output => output.Warnings),
            .. study.Data?.Warnings ?? [],
        ];
    }

    private static void CheckSize(Study study, TomlTable root)
    {
        var draws = study.Sampling is { } sampling
            ? sampling.Draws * (sampling.Indices ? study.Uncertain.Count + 2.0 : 1)
            : 1;
        var scenarios = study.Axes.Aggregate(draws, (count, axis) => count * axis.Count);
        if (scenarios > StudyLimits.Scenarios)
        {
            throw (root["grid"] ?? root["sampling"] ?? root["model"])!.KeyPlace.Error(
                $"the study has {Spelling.Count(scenarios)} scenarios, more than the limit of "
                + $"{Spelling.Count(StudyLimits.Scenarios)}",
                "take fewer points, or draw the inputs under [uncertain]");
        }
    }

    private static void CheckDrawsAlone(Study study, TomlTable root)
    {
        const string WithoutAxes = "remove it, or fix the axes under [set]";
        if (study is { Sampling.Indices: true, Axes.Count: > 0 })
        {
            throw root["sampling"]!.Table()["indices"]!.KeyPlace.Error(
                "Sobol indices need a study without axes", WithoutAxes);
        }

        if (study is { Bands: not null } and ({ Axes.Count: > 0 } or { Sampling: null }))
        {
            throw study.Sampling is null
                ? root["bands"]!.KeyPlace.Error(
                    "bands are taken over draws, and the study has none",
                    "add [uncertain] and [sampling], or use 'sweep simulate' for one trajectory")
                : root["bands"]!.KeyPlace.Error("bands need a study without axes", WithoutAxes);
        }
    }

    private static void CheckInitialValues(Study study)
    {
        foreach (var (state, initial) in study.Model.States.Zip(study.Family.Initial))
        {
            if (initial.IsConstant && initial.Value is not (>= 0 and < double.PositiveInfinity))
            {
                throw state.InitialPlace.Error(
                    $"{state.InitialName} is {Spelling.Number(initial.Value)} with the values of this study",
                    "an initial value must be finite and not negative");
            }
        }
    }

    private static void CheckName(TomlValue output, HashSet<string> taken)
    {
        OutputSections.CheckName(output);
        if (taken.Contains(output.Key))
        {
            throw output.KeyPlace.Error(
                $"the results already have a column {Spelling.Quote(output.Key)}", "give this output another name");
        }
    }

    private static void CheckMeasure(Study study, Measure measure, Place place)
    {
        if (measure.Kind == MeasureKind.At && study.Family.Bind(measure.Time) is { IsConstant: true, Value: var time }
            && !(time >= 0 && time <= study.Until))
        {
            throw place.Error(
                $"the time {Spelling.Number(time)} is outside the run, which goes from 0 to "
                + $"{Spelling.Number(study.Until!.Value)}",
                "change it, or 'until'");
        }

        if (measure.Kind == MeasureKind.Mape
            && !study.Data!.Observations.Columns[measure.Column].Any(value => Math.Abs(value) > 0))
        {
            throw place.Error(
                $"every observation of {Spelling.Quote(measure.Column)} is 0, and mape skips zeros", "use rmse");
        }
    }
}
