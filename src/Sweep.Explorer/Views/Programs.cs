using Sweep.Analysis.Outputs;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Studies;

namespace Sweep.Explorer.Views;

/// <summary>
/// Compiles outputs with the sliders' inputs left open, where a study would fold them into constants. Moving a slider
/// or an axis then only changes numbers that the kernels read.
/// </summary>
/// <param name="study">The model, its data and its solver.</param>
/// <param name="sliders">The inputs that may move.</param>
internal sealed class Programs(Study study, IReadOnlyList<string> sliders)
{
    private const int KeptPrograms = 16;

    private readonly Recent<string, OpenProgram> programs = new(KeptPrograms);
    private readonly Dictionary<string, double> declared = Declared(study.Model, sliders);
    private int compiled;

    /// <summary>How many have been compiled.</summary>
    public int Compiled => Volatile.Read(ref compiled);

    /// <param name="outputs">What to compute. Outputs of one name must be the same.</param>
    /// <param name="given">The inputs that get other values than the model's own.</param>
    /// <param name="series">What to read along the trajectory; the same whenever it is given.</param>
    public OpenProgram For(IReadOnlyList<Output> outputs, IReadOnlySet<string> given, SeriesRequest? series = null)
    {
        // An element that is open no longer follows its bare name, so it stays closed while that name moves.
        var moving = outputs.SelectMany(output => output.Measures).Select(measure => measure.Input).Concat(given)
            .ToHashSet();
        var open = declared.Keys.Where(name =>
            study.Model.Inputs.GroupOf(name) is not { } bare || !moving.Contains(bare));
        List<string> inputs = [.. open.Union(given).Order(StringComparer.Ordinal)];
        string[] key = [.. outputs.Select(output => output.Name), series is null ? "" : "\t", .. inputs];
        return programs.GetOrAdd(string.Join('\n', key), () =>
        {
            Interlocked.Increment(ref compiled);
            var family = new ModelFamily(study.Model, new Dictionary<string, double>(), inputs);
            var plan = study.TrajectoryPlan! with { Series = series, ShowsSeries = series is not null };
            var program = new OutputProgram(family, outputs, plan, series is null ? Lanes.Default : 1);
            return new OpenProgram(program, inputs, declared);
        });
    }

    /// <summary>
    /// The inputs that are open from the start, with the model's values. An initial value that is a formula is not
    /// among them: <c>S(0) = N - I(0)</c> must follow N, also within <c>threshold(N)</c>.
    /// </summary>
    private static Dictionary<string, double> Declared(Model model, IReadOnlyList<string> sliders)
    {
        var bare = model.Groups.Select(group => group.Name).ToHashSet();
        var starts = model.States.Where(state => state.Initial.IsConstant)
            .ToDictionary(state => state.InitialName, state => state.Initial.Value);
        double ValueOf(string name) => model.Inputs.ValueOf(name) ?? starts.GetValueOrDefault(name, double.NaN);
        var all = sliders.Where(name => !bare.Contains(name))
            .Select(name => (Name: name, Value: ValueOf(name)))
            .Where(input => !double.IsNaN(input.Value))
            .ToList();

        // Opening some elements of a large table would only break up the loops over it.
        var isLarge = all.Count > ExplorerLimits.OpenInputs;
        return all.Where(input => !isLarge || model.Inputs.GroupOf(input.Name) is null)
            .Take(ExplorerLimits.OpenInputs)
            .ToDictionary();
    }
}
