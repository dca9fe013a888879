using Sweep.Kernels;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;

namespace Sweep.Analysis.Branches;

/// <summary>
/// The coefficients of Castillo-Chavez and Song (2004): near the threshold the prevalence c obeys c′ = a·c²/2 + b·Δp·c.
/// The sign of a is 0 if it is lost in rounding, or if the second derivatives do not exist.
/// </summary>
internal readonly record struct ThresholdCoefficients(double A, double B, int SignOfA)
{
    public static ThresholdCoefficients None { get; } = new(double.NaN, double.NaN, 0);
}

/// <summary>
/// The exact gradient of v·Jw by the coordinates, for any vectors v and w. Where they are eigenvectors it tells how the
/// eigenvalue moves, which is what the coefficients of a bifurcation are made of. Threads share it.
/// </summary>
internal sealed class NormalForm
{
    // A coefficient that is this small beside its terms has no sign to be trusted.
    private const double Cancelled = 1e-11;

    private readonly Slots inputSlots;
    private readonly Slots pointSlots;
    private readonly Slots rightSlots;
    private readonly Slots leftSlots;
    private readonly Slots gradientSlots;
    private readonly Kernel kernel;
    private readonly KernelProgram program;

    /// <param name="inputs">The variables that the equations use besides the coordinates.</param>
    /// <param name="coordinates">The states, and then the parameters that move.</param>
    /// <param name="equations">One for each state. Those that v never weighs may be zero.</param>
    public NormalForm(IEnumerable<Expr> inputs, Expr[] coordinates, IReadOnlyList<Expr> equations)
    {
        Expr[] right = [.. equations.Select((_, i) => Expr.Variable($"#right{i}"))];
        Expr[] left = [.. equations.Select((_, i) => Expr.Variable($"#left{i}"))];
        var product = Calculus.DirectionalDerivatives(
            [Expr.Sum(left.Zip(equations, (weight, rate) => weight * rate))], coordinates.Zip(right).ToDictionary());

        var builder = new KernelBuilder(width: 1);
        inputSlots = builder.Varying(
            [.. inputs.Select(input => coordinates.Contains(input) ? Expr.Variable("#unused " + input.Name) : input)]);
        pointSlots = builder.Varying(coordinates);
        rightSlots = builder.Varying(right);
        leftSlots = builder.Varying(left);
        gradientSlots = builder.Results(coordinates.Length);
        kernel = builder.Add(gradientSlots.Assign(Calculus.Jacobian(product, coordinates)[0]));
        program = builder.Build();
    }

    /// <summary>
    /// At a threshold the left null vector is zero but for the infected, so only their equations count.
    /// </summary>
    public static NormalForm AtThreshold(EquilibriumSystem system, Expr parameter) => new(
        system.Family.Varied,
        [.. system.Symbols, parameter],
        system.Family.Bind([.. system.Rates.Select((rate, i) => system.IsInfected[i] ? rate : 0)]));

    public Frame CreateFrame() => program.CreateFrame();

    public ReadOnlySpan<double> Gradient(
        Frame frame,
        ReadOnlySpan<double> inputs,
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> left,
        ReadOnlySpan<double> right)
    {
        inputs.CopyTo(frame[inputSlots]);
        point.CopyTo(frame[pointSlots]);
        left.CopyTo(frame[leftSlots]);
        right.CopyTo(frame[rightSlots]);
        kernel.Run(frame);
        return frame[gradientSlots];
    }

    /// <summary>One gradient gives a along the null vector, and b along the disease-free branch.</summary>
    public ThresholdCoefficients Coefficients(Frame frame, ReadOnlySpan<double> inputs, Invasion invasion)
    {
        var right = invasion.Right;
        Span<double> left = stackalloc double[right.Length];
        Span<double> drift = stackalloc double[right.Length];
        invasion.FindLeft(left);
        invasion.FindDrift(drift);
        var gradient = Gradient(frame, inputs, invasion.Point, left, right);
        var terms = 0.0;
        for (var i = 0; i < right.Length; i++)
        {
            terms += Math.Abs(gradient[i] * right[i]);
        }

        var overlap = Lu.Dot(left, right);
        var a = Lu.Dot(right, gradient) / overlap;
        var b = (Lu.Dot(drift, gradient) + gradient[right.Length]) / overlap;
        return new ThresholdCoefficients(a, b, Math.Abs(a * overlap) > Cancelled * terms ? Math.Sign(a) : 0);
    }
}
