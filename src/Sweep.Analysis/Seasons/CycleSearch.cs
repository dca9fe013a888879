using System.Numerics;
using Sweep.Analysis.Scenarios;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Seasons;

/// <summary>
/// Finds the periodic disease-free solution of one scenario: where the period map P leads from the start. Newton's
/// method on P(x) = x takes over from plain repetition wherever P draws its neighbourhood in.
/// </summary>
internal sealed class CycleSearch(CycleProgram program, double[] scenario, double[] start)
{
    private const int MaxIterations = 300;

    // As shares of a value: how far it may be from itself a period later, and how large the last correction may be.
    private const double Tolerance = 1e-10;
    private const double LastCorrection = 1e-8;

    // A start that comes back to within rounding is the solution, whether or not it attracts.
    private const double Rounding = 1e-14;

    // The solver follows a state in relative terms only down to about this share of the population.
    private const double SmallShare = 1e-6;

    // A mode that changes by less than this in a period is a conserved total, and is left as the start has it.
    private const double Neutral = 1e-6;
    private const int Refinements = 3;

    // The share by which a value is moved to find a derivative of P, and the error that this leaves in a multiplier.
    private const double Nudge = 1e-5;
    private const double NudgeError = 1e-4;

    // A step of a nonlinear map changes no value by more than this share, so that it stays in the start's basin.
    private const double MaxChange = 0.5;

    // A correction below this share of the gap shows a total that drifts, which only plain repetition can follow.
    private const double Stalled = 0.1;

    // Papers often print no initial values. A population that breeds would never leave zero, so it starts from this.
    private const double Founders = 1e-3;

    private double[] image = [];
    private double population;
    private double lastGap = double.PositiveInfinity;

    /// <summary>The values at the section.</summary>
    public double[] Values { get; private set; } = start;

    public Failure Failure { get; private set; }

    public IEnumerable<Pass[]> Run()
    {
        if (!program.IsAffine && !States(Values).ContainsAnyExcept(0))
        {
            States(Values).Fill(Founders);
        }

        Pass[] passes = [new(program.Map, PeriodWindow.LeadIn(scenario, Values))];
        yield return passes;
        if (!Read(passes))
        {
            yield break;
        }

        Values = image;
        Linearization? linear = null;
        for (var iteration = 0; iteration < MaxIterations; iteration++)
        {
            yield return passes = [Period(Values)];
            if (!Read(passes) || Size(i => image[i] - Values[i]) <= Rounding)
            {
                ClearTraces();
                yield break;
            }

            // One plain period gives the parameters that events set the values that they will keep.
            var unknowns = Unknowns();
            var hasHeldValue = unknowns[^1] >= program.StateCount;
            if (hasHeldValue && iteration == 0)
            {
                Values = image;
                continue;
            }

            var isAffine = program.IsAffine && !hasHeldValue;
            if (linear is not { IsAffine: true } || !linear.Unknowns.SequenceEqual(unknowns))
            {
                var nudges = Array.ConvertAll(unknowns, i =>
                    isAffine ? Math.Max(population, Scale(i)) : Nudge * Scale(i));
                yield return passes = [.. unknowns.Zip(nudges, (i, nudge) => Period(Moved(i, nudge)))];
                if (Fail(Pass.FirstFailure(passes)))
                {
                    yield break;
                }

                var columns = passes.Zip(nudges, (pass, nudge) =>
                    Array.ConvertAll(unknowns, i => (pass.Results[i] - image[i]) / nudge));
                linear = new Linearization(unknowns, [.. columns], isAffine);
            }

            if (Advance(linear))
            {
                yield break;
            }
        }

        Failure = Failure.PeriodicSolutionNotFound;
    }

    /// <summary>Takes one step, and tells whether the search is over.</summary>
    private bool Advance(Linearization linear)
    {
        double[] gap = [.. image.Zip(Values, (after, before) => after - before)];
        if (!linear.Attracts)
        {
            // Near a solution that repels slowly, a damped step covers many periods and still leads away from it.
            Values = linear.Radius is > 1 + NudgeError and < 1 + MaxChange ? Limited(linear.Damped(gap), gap) : image;
            return linear.IsAffine && Fail(Failure.NoDiseaseFreeState);
        }

        var step = linear.Newton(gap);
        var stepSize = Size(i => step[i]);
        var gapSize = Size(i => gap[i]);
        if (stepSize <= LastCorrection && gapSize <= Tolerance)
        {
            Values = Stepped(step, 1);
            ClearTraces();
            return true;
        }

        if (!linear.IsAffine)
        {
            Values = stepSize < Stalled * gapSize ? image : Limited(step, gap);
            return false;
        }

        // An affine map leaves a gap that no step narrows only if a total drifts on for ever.
        var drifts = gapSize > LastCorrection && Lu.Largest(gap) > (1 - Neutral) * lastGap;
        var isHopeless = drifts || IsNegative([.. Values.Zip(step, (value, change) => value + change)]);
        lastGap = Lu.Largest(gap);
        Values = Stepped(step, 1);
        return isHopeless && Fail(Failure.NoDiseaseFreeState);
    }

    // What is left of a state that dies out is within the tolerance of zero.
    private void ClearTraces() => Values = [.. Values.Select((x, i) => Math.Abs(x) <= Tolerance * Scale(i) ? 0 : x)];

    private double[] Limited(double[] step, double[] gap)
    {
        var excess = step
            .Select((change, i) => Math.Abs(change) / Math.Max(MaxChange * Scale(i), 2 * Math.Abs(gap[i])))
            .Max();
        return Stepped(step, 1 / Math.Max(excess, 1));
    }

    private double[] Stepped(double[] step, double share) => [.. Values.Select((value, i) =>
        Math.Max(value + (share * step[i]), program.IsNonNegative[i] ? 0 : double.NegativeInfinity))];

    // An empty state that stays empty, such as an absent predator, is left out however fast it would grow.
    private int[] Unknowns() =>
        [.. Enumerable.Range(0, Values.Length)
            .Where(i => image[i] != Values[i] || (i < program.StateCount && Values[i] != 0))];

    private Pass Period(double[] values) => new(program.Map, PeriodWindow.Cycle(scenario, values));

    private double[] Moved(int index, double change)
    {
        double[] moved = [.. Values];
        moved[index] += change;
        return moved;
    }

    private bool Read(Pass[] passes)
    {
        image = passes[0].Results;
        population = Math.Max(population, Math.Max(Lu.Largest(States(image)), Lu.Largest(States(Values))));
        return !Fail(passes[0].Failure);
    }

    private bool IsNegative(double[] values) =>
        values
            .Where((value, i) => program.IsNonNegative[i] && value < -NudgeError * Math.Max(population, Scale(i)))
            .Any();

    private bool Fail(Failure failure)
    {
        Failure = failure == Failure.BlowUp ? Failure.NoDiseaseFreeState : failure;
        return failure != Failure.None;
    }

    private Span<double> States(double[] values) => values.AsSpan(0, program.StateCount);

    private double Scale(int i) => Math.Max(
        Math.Max(Math.Abs(Values[i]), Math.Abs(image[i])),
        i < program.StateCount && population > 0 ? SmallShare * population : SmallShare * SmallShare);

    private double Size(Func<int, double> change)
    {
        var size = 0.0;
        for (var i = 0; i < Values.Length; i++)
        {
            size = Math.Max(size, Math.Abs(change(i)) / Scale(i));
        }

        return size;
    }

    /// <summary>
    /// The derivative M of the period map by the unknowns. Its eigenvalues are the Floquet multipliers.
    /// </summary>
    private sealed class Linearization
    {
        private readonly int n;
        private readonly double[] factors;
        private readonly int[] pivots;
        private readonly double shift;

        public Linearization(int[] unknowns, double[][] columns, bool isAffine)
        {
            Unknowns = unknowns;
            IsAffine = isAffine;
            n = unknowns.Length;
            factors = new double[n * n];
            for (var at = 0; at < factors.Length; at++)
            {
                factors[at] = -columns[at % n][at / n];
            }

            var negated = new Complex[n];
            var slack = isAffine ? Neutral : NudgeError;
            var isSolved = new EigenSolver(n).Solve(factors, n, negated);
            Radius = negated.Max(Complex.Abs);
            Attracts = isSolved
                && Array.TrueForAll(negated, value =>
                    Complex.Abs(value) < 1 - Neutral || Complex.Abs(value + 1) <= slack);
            shift = Attracts ? Neutral : 2 * (Radius - 1);
            for (var i = 0; i < n; i++)
            {
                factors[i * (n + 1)] += 1 + shift;
            }

            pivots = new int[n];
            Lu.Factor(factors, n, pivots);
        }

        public int[] Unknowns { get; }

        public bool IsAffine { get; }

        public double Radius { get; }

        /// <summary>Whether every mode dies away or stays as it is.</summary>
        public bool Attracts { get; }

        /// <summary>The d of (A + shift) d = gap, where A = I − M.</summary>
        public double[] Damped(double[] gap) => Spread(Solve(Array.ConvertAll(Unknowns, i => gap[i])), gap.Length);

        /// <summary>
        /// The d of A d = gap that changes no conserved total. With B = (A + shift)⁻¹, the matrix B − shift·B² inverts
        /// each eigenvalue of A that is well above the shift, and gives zero for an eigenvalue of zero.
        /// </summary>
        public double[] Newton(double[] gap)
        {
            var left = Array.ConvertAll(Unknowns, i => gap[i]);
            var step = new double[n];
            for (var round = 0; round < Refinements; round++)
            {
                var once = Solve(left);
                var twice = Solve(once);
                for (var i = 0; i < n; i++)
                {
                    step[i] += once[i] - (shift * twice[i]);
                    left[i] = shift * ((2 * once[i]) - (shift * twice[i]));
                }
            }

            return Spread(step, gap.Length);
        }

        private double[] Solve(double[] right)
        {
            double[] x = [.. right];
            Lu.Solve(factors, n, pivots, x);
            return x;
        }

        private double[] Spread(double[] step, int count)
        {
            var all = new double[count];
            for (var k = 0; k < n; k++)
            {
                all[Unknowns[k]] = step[k];
            }

            return all;
        }
    }
}
