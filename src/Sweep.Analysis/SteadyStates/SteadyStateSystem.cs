using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.SteadyStates;

/// <summary>
/// The compiled equations of steady states, for one scenario at a time. A point's coordinates are the states and then
/// any parameters that move. The equation of each conservation law's owner gives way to that law, so that steady states
/// are isolated. Threads share it, and each evaluates it through its own <see cref="SteadyStateEquations"/>.
/// </summary>
internal sealed class SteadyStateSystem
{
    /// <summary>Each step of a search factors a dense matrix of this order.</summary>
    public const int MaxStates = 512;

    // Beyond this many entries of the Jacobian, compiling its elimination takes longer than most studies would save.
    private const int MaxCompiledEntries = 800;

    private readonly ModelFamily family;
    private readonly Expr[] rateSizes;
    private readonly Expr[] derivativeSizes;

    /// <param name="family">What gives the inputs their values.</param>
    /// <param name="states">The unknowns.</param>
    /// <param name="rates">Their equations, with the inputs not yet bound.</param>
    /// <param name="laws">The conservation laws.</param>
    /// <param name="parameters">The variables that move, which may be among the family's varied inputs.</param>
    /// <param name="start">The states' initial values, which tell how a total follows an input that moves.</param>
    /// <param name="lead">With one parameter, an infected state to compile a <see cref="SparseStep"/> around.</param>
    public SteadyStateSystem(
        ModelFamily family,
        IReadOnlyList<Expr> states,
        IReadOnlyList<Expr> rates,
        ConservationLaw[] laws,
        Expr[] parameters,
        IReadOnlyList<Expr> start,
        int? lead = null)
    {
        this.family = family;
        Laws = laws;
        Coordinates = [.. states, .. parameters];
        Owned = [.. states.Select((_, i) => Array.FindIndex(laws, law => law.Owner == i))];

        // A moving input's slot among the inputs keeps the value at which the origin has the right totals.
        var anchors = parameters.ToDictionary(parameter => parameter, parameter =>
            Expr.Variable("#anchor " + parameter.Name));
        InputSymbols = [.. family.Varied.Select(input => anchors.GetValueOrDefault(input, input))];
        OriginSymbols = [.. states.Select(state => Expr.Variable("#origin " + state.Name))];
        Expr Total(ConservationLaw law, IEnumerable<Expr> amounts) =>
            family.Bind(Expr.Sum(law.Weights.Zip(amounts, (weight, amount) => weight * amount)));
        Expr Excess(ConservationLaw law) => Total(law, states)
            - Total(law, OriginSymbols).Substitute(anchors)
            - (Total(law, start) - Total(law, start).Substitute(anchors));
        Expr[] functions = [.. rates, .. laws.Select(Excess)];
        Expr[] derivatives = [.. Calculus.Jacobian(Switches.JustInside(functions, states), Coordinates)
            .SelectMany(row => row)];

        var builder = new KernelBuilder(width: 1);
        Inputs = builder.Fixed(InputSymbols);
        Origin = builder.Fixed(OriginSymbols);
        Point = builder.Varying(Coordinates);
        var results = new SparseResults(builder, family);
        rateSizes = TermSizes.Of(rates);
        derivativeSizes = TermSizes.Of(derivatives);
        Values = new SizedSlots(results.Add(functions), results.Add(rateSizes));
        var jacobian = results.Add(derivatives);
        Evaluate = results.ToKernel();
        var sizes = new SparseResults(builder, family);
        Jacobian = new SizedSlots(jacobian, sizes.Add(derivativeSizes));
        MeasureJacobian = sizes.ToKernel();

        var bound = family.Bind(functions);
        var rows = BoundRows(derivatives);
        Derivatives = rows;
        Equations = [.. states.Select((_, i) => bound[RowOf(i)])];
        IsSmooth = !ExprGraph.Variables(ExprGraph.InOrder(bound).Select(Switches.Decider).OfType<Expr>())
            .Overlaps(Coordinates);
        CanJump = Switches.Jump(bound, states);
        IsAffine = IsAffineIn(states, bound, rows.SelectMany(row => row.Take(states.Count)));
        IsSmall = states.Count > 0 && rows.Sum(row => row.Count(entry => !entry.IsZero)) <= MaxCompiledEntries;
        if (lead is { } infected && IsSmall)
        {
            Step = new SparseStep(builder, Equations, [.. states.Select((_, i) => rows[RowOf(i)])], infected);
        }

        Kernels = builder.Build();
    }

    public int Count => Owned.Length;

    public Expr[] Coordinates { get; }

    /// <summary>
    /// The variables by which the equations read the family's varied inputs, and the state that sets the totals.
    /// </summary>
    public Expr[] InputSymbols { get; }

    public Expr[] OriginSymbols { get; }

    public ConservationLaw[] Laws { get; }

    /// <summary>The law that each state owns, or -1.</summary>
    public int[] Owned { get; }

    /// <summary>Each state's equation, or the law that it owns, with the fixed inputs bound.</summary>
    public Expr[] Equations { get; }

    /// <summary>The formulas of the <see cref="Jacobian"/>, row by row, with the fixed inputs bound.</summary>
    public Expr[][] Derivatives { get; }

    /// <summary>Whether its elimination is worth compiling.</summary>
    public bool IsSmall { get; }

    public bool IsSmooth { get; }

    public bool CanJump { get; }

    public bool IsAffine { get; }

    public KernelProgram Kernels { get; }

    public Slots Inputs { get; }

    public Slots Origin { get; }

    public Slots Point { get; }

    /// <summary>The rates, and then by how much each total exceeds its due. Only the rates have sizes.</summary>
    public SizedSlots Values { get; }

    /// <summary>The derivatives of the <see cref="Values"/> by the coordinates, row by row.</summary>
    public SizedSlots Jacobian { get; }

    /// <summary>Fills all but the sizes of the Jacobian's entries, which <see cref="MeasureJacobian"/> does.</summary>
    public Kernel Evaluate { get; }

    public Kernel MeasureJacobian { get; }

    public SparseStep? Step { get; }

    /// <summary>Whether no derivative and no condition depends on a state.</summary>
    public static bool IsAffineIn(IReadOnlyList<Expr> states, IEnumerable<Expr> rates, IEnumerable<Expr> derivatives) =>
        !ExprGraph.Variables([.. derivatives, .. ExprGraph.InOrder(rates).Select(Switches.Decider).OfType<Expr>()])
            .Overlaps(states);

    /// <summary>Where a state's equation stands among the <see cref="Values"/>.</summary>
    public int RowOf(int state) => Owned[state] < 0 ? state : Count + Owned[state];

    /// <summary>The formulas for the sizes of the terms in each rate.</summary>
    public Expr[] RateSizes() => family.Bind(rateSizes);

    /// <summary>The same for the <see cref="Derivatives"/>.</summary>
    public Expr[][] DerivativeSizes() => BoundRows(derivativeSizes);

    private Expr[][] BoundRows(Expr[] entries) => [.. family.Bind(entries).Chunk(Math.Max(Coordinates.Length, 1))];
}
