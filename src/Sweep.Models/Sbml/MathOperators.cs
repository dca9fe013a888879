using Sweep.Symbolic;

namespace Sweep.Models.Sbml;

/// <summary>The operators of MathML, in terms of those of the model language.</summary>
internal static class MathOperators
{
    /// <summary>
    /// The factorial of a changing number is written out as a product, which has no value beyond this.
    /// </summary>
    private const int MaxFactorial = 20;

    /// <summary>The functions that have the same meaning in both.</summary>
    public static IReadOnlyDictionary<string, Op> Plain { get; } = new Dictionary<string, Op>
    {
        ["exp"] = Op.Exp,
        ["ln"] = Op.Log,
        ["abs"] = Op.Abs,
        ["floor"] = Op.Floor,
        ["ceiling"] = Op.Ceil,
        ["sin"] = Op.Sin,
        ["cos"] = Op.Cos,
        ["tan"] = Op.Tan,
        ["tanh"] = Op.Tanh,
        ["arcsin"] = Op.Asin,
        ["arccos"] = Op.Acos,
        ["arctan"] = Op.Atan,
        ["not"] = Op.Not,
    };

    /// <summary>The formula of an operator; null if it is unknown, or has the wrong number of operands.</summary>
    /// <param name="name">The name of its element.</param>
    /// <param name="x">Its operands.</param>
    /// <param name="qualifier">The degree of a root or the base of a logarithm, if one is given.</param>
    public static Expr? Apply(string name, Expr[] x, Expr? qualifier) => (name, x) switch
    {
        ("plus", _) => Expr.Sum(x),
        ("times", _) => x.Aggregate(Expr.One, (a, b) => a * b),
        ("and", _) => x.Aggregate(Expr.One, (a, b) => a & b),
        ("or", _) => x.Aggregate(Expr.Zero, (a, b) => a | b),
        ("xor", _) => x.Aggregate(Expr.Zero, (a, b) => (a & !b) | (!a & b)),
        ("min", [_, ..]) => x.Aggregate(Expr.Min),
        ("max", [_, ..]) => x.Aggregate(Expr.Max),
        ("lt", _) => Chained(x, (a, b) => a < b),
        ("leq", _) => Chained(x, (a, b) => a <= b),
        ("gt", _) => Chained(x, (a, b) => a > b),
        ("geq", _) => Chained(x, (a, b) => a >= b),
        ("eq", _) => Chained(x, Expr.AreEqual),
        (_, [var a, var b]) => OfTwo(name, a, b),
        ("root", [var a]) => qualifier is null or { Value: 2 } ? Expr.Sqrt(a) : Expr.Pow(a, 1 / qualifier),
        ("log", [var a]) => Expr.Log(a) / Expr.Log(qualifier ?? 10),
        (_, [var a]) => Plain.TryGetValue(name, out var op) ? Expr.Apply(op, a) : OfOne(name, a),
        _ => null,
    };

    private static Expr? OfTwo(string name, Expr a, Expr b) => name switch
    {
        "minus" => a - b,
        "divide" => a / b,
        "power" => a.Value == Math.E ? Expr.Exp(b) : Expr.Pow(a, b),
        "neq" => !Expr.AreEqual(a, b),
        "implies" => !a | b,
        "quotient" => Truncated(a / b),
        "rem" => a - (b * Truncated(a / b)),
        _ => null,
    };

    private static Expr? OfOne(string name, Expr a) => name switch
    {
        "minus" => -a,
        "sec" => 1 / Expr.Apply(Op.Cos, a),
        "csc" => 1 / Expr.Apply(Op.Sin, a),
        "cot" => 1 / Expr.Apply(Op.Tan, a),
        "sinh" => (Expr.Exp(a) - Expr.Exp(-a)) / 2,
        "cosh" => (Expr.Exp(a) + Expr.Exp(-a)) / 2,
        "sech" => 2 / (Expr.Exp(a) + Expr.Exp(-a)),
        "csch" => 2 / (Expr.Exp(a) - Expr.Exp(-a)),
        "coth" => 1 / Expr.Apply(Op.Tanh, a),
        "arcsec" => Expr.Apply(Op.Acos, 1 / a),
        "arccsc" => Expr.Apply(Op.Asin, 1 / a),
        "arccot" => Expr.Apply(Op.Atan, 1 / a),
        "arcsinh" => Expr.If(a < 0, -Expr.Log(Expr.Sqrt((a * a) + 1) - a), Expr.Log(Expr.Sqrt((a * a) + 1) + a)),
        "arccosh" => Expr.Log(a + Expr.Sqrt((a * a) - 1)),
        "arctanh" => Expr.Log((1 + a) / (1 - a)) / 2,
        "arcsech" => OfOne("arccosh", 1 / a),
        "arccsch" => OfOne("arcsinh", 1 / a),
        "arccoth" => OfOne("arctanh", 1 / a),
        "factorial" => Factorial(a),
        _ => null,
    };

    private static Expr Truncated(Expr a) => Expr.If(a < 0, Expr.Apply(Op.Ceil, a), Expr.Floor(a));

    private static Expr Chained(Expr[] x, Func<Expr, Expr, Expr> compare) =>
        x.Zip(x.Skip(1), compare).Aggregate(Expr.One, (a, b) => a & b);

    private static Expr Factorial(Expr n)
    {
        const int LargestFinite = 170;
        var last = n.IsConstant ? LargestFinite : MaxFactorial;
        var product = Enumerable.Range(2, last - 1).Aggregate(Expr.One, (all, k) => all * Expr.If(n >= k, k, 1));
        return Expr.If(n < last + 1, product, double.NaN);
    }
}
