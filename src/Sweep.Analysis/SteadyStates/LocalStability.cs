using System.Numerics;
using Sweep.Symbolic;

namespace Sweep.Analysis.SteadyStates;

/// <summary>What is known of a steady state's stability.</summary>
/// <param name="Stability">Null if it cannot be told.</param>
/// <param name="Eigenvalues">Those that decide it, by falling real part; null if no Jacobian does.</param>
/// <param name="JumpingState">A state whose rate jumps as it leaves zero, or -1.</param>
internal readonly record struct Verdict(Stability? Stability, Complex[]? Eigenvalues = null, int JumpingState = -1);

/// <summary>How a steady state answers the disturbances that keep its conserved totals.</summary>
internal static class LocalStability
{
    /// <summary>The states that own no law. Each owner follows from them.</summary>
    public static int[] FreeStates(this SteadyStateSystem system) =>
        [.. Enumerable.Range(0, system.Count).Where(i => system.Owned[i] < 0)];

    /// <summary>The Jacobian among the free states, row by row.</summary>
    public static double[] ReducedJacobian(this SteadyStateEquations equations, ReadOnlySpan<double> point)
    {
        var n = equations.Count;
        var whole = new double[n * n];
        equations.Evaluate(point);
        equations.CopyJacobian(whole);
        var laws = equations.System.Laws;
        if (laws.Length == 0)
        {
            return whole;
        }

        var free = equations.System.FreeStates();
        var reduced = new double[free.Length * free.Length];
        for (var at = 0; at < reduced.Length; at++)
        {
            var row = whole.AsSpan(free[at / free.Length] * n, n);
            var column = free[at % free.Length];
            reduced[at] = row[column];
            for (var law = 0; law < laws.Length; law++)
            {
                reduced[at] -= row[laws[law].Owner] * equations.Weights(law)[column];
            }
        }

        return reduced;
    }

    /// <summary>By falling real part, without the zeros of the totals; null if the Jacobian is not finite.</summary>
    public static Complex[]? Eigenvalues(this SteadyStateEquations equations, ReadOnlySpan<double> point) =>
        Spectrum.Of(equations.ReducedJacobian(point), equations.Count - equations.System.Laws.Length);

    /// <summary>
    /// Judges a steady state that has this many zero eigenvalues which belong to totals, besides those of the laws.
    /// </summary>
    public static Verdict Judge(this SteadyStateEquations equations, double[] point, int zeros = 0)
    {
        if (equations.System.CanJump && JudgeAtJump(equations, point, zeros) is { } verdict)
        {
            return verdict;
        }

        if (equations.Eigenvalues(point) is { } all)
        {
            var deciding = Spectrum.WithoutZeros(all, zeros);
            return new Verdict(Spectrum.Judge(deciding), deciding);
        }

        // An infinite derivative, such as that of √I at 0, is huge and finite just inside. That can prove only growth.
        return new Verdict(
            Spectrum.Judge(equations.Eigenvalues(JustInside(equations, point))) == Stability.Unstable
                ? Stability.Unstable
                : null);
    }

    private static double[] JustInside(SteadyStateEquations equations, double[] point) =>
        [.. point.Select((value, i) => i < equations.Count && value == 0 ? Switches.Trace : value)];

    // A state whose rate jumps to below zero as soon as it holds anyone is emptied again in a finite time, so only the
    // others can move away. One whose rate jumps upwards, and that nothing else was emptied into, runs away at once.
    private static Verdict? JudgeAtJump(SteadyStateEquations equations, double[] point, int zeros)
    {
        equations.Evaluate(JustInside(equations, point));
        var rates = equations.Rates.ToArray();
        var sizes = equations.RateSizes.ToArray();
        var jumping = Enumerable.Range(0, rates.Length)
            .Where(i =>
                point[i] == 0
                    && Math.Abs(rates[i]) > Math.Sqrt(Switches.Trace)
                    && !TermSizes.IsRounding(rates[i], sizes[i]))
            .ToList();
        var emptied = jumping.FindAll(i => rates[i] < 0);
        if (emptied.Count == 0)
        {
            return jumping.Count == 0 ? null : new Verdict(Stability.Unstable, JumpingState: jumping[0]);
        }

        var free = equations.System.FreeStates();
        var kept = equations.ReducedJacobian(point)
            .Where((_, at) => !emptied.Contains(free[at / free.Length]) && !emptied.Contains(free[at % free.Length]));
        var others = Spectrum.Of([.. kept], free.Except(emptied).Count());
        return new Verdict(
            others is null ? null : Spectrum.Judge(Spectrum.WithoutZeros(others, zeros)), JumpingState: emptied[0]);
    }
}
