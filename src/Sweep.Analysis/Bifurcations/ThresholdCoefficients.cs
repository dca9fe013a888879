using Sweep.Kernels;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// The coefficients of Castillo-Chavez and Song (2004): near the threshold the prevalence c obeys c′ = a·c²/2 + b·Δp·c.
/// Both are slopes of v·Jw, so one exact gradient gives a along w, and b along the disease-free branch.
/// </summary>
internal sealed class ThresholdCoefficients(ThresholdCoefficients.Program program)
{
    private readonly Frame frame = program.Kernels.CreateFrame();
    private readonly double[] drift = new double[program.Right.Count];

    public double A { get; private set; }

    public double B { get; private set; }

    /// <summary>The sign of a; 0 if a is lost in rounding, or if the second derivatives do not exist.</summary>
    public int SignOfA { get; private set; }

    public void Compute(ReadOnlySpan<double> inputs, Invasion invasion)
    {
        var n = drift.Length;
        var left = frame[program.Left];
        inputs.CopyTo(frame[program.Inputs]);
        invasion.Point.AsSpan(0, n).CopyTo(frame[program.States]);
        invasion.Right.CopyTo(frame[program.Right]);
        invasion.FindLeft(left);
        invasion.FindDrift(drift);
        program.Evaluate.Run(frame);

        var gradient = frame[program.Gradient];
        var overlap = Lu.Dot(left, invasion.Right);
        var terms = 0.0;
        for (var i = 0; i < n; i++)
        {
            terms += Math.Abs(gradient[i] * invasion.Right[i]);
        }

        A = Lu.Dot(invasion.Right, gradient) / overlap;
        B = (Lu.Dot(drift, gradient) + gradient[n]) / overlap;
        SignOfA = Math.Abs(A * overlap) > 1e-11 * terms ? Math.Sign(A) : 0;
    }

    /// <summary>The compiled gradient, which threads share.</summary>
    internal sealed class Program
    {
        public Program(EquilibriumSystem system, Expr parameter)
        {
            Expr[] right = [.. system.States.Select(s => Expr.Variable("#right " + s.Name))];
            Expr[] left = [.. system.States.Select(s => Expr.Variable("#left " + s.Name))];
            var growth = Expr.Sum(system.Rates.Select((rate, i) => system.IsInfected[i] ? left[i] * rate : Expr.Zero));
            var along = Calculus.DirectionalDerivatives([growth], system.Symbols.Zip(right).ToDictionary());

            var builder = new KernelBuilder(width: 1);
            (Inputs, States) = (builder.Varying(system.Family.Varied), builder.Varying(system.Symbols));
            (Right, Left, Gradient) = (builder.Varying(right), builder.Varying(left), builder.Results(system.Count + 1));
            Evaluate = builder.Add(Gradient.Assign(Calculus.Jacobian(along, [.. system.Symbols, parameter])[0]));
            Kernels = builder.Build();
        }

        public KernelProgram Kernels { get; }

        public Kernel Evaluate { get; }

        public Slots Inputs { get; }

        public Slots States { get; }

        public Slots Right { get; }

        public Slots Left { get; }

        public Slots Gradient { get; }
    }
}
