using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Syntax;

/// <summary>The functions that any formula may call.</summary>
internal static class Functions
{
    private static readonly Dictionary<string, Op> OfOneArgument = new()
    {
        ["exp"] = Op.Exp,
        ["log"] = Op.Log,
        ["sqrt"] = Op.Sqrt,
        ["abs"] = Op.Abs,
        ["sin"] = Op.Sin,
        ["cos"] = Op.Cos,
        ["tanh"] = Op.Tanh,
        ["tan"] = Op.Tan,
        ["asin"] = Op.Asin,
        ["acos"] = Op.Acos,
        ["atan"] = Op.Atan,
        ["arcsin"] = Op.Asin,
        ["arccos"] = Op.Acos,
        ["arctan"] = Op.Atan,
        ["floor"] = Op.Floor,
        ["ceil"] = Op.Ceil,
    };

    public static IReadOnlyList<string> Names { get; } = [.. OfOneArgument.Keys, "mod", "min", "max", "if", "pi"];

    public static bool Contains(string name) => Names.Contains(name);

    /// <summary>
    /// Whether <c>name(t)</c> and <c>name(0)</c> mean a model's own state of that name, where it has one. Stored models
    /// rely on both readings: for <c>exp</c> as the function, and for <c>floor</c> as their state.
    /// </summary>
    public static bool YieldsToOwnName(string name) =>
        name is not ("exp" or "log" or "sqrt" or "abs" or "sin" or "cos" or "tanh");

    public static bool Accepts(Invocation call) => call.Name switch
    {
        "pi" => call.Arguments.Count == 0,
        "mod" => call.Arguments.Count == 2,
        "if" => call.Arguments.Count == 3,
        "min" or "max" => call.Arguments.Count >= 2,
        _ => call.Arguments.Count == 1 && OfOneArgument.ContainsKey(call.Name),
    };

    public static Expr Apply(string name, Expr[] arguments) => name switch
    {
        "pi" => Math.PI,
        "mod" => Expr.Apply(Op.Mod, arguments),
        "if" => Expr.Apply(Op.If, arguments),
        "min" => arguments.Aggregate(Expr.Min),
        "max" => arguments.Aggregate(Expr.Max),
        _ => Expr.Apply(OfOneArgument[name], arguments),
    };

    public static string Usage(string name) => name switch
    {
        "pi" => "pi()",
        "if" => "if(condition, then, otherwise)",
        "min" or "max" or "mod" => name + "(a, b)",
        _ => name + "(x)",
    };

    public static InputException WrongArguments(Invocation call, string usage) =>
        call.Place.Error(
            $"'{call.Name}' does not take {Spelling.Count(call.Arguments.Count, "argument")}", "write " + usage);
}
