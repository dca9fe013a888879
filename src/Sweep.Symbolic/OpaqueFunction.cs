namespace Sweep.Symbolic;

/// <summary>
/// A function that no formula can express, such as one that iterates, and that kernels call as code. Threads share it.
/// </summary>
/// <param name="identity">A formula that is the same for two functions only if they are the same.</param>
internal abstract class OpaqueFunction(Expr identity)
{
    public Expr Identity => identity;

    /// <summary>Works in all lanes at once. A lane's results may depend on its own arguments alone.</summary>
    /// <param name="arguments">The lanes of each argument in turn.</param>
    /// <param name="results">Receives the lanes of the value and, if there is room, of each partial derivative.</param>
    /// <param name="lanes">The width of a vector.</param>
    public abstract void Evaluate(ReadOnlySpan<double> arguments, Span<double> results, int lanes);
}

/// <summary>The value of a function, which has index 0, or its derivative by the argument with index − 1.</summary>
internal sealed record CallResult(OpaqueFunction Function, int Index)
{
    public bool IsValue => Index == 0;

    public Expr Partial(int argument, Expr arguments) => Expr.Call(this with { Index = argument + 1 }, arguments);

    /// <summary>
    /// The first derivative is exact. The second lacks the function's own curvature, so it may only guide a search.
    /// </summary>
    public Expr Derivative(Expr arguments, Expr changes) => IsValue
        ? Expr.Sum(changes.Operands.ToArray().Select((change, k) => change.IsZero ? 0 : Partial(k, arguments) * change))
        : Expr.Zero;

    public double At(double[] arguments)
    {
        var results = new double[IsValue ? 1 : arguments.Length + 1];
        Function.Evaluate(arguments, results, 1);
        return results[Index];
    }
}
