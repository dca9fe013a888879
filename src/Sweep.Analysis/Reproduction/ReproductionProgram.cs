using System.Collections.Concurrent;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// The code that finds a family's disease-free state and R0, one scenario at a time. Threads share it. Each stage has
/// a formula where it can, and a general method that is compiled only if some scenario needs it.
/// </summary>
internal sealed class ReproductionProgram
{
    private readonly Lazy<Conservation> conservation;
    private readonly ConcurrentDictionary<ConservationLaw[], FreeSystem> systems = [];
    private readonly Lazy<MatrixProgram> matrices;
    private readonly Lazy<DerivativeProgram> derivatives;
    private readonly Lazy<GenerationIteration?> iteration;
    private readonly ConcurrentDictionary<int, ColumnFormula?> thresholds = [];

    public ReproductionProgram(ModelFamily family, IReadOnlyCollection<string>? among = null)
    {
        family.Model.RequireInfection();
        Family = family;
        System = new DiseaseFreeSystem(family, among ?? []);
        conservation = new(() => Conservation.Of(family, System.Free, System.Rates));
        matrices = new(() => new MatrixProgram(System, family));
        derivatives = new(() => new DerivativeProgram(System, family, SteadyFormula));
        iteration = new(() => System.IsLarge ? GenerationIteration.Of(System, family, steady: null, width: 1) : null);

        SteadyFormula = AffineSteadyState.Of(System, family);
        var matrix = GenerationFormulas.Matrix(System, family);
        BlockRadii = matrix is null ? null : GenerationFormulas.BlockRadii(matrix);
        var generation =
            BlockRadii is null ? matrix : BlockRadii with { Values = [GenerationFormulas.Greatest(BlockRadii)] };
        GenerationOrder = generation is null ? 0 : GenerationFormulas.Order(generation);
        SteadyInputs = InputsOf([.. System.Rates, .. System.Start]);
        RelevantInputs = [.. SteadyInputs.Union(InputsOf([.. System.FTimesSeeds, .. System.V.Entries]))];

        var builder = new KernelBuilder(1);
        Inputs = builder.Varying(family.Varied);
        Free = builder.Varying(System.Free);
        State = builder.Results(System.State.Count);
        Generation = builder.Results(GenerationOrder * GenerationOrder);
        PlaceAtStart = builder.Add(Free.Assign(family.Bind(System.Start)));
        PlaceAtSteadyState = builder.Add(Free.Assign(SteadyFormula?.Values ?? []), SteadyFormula?.Holds ?? Expr.Zero);
        Generate = builder.Add(
            [.. State.Assign(family.Bind(System.State)), .. Generation.Assign(generation?.Values ?? [])],
            generation?.Holds ?? Expr.Zero);
        Program = builder.Build();
    }

    public ModelFamily Family { get; }

    public DiseaseFreeSystem System { get; }

    /// <summary>
    /// The steady values of the free states, over the varied inputs; null if their equations are not affine.
    /// </summary>
    public Guarded? SteadyFormula { get; }

    /// <summary>
    /// The radius of each block of the next-generation matrix, over the free states too; null if one is large.
    /// </summary>
    public Guarded? BlockRadii { get; }

    /// <summary>The varied inputs on which the steady values of the free states depend.</summary>
    public int[] SteadyInputs { get; }

    /// <summary>The varied inputs on which R0 depends.</summary>
    public HashSet<int> RelevantInputs { get; }

    public KernelProgram Program { get; }

    public Slots Inputs { get; }

    public Slots Free { get; }

    public Slots State { get; }

    /// <summary>A matrix whose spectral radius is R0, and so R0 itself where the order is 1.</summary>
    public Slots Generation { get; }

    public int GenerationOrder { get; }

    public Kernel PlaceAtStart { get; }

    /// <summary>Raises its flag where the formula holds, as <see cref="Generate"/> does.</summary>
    public Kernel PlaceAtSteadyState { get; }

    public Kernel Generate { get; }

    /// <summary>The laws of the free states without infection.</summary>
    public Conservation Conservation => conservation.Value;

    public MatrixProgram Matrices => matrices.Value;

    public DerivativeProgram Derivatives => derivatives.Value;

    /// <summary>What finds the R0 of a large model; null for any other.</summary>
    public GenerationIteration? Iteration => iteration.Value;

    /// <summary>
    /// An input's <see cref="ThresholdFormula"/> over its declared range, for one lane; null if it has none.
    /// </summary>
    public ColumnFormula? ThresholdOf(int input) => thresholds.GetOrAdd(
        input,
        static (input, program) => MeasureFormulas.Threshold(program, program.Family.Varied[input].Name) is { } formula
            ? new ColumnFormula(formula.Values[0], formula.Holds, program.Family.Varied.Index(), lanes: 1)
            : null,
        this);

    public FreeSystem FreeSystem(ConservationLaw[] laws) => systems.GetOrAdd(laws, _ => new FreeSystem(
        new SteadyStateSystem(Family, System.Free, System.Rates, laws, [], System.Start),
        isSettledOften: SteadyInputs.Length > 0));

    public ReproductionSolver CreateSolver() => new(this);

    public int IndexOf(string input) => Family.Varied.Select(variable => variable.Name).ToList().IndexOf(input);

    private int[] InputsOf(Expr[] formulas)
    {
        var used = ExprGraph.Variables(Family.Bind(formulas));
        return [.. Enumerable.Range(0, Family.Varied.Count).Where(i => used.Contains(Family.Varied[i]))];
    }
}
