using System.Runtime.CompilerServices;
using Sweep.Analysis.Reproduction;
using Sweep.Kernels;
using Sweep.Numerics.Continuation;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Bifurcations;

/// <summary>One thread's view of a <see cref="CurveProgram"/> for one scenario at a time.</summary>
internal sealed class EquilibriumCurve(CurveProgram program) : ICurve
{
    private readonly Frame frame = program.Kernels.CreateFrame();
    private readonly int n = program.System.Count;
    private readonly double[] bordered = new double[(program.System.Count + 1) * (program.System.Count + 1)];
    private readonly int[] pivots = new int[program.System.Count + 1];
    private readonly double[] sample = new double[program.System.Count + 1];
    private bool isCompiled;

    public EquilibriumSystem System => program.System;

    /// <summary>Heeded at each <see cref="Evaluate"/>, which all slow work goes through.</summary>
    public CancellationToken Cancellation { get; set; }

    public bool IsSmooth => program.IsSmooth;

    /// <summary>The states that are held at zero: the strains and responses that are absent from the branch at hand.</summary>
    public bool[] Absent { get; } = new bool[program.System.Count];

    /// <summary>The Jacobian of the last <see cref="Evaluate"/>, whose last column is for the parameter.</summary>
    public double this[int equation, int coordinate] => frame[program.Jacobian[(equation * (n + 1)) + coordinate], 0];

    public double Residual(int equation) => frame[program.Residuals[equation], 0];

    /// <summary>Takes a scenario and its disease-free state, which it also writes to the start of <paramref name="point"/>.</summary>
    public void Load(ReadOnlySpan<double> inputs, ReadOnlySpan<double> diseaseFreeState, Span<double> point)
    {
        inputs.CopyTo(frame[program.Inputs]);
        for (var i = 0; i < n; i++)
        {
            frame[program.Rest[i], 0] = point[i] = diseaseFreeState[System.ModelIndex[i]];
        }

        program.Kernels.Prepare(frame);
    }

    public void Evaluate(ReadOnlySpan<double> point)
    {
        Cancellation.ThrowIfCancellationRequested();
        point.CopyTo(frame[program.Point]);
        program.Evaluate.Run(frame);
    }

    /// <summary>Chooses the elimination for a branch, once <see cref="Absent"/> is set.</summary>
    public void Begin(bool pivoting) => isCompiled = !pivoting && program.Step is not null && !Absent.Contains(true);

    /// <summary>Takes out of a set of absent states each that the others would fill, at this parameter value.</summary>
    public void ReleaseFed(Span<bool> absent, double parameter)
    {
        for (var changed = absent.Contains(true); changed;)
        {
            changed = false;
            foreach (var size in Conservation.SampleScales)
            {
                for (var i = 0; i < n; i++)
                {
                    sample[i] = absent[i] ? 0 : size * Conservation.Arbitrary(i);
                }

                sample[n] = parameter;
                Evaluate(sample);
                for (var i = 0; i < n; i++)
                {
                    // The slope by the parameter shows an inflow that is zero at this one value.
                    if (absent[i] && Math.Abs(Residual(i)) + Math.Abs(this[i, n]) > 0)
                    {
                        (absent[i], changed) = (false, true);
                    }
                }
            }
        }
    }

    public bool Linearize(ReadOnlySpan<double> point, ReadOnlySpan<double> normal, ReadOnlySpan<double> scale, Span<double> correction, Span<double> tangent)
    {
        if (!isCompiled)
        {
            return LinearizeWithPivoting(point, normal, scale, correction, tangent);
        }

        Copy(point, frame[program.Point]);
        Copy(normal, frame[program.Normal]);
        var isPositive = program.Step!.Run(frame) != 0;
        Copy(frame[program.Correction], correction);
        Copy(frame[program.Tangent], tangent);
        return isPositive;
    }

    // A block copy would read as one vector what was just written number by number, which stalls the processor.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(ReadOnlySpan<double> from, Span<double> to)
    {
        for (var i = 0; i < from.Length; i++)
        {
            to[i] = from[i];
        }
    }

    private bool LinearizeWithPivoting(
        ReadOnlySpan<double> point, ReadOnlySpan<double> normal, ReadOnlySpan<double> scale, Span<double> correction, Span<double> tangent)
    {
        Evaluate(point);
        for (var i = 0; i < n; i++)
        {
            correction[i] = -Residual(i) * FillRow(i, frame[program.Jacobian].Slice(i * (n + 1), n + 1), scale);
        }

        tangent.Clear();
        (correction[n], tangent[n]) = (0, FillRow(n, normal, scale));
        if (!Lu.Factor(bordered, n + 1, pivots))
        {
            correction.Fill(double.NaN);
            tangent.Fill(double.NaN);
            return false;
        }

        Lu.Solve(bordered, n + 1, pivots, correction);
        Lu.Solve(bordered, n + 1, pivots, tangent);
        var isPositive = true;
        for (var i = 0; i <= n; i++)
        {
            correction[i] *= scale[i];
            tangent[i] *= scale[i];
            isPositive ^= (pivots[i] != i) ^ (bordered[i * (n + 2)] < 0);
        }

        return isPositive;
    }

    /// <summary>Scales a row so that its largest relative effect is 1, and returns the factor for its right side.</summary>
    private double FillRow(int i, ReadOnlySpan<double> entries, ReadOnlySpan<double> scale)
    {
        var row = bordered.AsSpan(i * (n + 1), n + 1);
        if (i < n && Absent[i])
        {
            row.Clear();
            row[i] = 1;
            return 0;
        }

        var largest = 0.0;
        for (var j = 0; j <= n; j++)
        {
            row[j] = j < n && Absent[j] ? 0 : entries[j] * scale[j];
            largest = Math.Max(largest, Math.Abs(row[j]));
        }

        var factor = 1 / largest;
        for (var j = 0; j <= n; j++)
        {
            row[j] *= factor;
        }

        return factor;
    }
}
