using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>Gives a written formula its meaning. A subclass says what its names stand for.</summary>
internal abstract class Binder
{
    public Expr Bind(Formula formula) => formula switch
    {
        Literal literal => literal.Value,
        Reference reference => BindName(reference),
        Bracketed brackets => Bind(brackets.Inner),
        Prefixed { Operator: "-" } negative => -Bind(negative.Operand),
        Prefixed { Operator: "not" } negation => !Bind(negation.Operand),
        Prefixed positive => Bind(positive.Operand),
        Power power => Expr.Pow(Bind(power.Base), Bind(power.Exponent)),
        Chain chain => BindChain(chain),
        Invocation call when Functions.Accepts(call) => Functions.Apply(call.Name, [.. call.Arguments.Select(Bind)]),
        Invocation call => BindCall(call),
        NamedArgument => throw formula.Place.Error("an argument cannot be named here", "to compare, write '=='"),
        _ => throw formula.Place.Error("text in quotes cannot be part of a formula", "remove the quotes"),
    };

    protected abstract Expr BindName(Reference reference);

    /// <summary>Binds a name with brackets that is not a proper call of one of the <see cref="Functions"/>.</summary>
    protected abstract Expr BindCall(Invocation call);

    private Expr BindChain(Chain chain)
    {
        var operands = chain.Operands.Select(Bind).ToArray();
        var result = operands[0];
        for (var i = 1; i < operands.Length; i++)
        {
            var symbol = chain.Operators[i - 1];
            var next = operands[i];
            result = symbol switch
            {
                "+" => result + next,
                "-" => result - next,
                "*" => result * next,
                "/" when next.IsZero => throw chain.Operands[i].Place.Error("this divides by zero"),
                "/" => result / next,
                "and" => result & next,
                "or" => result | next,

                // 10 <= t < 20 means both comparisons, as it does on paper.
                _ => (i == 1 ? Expr.One : result) & Compare(operands[i - 1], symbol, next),
            };
        }

        return result;
    }

    private static Expr Compare(Expr a, string symbol, Expr b) => symbol switch
    {
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        ">=" => a >= b,
        "==" => Expr.AreEqual(a, b),
        _ => !Expr.AreEqual(a, b),
    };

    protected static InputException NotAFunction(Invocation call, IEnumerable<string> known) =>
        Functions.Contains(call.Name)
        ? Functions.WrongArguments(call, Functions.Usage(call.Name))
        : call.Place.Error($"{Spelling.Quote(call.Name)} is not a function", call.Name switch
        {
            "ln" => "log(x) is the natural logarithm",
            "log10" => "write log(x)/log(10)",
            "pow" => "write a^b",
            "ifelse" => "write " + Functions.Usage("if"),
            _ => Spelling.Suggest(call.Name, known, "the functions are " + string.Join(", ", known)),
        });
}
