using Sweep.Analysis.Outputs;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Studies.Definition;
using Sweep.Symbolic;

namespace Sweep.Studies.Chunks;

/// <summary>A study's kernels. Threads share it, and each takes an evaluator of its own.</summary>
internal sealed class CompiledStudy
{
    /// <summary>The inputs that the kernels read, in the order of a block's columns.</summary>
    private readonly Expr[] kernelInputs;
    private readonly Dictionary<Expr, int> columns;
    private readonly int[] variedColumns;

    /// <summary>The kernels' inputs that this study does not vary, each as a formula of those that it does.</summary>
    private readonly (int Column, Expr Value)[] adjusted;

    /// <param name="plan">The study and its chunks.</param>
    /// <param name="lanes">The vector width; by default the processor's.</param>
    /// <param name="adjustable">
    /// Inputs that stay open in the kernels, so that <see cref="For"/> may change them.
    /// </param>
    public CompiledStudy(ChunkPlan plan, int? lanes = null, IReadOnlyList<string>? adjustable = null)
        : this(plan, Compile(plan, lanes ?? Lanes.Default, adjustable ?? []))
    {
    }

    private CompiledStudy(ChunkPlan plan, (Expr[] Inputs, OutputProgram Program, OutputProgram ForIndices) kernels)
    {
        Plan = plan;
        Inputs = new ScenarioInputs(Study);
        (kernelInputs, Program, ProgramForIndices) = kernels;
        columns = kernelInputs.Index().ToDictionary(input => input.Item, input => input.Index);
        variedColumns = [.. Study.Varied.Select(name => columns[Expr.Variable(name)])];
        adjusted =
        [
            .. Enumerable.Range(0, kernelInputs.Length).Except(variedColumns)
                .Select(column => (column, Study.Family.Bind(kernelInputs[column]))),
        ];
    }

    public ChunkPlan Plan { get; }

    public Study Study => Plan.Study;

    public ScenarioInputs Inputs { get; }

    public OutputProgram Program { get; }

    /// <summary>The extra evaluations of Sobol indices feed no bands.</summary>
    public OutputProgram ProgramForIndices { get; }

    /// <summary>The result columns of the bands, formula by formula.</summary>
    public IEnumerable<int> BandColumns => Study.Bands?.Series is { } series
        ? series.Formulas.SelectMany(
            (_, formula) => series.Times.Select((_, time) => Program.SeriesColumn(formula, time)))
        : [];

    /// <summary>The same kernels for the study with other set values and axes, all among the kernels' inputs.</summary>
    public CompiledStudy For(IReadOnlyDictionary<string, double> set, IReadOnlyList<Axis> axes)
    {
        var changed = set.Keys.Concat(axes.SelectMany(axis => axis.Inputs));
        if (changed.FirstOrDefault(name => !columns.ContainsKey(Expr.Variable(name))) is { } closed)
        {
            throw new ArgumentException($"{closed} was compiled as a constant.", nameof(set));
        }

        var variant = new CompiledStudy(Plan.For(Study.With(set, axes)), (kernelInputs, Program, ProgramForIndices));
        foreach (var (column, value) in variant.adjusted)
        {
            // Only a bare name has no declared value to fall back on.
            if (value is { IsConstant: true, Value: double.NaN })
            {
                var name = kernelInputs[column].Name;
                throw new InputException($"'{name}' stands for several elements, so it needs a value or an axis");
            }
        }

        return variant;
    }

    /// <summary>A block's column of one of <see cref="Study.Varied"/>.</summary>
    public Span<double> Varied(ScenarioBlock block, int input) => block.Input(variedColumns[input]);

    /// <summary>Fills the block's other inputs, once the varied ones are there.</summary>
    public void FillAdjusted(ScenarioBlock block)
    {
        foreach (var (column, value) in adjusted)
        {
            // An initial value such as N - I(0) follows the inputs that vary.
            var values = block.Input(column);
            values.Fill(value.Value);
            for (var row = 0; row < values.Length && !value.IsConstant; row++)
            {
                values[row] = ExprGraph.Evaluate([value], input => block.Input(columns[input])[row])[0];
            }
        }
    }

    private static (Expr[], OutputProgram, OutputProgram) Compile(
        ChunkPlan plan, int lanes, IReadOnlyList<string> adjustable)
    {
        var study = plan.Study;
        var family = adjustable.Count == 0 ? study.Family : study.Family.AlsoVarying(adjustable);
        var program = new OutputProgram(family, plan.Outputs.All, study.TrajectoryPlan, lanes);
        var forIndices = study is { Sampling.Indices: true, Bands: not null, TrajectoryPlan: { } trajectories }
            ? new OutputProgram(family, study.Outputs, trajectories with { Series = null }, lanes)
            : program;
        return ([.. family.Varied], program, forIndices);
    }
}
