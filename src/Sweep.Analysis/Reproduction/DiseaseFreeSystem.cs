using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// A model with nobody infected, at t = 0 and with its <c>dfe</c> values put in. The formulas are over the
/// <see cref="Free"/> states and the inputs, none of them bound yet.
/// </summary>
internal sealed class DiseaseFreeSystem
{
    // The most infected states for which F is written out entry by entry: with a contact table, and without.
    private const int MaxWrittenWithTable = 40;
    private const int MaxWritten = 512;

    private readonly Dictionary<Expr, Expr> values;

    /// <param name="family">The model and its inputs.</param>
    /// <param name="among">The names of the infected states that F and V are over; none for all of them.</param>
    public DiseaseFreeSystem(ModelFamily family, IReadOnlyCollection<string> among)
    {
        var states = family.Model.States;
        var allInfected = states.Where(s => s.IsInfected).ToList();
        Infected = among.Count == 0 ? allInfected : [.. allInfected.IntersectBy(among, s => s.Name)];
        var uninfected = states.Where(s => s is { IsInfected: false, IsTally: false }).ToList();
        var pinned = uninfected.FindAll(s => s.DiseaseFreeValue is not null);
        var free = uninfected.FindAll(s => s.DiseaseFreeValue is null);
        var withoutInfection = allInfected.Select(s => s.Symbol).Append(Expr.Time).ToDictionary(s => s, _ => Expr.Zero);
        values = new(withoutInfection);
        pinned.ForEach(s => values[s.Symbol] = s.DiseaseFreeValue!);

        var starts = states.Zip(Populations.WithoutInfection(family)).ToDictionary();
        Free = [.. free.Select(s => s.Symbol)];
        Rates = Here(free.Select(s => s.Rate));
        Start = [.. free.Select(s => starts[s])];
        State = Here(states.Select(s => s.IsTally ? Expr.Zero : s.Symbol));
        Held = [.. allInfected, .. pinned];
        HeldRates = Here(Held.Select(s => s.Rate));
        Imports = [.. HeldRates.Take(allInfected.Count)];
        PinnedJacobians = pinned.Count == 0 ? [] : PinnedStability.Jacobians(uninfected, withoutInfection, Here);

        var hasTable = Infected.Any(s => s.NewInfections.HasProduct);
        IsLarge = Infected.Count > (hasTable ? MaxWrittenWithTable : MaxWritten);
        Entered =
            [.. Enumerable.Range(0, Infected.Count).Where(i => !Infected[i].NewInfections.IsZero).DefaultIfEmpty(0)];
        Seeds = [.. Infected.Select(s => Expr.Variable("#seed " + s.Name))];
        V = Jacobian(state => state.Transitions);
    }

    public IReadOnlyList<State> Infected { get; }

    /// <summary>The places among them of the states that new infections enter. The other rows of F are zero.</summary>
    public int[] Entered { get; }

    /// <summary>Whether F is too large to write out, so that only <see cref="FTimesSeeds"/> should be used.</summary>
    public bool IsLarge { get; }

    /// <summary>The states that must settle: neither infected, pinned nor tallies.</summary>
    public IReadOnlyList<Expr> Free { get; }

    public IReadOnlyList<Expr> Rates { get; }

    /// <summary>Where the free states start from.</summary>
    public IReadOnlyList<Expr> Start { get; }

    /// <summary>The value of every state of the model; a tally's is zero.</summary>
    public IReadOnlyList<Expr> State { get; }

    /// <summary>The infected states and then the pinned ones, whose values are given.</summary>
    public IReadOnlyList<State> Held { get; }

    /// <summary>Their rates, which must vanish at a true disease-free state.</summary>
    public IReadOnlyList<Expr> HeldRates { get; }

    /// <summary>The rates of the infected states among them.</summary>
    public IReadOnlyList<Expr> Imports { get; }

    /// <summary>See <see cref="PinnedStability.Jacobians"/>. There are none without pins.</summary>
    public IReadOnlyList<Expr[]> PinnedJacobians { get; }

    /// <summary>The derivatives of new infections by the infected states.</summary>
    public SparseFormulas F => field ??= Jacobian(s => s.NewInfections);

    /// <summary>The derivatives of every other transfer out of the infected states.</summary>
    public SparseFormulas V { get; }

    /// <summary>A variable for a small amount of each infected state.</summary>
    public Expr[] Seeds { get; }

    /// <summary>The new infections that the seeds cause. With a contact table, it keeps the table's products.</summary>
    public Expr[] FTimesSeeds => field ??= IsLarge || Infected.Any(s => s.NewInfections.HasProduct)
        ? ExprGraph.Substitute(Calculus.DirectionalDerivatives(JustInside(s => s.NewInfections), SeedOf), values)
        : F.Times(Seeds);

    private Dictionary<Expr, Expr> SeedOf => Infected.Select(s => s.Symbol).Zip(Seeds).ToDictionary();

    // The products with the infected have vanished by the time that any is written out.
    private Expr[] Here(IEnumerable<Expr> formulas) => Products.Expand(ExprGraph.Substitute([.. formulas], values));

    private IReadOnlyList<Expr> JustInside(Func<State, Expr> formula) =>
        Switches.JustInside([.. Infected.Select(formula)], Infected.Select(s => s.Symbol));

    private SparseFormulas Jacobian(Func<State, Expr> formula) =>
        SparseFormulas.Jacobian(JustInside(formula), [.. Infected.Select(s => s.Symbol)]).With(Here);
}
