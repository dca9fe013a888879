using System.Collections.Concurrent;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.SteadyStates;

/// <summary>A weighted sum of states that never changes.</summary>
/// <param name="Owner">A state whose weight is 1 here and 0 in every other law of the set.</param>
/// <param name="Weights">
/// The weight of each state: nearly always a number, but at times a formula of the inputs.
/// </param>
internal sealed record ConservationLaw(int Owner, Expr[] Weights);

/// <summary>
/// Finds the conservation laws of a system of equations: the weights under which their terms cancel. The arithmetic is
/// exact, so no scale hides a law or fakes one. Threads share it.
/// </summary>
internal sealed class Conservation
{
    private readonly ModelFamily family;
    private readonly IReadOnlyList<Expr> states;
    private readonly int[] preference;
    private readonly List<Expr> formulas = [];

    // The value of each input, which is NaN if it is varied.
    private readonly Dictionary<Expr, double> values;
    private readonly (int Index, int Source)[][] vectors;
    private readonly (int Index, int Source)[][] variedVectors;

    // The weights that cancel the vectors which no varied input acts on. Every scenario's laws are among them.
    private readonly ExactNullSpace candidates;
    private readonly ConcurrentDictionary<Expr, ConservationLaw[]> known = [];
    private readonly Lazy<ConservationLaw[]> general;
    private readonly Lazy<LawScreen?> screen;

    /// <param name="family">What gives the inputs their values.</param>
    /// <param name="states">The variables that the laws must hold for at every value.</param>
    /// <param name="toCancel">
    /// Vectors with an entry for each state. Their inputs are not bound, which would round.
    /// </param>
    /// <param name="preference">The states in the order in which they should own laws.</param>
    /// <param name="moving">
    /// A varied input that will only ever be given as NaN, which saves work in each scenario.
    /// </param>
    public Conservation(
        ModelFamily family,
        IReadOnlyList<Expr> states,
        IEnumerable<IEnumerable<Expr>> toCancel,
        IEnumerable<int>? preference = null,
        Expr? moving = null)
    {
        this.family = family;
        this.states = states;
        this.preference = [.. preference ?? Enumerable.Range(0, states.Count)];
        vectors = [.. toCancel.Select(Add)];
        var inputs = ExprGraph.Variables(formulas).Except(states).ToList();
        values = inputs.Zip(family.Bind(inputs), (input, bound) => (input, bound.Value)).ToDictionary();
        var varied = ExprGraph.Dependents(formulas, variable =>
            double.IsNaN(values.GetValueOrDefault(variable)) && !variable.Equals(moving));
        variedVectors = Array.FindAll(vectors, vector => vector.Any(entry => varied.Contains(formulas[entry.Source])));

        var evaluator = Evaluator(vectors);
        candidates = Cancel(
            new ExactNullSpace(states.Count, this.preference), [.. vectors.Except(variedVectors)], evaluator);
        var space = Cancel(candidates.Copy(), variedVectors, evaluator);
        Owners = [.. Enumerable.Range(0, space.Count).Select(space.Owner)];
        general = new(() => Describe(space, []));
        screen = new(CreateScreen);
    }

    /// <summary>
    /// The laws that hold whatever the varied inputs are. A scenario may have more, as when births equal deaths.
    /// </summary>
    public ConservationLaw[] General => general.Value;

    /// <summary>The owners of those laws, which are known without the work of writing out their weights.</summary>
    public int[] Owners { get; }

    /// <summary>A law cancels the rates, and so each column of the Jacobian, which makes the search sparse.</summary>
    public static Conservation Of(
        ModelFamily family,
        IReadOnlyList<Expr> states,
        IReadOnlyList<Expr> rates,
        IEnumerable<int>? preference = null,
        Expr? moving = null)
    {
        var jacobian = Calculus.Jacobian(rates, states);
        return new(
            family, states, [.. states.Select((_, j) => jacobian.Select(row => row[j])), rates], preference, moving);
    }

    // If a random point removes no row, then the rows that are left cancel the vectors at every point.
    private static ExactNullSpace Cancel(
        ExactNullSpace space,
        (int Index, int Source)[][] vectors,
        ResidueEvaluator evaluator,
        int enough = 0,
        Func<int, int, Expr>? formulaAt = null)
    {
        Func<int, Residue> residueOf = source => evaluator[source];
        for (int point = 0, before = -1; space.Count != before && space.Count > enough; point++)
        {
            before = space.Count;
            evaluator.Evaluate(point);
            foreach (var vector in vectors)
            {
                space.Cancel(vector, residueOf, formulaAt is null ? null : source => formulaAt(source, point));
            }
        }

        return space;
    }

    // Null if there are many candidates, or their weights are not plain numbers.
    private LawScreen? CreateScreen()
    {
        if (candidates.Count * variedVectors.Length > LawScreen.MaxEntries)
        {
            return null;
        }

        var laws = Enumerable.Range(0, candidates.Count).Select(law => Fractions(candidates.Weights(law))).ToList();
        Expr[] Row(Expr[] weights) => Array.ConvertAll(variedVectors, vector =>
            Expr.Sum(vector.Select(entry => weights[entry.Index] * formulas[entry.Source])));
        return laws.Contains(null) ? null : new LawScreen(family, states, [.. laws.OfType<Expr[]>().Select(Row)]);
    }

    // Null unless every weight is a small fraction.
    private static Expr[]? Fractions(Residue[] weights)
    {
        var fractions = Array.ConvertAll(weights, weight => weight.AsSmallFraction());
        return fractions.Contains(null) ? null : [.. fractions.Select(value => Expr.Constant(value!.Value + 0.0))];
    }

    private (int Index, int Source)[] Add(IEnumerable<Expr> vector)
    {
        var entries = vector.Index().Where(entry => !entry.Item.IsZero).ToList();
        formulas.AddRange(entries.Select(entry => entry.Item));
        return [.. entries.Select((entry, k) => (entry.Index, formulas.Count - entries.Count + k))];
    }

    private ResidueEvaluator Evaluator((int Index, int Source)[][] needed)
    {
        var sources = needed.SelectMany(vector => vector).Select(entry => entry.Source).ToHashSet();
        Expr[] used = [.. formulas.Select((formula, source) => sources.Contains(source) ? formula : Expr.Zero)];
        return new ResidueEvaluator(used, states.ToHashSet(), family.Varied, input => values[input]);
    }

    // Equal sets of laws are one object, so that the code which is compiled for them can be looked up.
    private ConservationLaw[] Describe(ExactNullSpace space, double[] inputs)
    {
        ConservationLaw[] laws = [.. Enumerable.Range(0, space.Count)
            .Select(k => new ConservationLaw(space.Owner(k), Weights(space, k, inputs)))];
        var key = laws.Aggregate(Expr.Zero, (before, law) =>
            Expr.Exp(before) + Expr.Sum(law.Weights.Zip(states, (weight, state) => weight * state)));
        return known.GetOrAdd(key, laws);
    }

    // Weights that are not small fractions are found as formulas, by the same steps on the law's own states.
    private Expr[] Weights(ExactNullSpace space, int law, double[] inputs)
    {
        var residues = space.Weights(law);
        if (Fractions(residues) is { } numbers)
        {
            return numbers;
        }

        Expr FormulaAt(int source, int point)
        {
            var shares = states.Select((_, i) => Expr.Constant(Arbitrary.Share((point * states.Count) + i)));
            return formulas[source].Substitute(states.Zip(shares).ToDictionary());
        }

        var evaluator = Evaluator(vectors);
        if (inputs.Length > 0)
        {
            evaluator.SetInputs(inputs);
        }

        var own = new ExactNullSpace(states.Count, preference.Where(i => !residues[i].IsZero));
        return Cancel(own, vectors, evaluator, enough: 1, FormulaAt).Formulas(0);
    }

    /// <summary>
    /// One thread's means to get the laws of each scenario, and with them whatever is made once for each set.
    /// </summary>
    internal sealed class Specializer<T>(Conservation conservation, Func<ConservationLaw[], T> make)
    {
        private readonly Dictionary<ConservationLaw[], T> made = [];
        private ResidueEvaluator? evaluator;
        private Frame? screenFrame;

        // What the exact search found for the inputs that it was last given.
        private ConservationLaw[] searched = conservation.General;

        /// <summary>
        /// Takes the family's varied inputs. With NaN for one, the laws are those that hold at all its values.
        /// </summary>
        public ConservationLaw[] LawsAt(ReadOnlySpan<double> inputs)
        {
            var general = conservation.General;
            var spare = conservation.candidates.Count - general.Length;
            if (spare == 0 || IsRuledOut(inputs, spare))
            {
                return general;
            }

            evaluator ??= conservation.Evaluator(conservation.variedVectors);
            if (evaluator.SetInputs(inputs))
            {
                var space = Cancel(
                    conservation.candidates.Copy(), conservation.variedVectors, evaluator, general.Length);
                searched = space.Count == general.Length ? general : conservation.Describe(space, [.. inputs]);
            }

            return searched;
        }

        public T At(ReadOnlySpan<double> inputs)
        {
            var laws = LawsAt(inputs);
            if (!made.TryGetValue(laws, out var known))
            {
                known = make(laws);
                made[laws] = known;
            }

            return known;
        }

        private bool IsRuledOut(ReadOnlySpan<double> inputs, int spare) =>
            conservation.screen.Value is { } screen
                && screen.HasRank(screenFrame ??= screen.CreateFrame(), inputs, spare);
    }
}
