using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// R0 is a threshold only if the disease-free state is stable without infection. A state that the population settles at
/// is so already, but one that <c>dfe</c> lines give must be checked.
/// </summary>
internal static class PinnedStability
{
    /// <summary>
    /// The Jacobian among the uninfected, as its separate blocks, each row by row. A state that is empty both there and
    /// at the start, such as a predator that was left out, cannot grow, so its entries are zero.
    /// </summary>
    public static List<Expr[]> Jacobians(
        List<State> uninfected, Dictionary<Expr, Expr> withoutInfection, Func<IEnumerable<Expr>, Expr[]> atDiseaseFree)
    {
        Expr[] symbols = [.. uninfected.Select(state => state.Symbol)];
        var isPresent = uninfected
            .Zip(atDiseaseFree(symbols), (state, value) => (value > 0) | (Expr.Variable(state.InitialName) > 0))
            .ToArray();
        var rates = ExprGraph.Substitute([.. uninfected.Select(state => state.Rate)], withoutInfection);
        return SparseFormulas.Jacobian(rates, symbols).With(atDiseaseFree).Blocks()
            .ConvertAll(block => block.Matrix.Dense()
                .Select((entry, at) => Expr.If(isPresent[block.Members[at % block.Members.Length]], entry, 0))
                .ToArray());
    }

    public static bool IsUnstable(double[] jacobian) =>
        Spectrum.Judge(Spectrum.Of(jacobian, (int)Math.Sqrt(jacobian.Length))) == Stability.Unstable;

    /// <summary>
    /// A condition under which it is not unstable: every state only passes on some of what it loses. Where nothing
    /// varied acts on the Jacobian, its eigenvalues are found once instead.
    /// </summary>
    public static Expr Holds(IReadOnlyList<Expr> jacobian, ModelFamily family)
    {
        var entries = family.Bind(jacobian);
        var sizes = family.Bind(TermSizes.Of(jacobian));
        if (entries.All(entry => entry.IsConstant))
        {
            var values =
                entries.Zip(sizes, (entry, size) => TermSizes.IsRounding(entry.Value, size.Value) ? 0 : entry.Value);
            return IsUnstable([.. values]) ? 0 : 1;
        }

        var n = (int)Math.Sqrt(entries.Length);
        var all = Enumerable.Range(0, n);
        Expr Gain(int j) => Expr.Sum(all.Select(i => i == j ? entries[(i * n) + j] : Expr.Abs(entries[(i * n) + j])));
        return Guarded.All(all.Select(j => Gain(j) <= TermSizes.Rounding * sizes[j * (n + 1)]));
    }
}
