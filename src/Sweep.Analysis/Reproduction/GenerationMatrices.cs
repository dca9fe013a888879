using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Numerics.Graphs;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// F, V and K = F V⁻¹ as row-major numbers. It checks the conditions of van den Driessche and Watmough (2002), and says
/// why R0 is undefined.
/// </summary>
internal sealed class GenerationMatrices
{
    // A dfe value may be typed to fewer digits than a double holds.
    private const double PinTolerance = 1e-8;

    private readonly MatrixProgram program;
    private readonly Frame frame;
    private readonly int n;
    private readonly double[] f;
    private readonly double[] v;
    private readonly double[] k;
    private readonly double[] factors;
    private readonly int[] pivots;
    private readonly SparseFactors sparseFactors;

    // K has rows only for the entered states, so its radius is that of their rows and columns.
    private readonly int[] entered;
    private readonly double[] core;
    private readonly SpectralRadius spectrum;
    private Frame? columnFrame;

    public GenerationMatrices(MatrixProgram program)
    {
        this.program = program;
        frame = program.Program.CreateFrame();
        n = program.System.Infected.Count;
        f = new double[n * n];
        v = new double[n * n];
        k = new double[n * n];
        factors = new double[n * n];
        pivots = [.. Enumerable.Range(0, n)];
        sparseFactors = new SparseFactors(factors, n);
        entered = program.System.Entered;
        core = new double[entered.Length * entered.Length];
        spectrum = new SpectralRadius(entered.Length);
    }

    public ReadOnlySpan<double> F => f;

    public ReadOnlySpan<double> V => v;

    public ReadOnlySpan<double> K => k;

    /// <summary>R0; NaN after a failure.</summary>
    public double Radius { get; private set; }

    /// <summary>The infected state at whose pivot V turned out to be singular or unstable.</summary>
    public int FailedPivot { get; private set; }

    /// <summary>An infected or pinned state that is not steady, if there is one.</summary>
    public State? Unsteady { get; private set; }

    /// <param name="inputs">The varied inputs.</param>
    /// <param name="free">The free states.</param>
    /// <param name="radius">R0, if it is known already.</param>
    public Failure Solve(ReadOnlySpan<double> inputs, ReadOnlySpan<double> free, double radius = double.NaN)
    {
        Radius = double.NaN;
        inputs.CopyTo(frame[program.Inputs]);
        free.CopyTo(frame[program.Free]);
        program.Evaluate.Run(frame);
        Unsteady = FindUnsteady();
        if (Unsteady is not null)
        {
            return Unsteady.IsInfected ? Failure.NoDiseaseFreeState : Failure.PinnedStateNotAtRest;
        }

        var system = program.System;
        var isFFinite = program.Columns is { } columns
            ? columns.Read(columnFrame ??= columns.CreateFrame(), inputs, free, f)
            : Read(program.F, system.F, f);
        if (!(isFFinite & Read(program.V, system.V, v)))
        {
            return Failure.NotANumber;
        }

        var failure =
            Array.Exists(program.PinnedJacobians, IsUnstable) ? Failure.UnstableDiseaseFreeState : CheckSigns();
        if (failure == Failure.None)
        {
            failure = FactorV();
        }

        return failure == Failure.None ? FindRadius(radius) : failure;
    }

    /// <summary>Overwrites x with V⁻¹ x.</summary>
    public void DivideByV(Span<double> x) => Lu.Solve(factors, n, pivots, x);

    /// <summary>Turns two positive vectors into right and left eigenvectors of K for R0, if it has them.</summary>
    public bool TryEigenvectors(Span<double> right, Span<double> left)
    {
        var coreRight = right[..entered.Length].ToArray();
        var coreLeft = left[..entered.Length].ToArray();
        if (!spectrum.TryEigenvectors(core, Radius, coreRight, coreLeft))
        {
            return false;
        }

        right.Clear();
        left.Clear();
        for (var a = 0; a < entered.Length; a++)
        {
            right[entered[a]] = coreRight[a];
            Lu.SubtractMultiple(left, -coreLeft[a] / Radius, k.AsSpan(entered[a] * n, n));
        }

        return true;
    }

    private bool IsUnstable(SizedSlots jacobian)
    {
        double[] entries = [.. Enumerable.Range(0, jacobian.Count).Select(at => jacobian.WithoutRounding(frame, at))];
        return Array.TrueForAll(entries, double.IsFinite) && PinnedStability.IsUnstable(entries);
    }

    private Failure CheckSigns()
    {
        for (var at = 0; at < n * n; at++)
        {
            if (f[at] < 0)
            {
                return Failure.NegativeInfections;
            }

            if (v[at] > 0 && at % (n + 1) != 0)
            {
                return Failure.UnstableTransitions;
            }
        }

        return Failure.None;
    }

    // With those signs, V is a non-singular M-matrix exactly if elimination on the diagonal meets only positive pivots.
    // A zero one means that some infected never leave, and a negative one that they multiply without new infections.
    private Failure FactorV()
    {
        v.CopyTo(factors, 0);
        Span<double> noise = stackalloc double[n];
        var places = program.System.V.Places;
        for (var at = 0; at < places.Length; at++)
        {
            if (places[at].Row == places[at].Column)
            {
                noise[places[at].Row] = TermSizes.Rounding * frame[program.V.Sizes][at];
            }
        }

        for (var i = 0; i < n; i++)
        {
            var pivot = factors[i * (n + 1)];
            if (!(pivot > noise[i]))
            {
                FailedPivot = i;
                return pivot < -noise[i] ? Failure.UnstableTransitions : Failure.SingularTransitions;
            }

            Lu.EliminateBelow(factors, n, i);
            for (var later = i + 1; later < n; later++)
            {
                noise[later] += factors[(later * n) + i] * factors[(i * n) + later] * noise[i] / pivot;
            }
        }

        return Failure.None;
    }

    private Failure FindRadius(double known)
    {
        f.CopyTo(k, 0);
        sparseFactors.Survey();
        for (var a = 0; a < entered.Length; a++)
        {
            var row = k.AsSpan(entered[a] * n, n);
            sparseFactors.SolveTransposed(row);
            for (var b = 0; b < entered.Length; b++)
            {
                core[(a * entered.Length) + b] = row[entered[b]];
            }
        }

        var radius = !double.IsNaN(known) ? known : program.System.IsLarge ? GreatestOfBlocks() : spectrum.Of(core);
        Radius = double.IsFinite(radius) ? radius : double.NaN;
        return double.IsNaN(Radius) ? Failure.NotANumber : Failure.None;
    }

    // The quick method for a radius needs an irreducible matrix, and the general one is too slow for a large one.
    private double GreatestOfBlocks()
    {
        var order = entered.Length;
        var links = Array.ConvertAll(core, entry => entry != 0);
        return Reachability.Blocks(links).Max(members =>
        {
            double[] own = [.. members.SelectMany(a => members.Select(b => core[(a * order) + b]))];
            var radius = new SpectralRadius(members.Length, isIrreducible: true).Of(own);
            return double.IsNaN(radius) ? double.PositiveInfinity : radius;
        });
    }

    private State? FindUnsteady()
    {
        var held = program.System.Held;
        for (var i = 0; i < held.Count; i++)
        {
            var tolerance = held[i].IsInfected ? TermSizes.Rounding : PinTolerance;
            if (Math.Abs(frame[program.HeldRates.Values][i]) > tolerance * frame[program.HeldRates.Sizes][i])
            {
                return held[i];
            }
        }

        return null;
    }

    private bool Read(SizedSlots entries, SparseFormulas pattern, double[] matrix)
    {
        var isFinite = true;
        for (var at = 0; at < entries.Count; at++)
        {
            var (row, column) = pattern.Places[at];
            isFinite &= double.IsFinite(matrix[(row * n) + column] = entries.WithoutRounding(frame, at));
        }

        return isFinite;
    }
}
