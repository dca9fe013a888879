using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// The spectral radius of a non-negative matrix by the power method, as kernels. It multiplies a positive vector until
/// each product is the same multiple of the last. A lane then stands still, however long its neighbours go on.
/// </summary>
internal sealed class PowerMethod
{
    // For a positive x the radius is at most the greatest (K x)ᵢ / xᵢ. Where that is this near to their weighted mean,
    // x is an eigenvector to the same accuracy. It is ten times the rounding of a product with a thousand terms.
    private const double Agreement = 1e-13;

    // Infection that alternates between hosts and vectors never settles by itself. So after this many products, a
    // share of each vector is carried into the next, which moves no eigenvector.
    private const int PlainSteps = 24;
    private const double CarriedShare = 0.25;

    private readonly Kernel start;
    private readonly Kernel step;

    /// <param name="builder">Receives the kernels.</param>
    /// <param name="order">That of the matrix.</param>
    /// <param name="maxSteps">How many products to try.</param>
    /// <param name="multiply">Gives the matrix times a vector, and the condition that the matrix needs.</param>
    public PowerMethod(KernelBuilder builder, int order, int maxSteps, Func<Expr[], Guarded> multiply)
    {
        Vector = builder.NewVariables(order);
        Radius = builder.NewVariable();
        var steps = builder.NewVariable();
        var x = Array.ConvertAll(Vector, slot => slot.Value);
        var (y, holds) = multiply(x);
        var before = InPairs(x, (a, b) => a + b);
        var ratio = InPairs([.. y], (a, b) => a + b) / before;
        var bound = (1 + Agreement) * ratio;
        var excess = InPairs([.. y.Select((value, i) => value - (bound * x[i]))], Expr.Max);
        var carried = Expr.If(steps.Value < PlainSteps, 0, CarriedShare * ratio);
        var scale = 1 / ((ratio + carried) * before);

        var isRunning = steps.Value < maxSteps;
        var agrees = (excess <= 0) & Expr.IsFinite(ratio);
        var goesOn = isRunning & !agrees & Expr.IsFinite(ratio);
        start = builder.Add(
        [
            .. Vector.Select(slot => slot.Assign(1)),
            steps.Assign(Expr.If(holds, 0, maxSteps)),
            Radius.Assign(double.NaN),
        ]);
        step = builder.Add(
            [
                .. Vector.Select((slot, i) => slot.AssignIf(goesOn, (y[i] + (carried * slot)) * scale)),
                steps.Assign(Expr.If(goesOn, steps.Value + 1, maxSteps)),
                Radius.AssignIf(isRunning & agrees, Expr.Abs(ratio)),
            ],
            goesOn);
    }

    /// <summary>The eigenvector, in the lanes that have a radius.</summary>
    public SlotVariable[] Vector { get; }

    /// <summary>NaN where the condition failed, or the products did not settle in time.</summary>
    public SlotVariable Radius { get; }

    /// <summary>Runs until the first <paramref name="count"/> lanes have ended.</summary>
    public void Run(Frame frame, int count)
    {
        start.Run(frame);
        var wanted = (1 << count) - 1;
        int running;
        do
        {
            running = step.Run(frame);
        }
        while ((running & wanted) != 0);
    }

    // A tree of operations rounds less than a chain does, and the processor need not wait on each link.
    private static Expr InPairs(Expr[] values, Func<Expr, Expr, Expr> combine)
    {
        while (values.Length > 1)
        {
            values = [.. values.Chunk(2).Select(pair => pair.Aggregate(combine))];
        }

        return values[0];
    }
}
