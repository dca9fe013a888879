using System.Numerics;
using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Branches;

/// <summary>
/// The first Lyapunov coefficient at a Hopf point, by the invariant formula of Kuznetsov (2004):
/// l₁ = Re p·[C(q, q, q̄) − 2 B(q, J⁻¹B(q, q̄)) + B(q̄, (2iω − J)⁻¹B(q, q))] / 2ω. B and C are the exact second and
/// third derivatives, J q = iω q with q of length 1, and p is the left eigenvector with p·q = 1.
/// </summary>
internal sealed class LyapunovCoefficient
{
    // A coefficient that is this small beside its three terms has no sign to be trusted. Nor has one that would change
    // the growth of the largest possible cycle by no more than rounding.
    private const double Cancelled = 1e-8;

    private readonly SteadyStateEquations equations;
    private readonly Slots pointSlots;
    private readonly Slots[] directionSlots;
    private readonly Slots[] derivativeSlots;
    private readonly Kernel kernel;
    private readonly Frame frame;

    /// <summary>Takes equations in which every varied input is a coordinate.</summary>
    public LyapunovCoefficient(SteadyStateEquations equations)
    {
        this.equations = equations;
        var system = equations.System;
        var builder = new KernelBuilder(width: 1);
        pointSlots = builder.Varying(system.Coordinates);
        Expr[][] directions = [.. "uvw".Select(name =>
            system.Owned.Select((_, i) => Expr.Variable($"#{name}{i}")).ToArray())];
        directionSlots = Array.ConvertAll(directions, builder.Varying);

        // A law is linear in the states, so its higher derivatives are zero.
        Expr[] Along(IReadOnlyList<Expr> formulas, int k) =>
            Calculus.DirectionalDerivatives(formulas, system.Coordinates.Zip(directions[k]).ToDictionary());
        var second = Along(Along([.. system.Equations.Select((rate, i) => system.Owned[i] < 0 ? rate : 0)], 0), 1);
        derivativeSlots = [builder.Results(system.Count), builder.Results(system.Count)];
        kernel = builder.Add([.. derivativeSlots[0].Assign(second), .. derivativeSlots[1].Assign(Along(second, 2))]);
        frame = builder.Build().CreateFrame();
    }

    /// <summary>
    /// The coefficient, and whether the cycles that are born attract: it must be negative, and every other eigenvalue
    /// must be stable. Each is null where it is not defined.
    /// </summary>
    public (double? Value, bool? AreCyclesStable) At(double[] point, bool[] absent, double frequency)
    {
        var critical = new Complex(0, frequency);
        var others = equations.Eigenvalues(point)
            ?.OrderBy(value => (new Complex(value.Real, Math.Abs(value.Imaginary)) - critical).Magnitude)
            .Skip(2);
        point.CopyTo(frame[pointSlots]);
        var pencil = new Pencil(equations, absent, critical);
        var q = pencil.NullVector(transposed: false);
        var p = pencil.TimesM(pencil.NullVector(transposed: true));
        var conjugate = Array.ConvertAll(q, Complex.Conjugate);

        // The quadratic terms shift the cycle's mean and add a second harmonic, and each acts back on its growth.
        var shift = new Pencil(equations, absent, 0).Solve(Derivative(q, conjugate));
        var harmonic = new Pencil(equations, absent, 2 * critical).Solve(Derivative(q, q));
        Complex Part(double weight, Complex[] term) =>
            weight * Pencil.Dot(p, term) / Pencil.Dot(p, q) / (2 * frequency);
        Complex[] parts =
        [
            Part(1, Derivative(q, q, conjugate)),
            Part(-2, Derivative(q, shift)),
            Part(-1, Derivative(conjugate, harmonic)),
        ];

        var value = parts.Sum(part => part.Real);
        var amplitude = q.Zip(pencil.Scales, (entry, scale) => scale / entry.Magnitude).Min();
        var hasSign = Math.Abs(value) > (Cancelled * parts.Sum(part => part.Magnitude))
            + (TermSizes.Rounding / amplitude / amplitude);
        return !double.IsFinite(value) || others is null ? (null, null)
            : others.Any(other => other.Real > 0) ? (value, false)
            : (value, hasSign ? value < 0 : null);
    }

    // The second or third derivative along complex vectors, summed over every choice of their real and imaginary parts.
    private Complex[] Derivative(params Complex[][] vectors)
    {
        var sum = new Complex[equations.Count];
        for (var choice = 0; choice < 1 << vectors.Length; choice++)
        {
            var factor = Complex.One;
            foreach (var (k, vector) in vectors.Index())
            {
                var isImaginary = ((choice >> k) & 1) == 1;
                factor *= isImaginary ? Complex.ImaginaryOne : Complex.One;
                Array.ConvertAll(vector, entry => isImaginary ? entry.Imaginary : entry.Real)
                    .CopyTo(frame[directionSlots[k]]);
            }

            kernel.Run(frame);
            for (var i = 0; i < sum.Length; i++)
            {
                sum[i] += factor * frame[derivativeSlots[vectors.Length - 2]][i];
            }
        }

        return sum;
    }
}
