using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>Gives a written formula its meaning. A subclass says what its names stand for.</summary>
internal abstract class Binder
{
    public virtual Expr Bind(Formula formula) => formula switch
    {
        Literal literal => literal.Value,
        Reference reference => BindName(reference),
        Bracketed brackets => Bind(brackets.Inner),
        Prefixed { Operator: "-" } negative => -Bind(negative.Operand),
        Prefixed { Operator: "not" } negation => !Bind(negation.Operand),
        Prefixed positive => Bind(positive.Operand),
        Power power => Expr.Pow(Bind(power.Base), Bind(power.Exponent)),
        Chain chain => BindChain(chain),
        Subscripted element => BindElement(element),
        ListOf list => BindList(list),
        Invocation call when IsFunction(call) => BindFunction(call),
        Invocation call => BindCall(call),
        NamedArgument => throw formula.Place.Error("an argument cannot be named here", "to compare, write '=='"),
        _ => throw formula.Place.Error("text in quotes cannot be part of a formula", "remove the quotes"),
    };

    protected abstract Expr BindName(Reference reference);

    /// <summary>Binds a name with brackets that is not a proper call of one of the <see cref="Functions"/>.</summary>
    protected abstract Expr BindCall(Invocation call);

    protected virtual Expr BindElement(Subscripted element) => BindName(new Reference(element.Place, element.Name));

    protected virtual Expr BindList(ListOf list) => throw list.Place.Error(
        "a list needs an index on the left, as in N[i] = [1, 2, 3]", "write a number with a decimal point, as in 0.5");

    protected virtual bool IsFunction(Invocation call) => Functions.Accepts(call);

    protected virtual Expr[] BindComparands(Chain comparison) => [.. comparison.Operands.Select(Bind)];

    /// <summary>
    /// Whether a part of a formula is left unread once a constant has settled that it does not count.
    /// </summary>
    protected virtual bool SkipsSettledParts => false;

    private Expr BindFunction(Invocation call)
    {
        if (call.Name == "pi")
        {
            return Functions.Apply(call.Name, []);
        }

        var first = Bind(call.Arguments[0]);
        return call.Name == "if" && first.IsConstant && SkipsSettledParts
            ? Bind(call.Arguments[first.IsZero ? 2 : 1])
            : Functions.Apply(call.Name, [first, .. call.Arguments.Skip(1).Select(Bind)]);
    }

    private Expr BindChain(Chain chain)
    {
        if (chain.IsComparison)
        {
            // 10 <= t < 20 means both comparisons, as it does on paper.
            var operands = BindComparands(chain);
            return chain.Operators.Select((symbol, i) => Compare(operands[i], symbol, operands[i + 1]))
                .Aggregate((all, next) => all & next);
        }

        var result = Bind(chain.Operands[0]);
        for (var i = 1; i < chain.Operands.Count; i++)
        {
            var symbol = chain.Operators[i - 1];
            if (result.IsZero && symbol is "*" or "/" or "and" && SkipsSettledParts)
            {
                break;
            }

            var next = Bind(chain.Operands[i]);
            result = symbol switch
            {
                "+" => result + next,
                "-" => result - next,
                "*" => result * next,
                "/" when next.IsZero => throw chain.Operands[i].Place.Error("this divides by zero"),
                "/" => result / next,
                "and" => result & next,
                _ => result | next,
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

    protected static InputException NotAFunction(Invocation call, IEnumerable<string> known)
    {
        if (Functions.Contains(call.Name))
        {
            return Functions.WrongArguments(call, Functions.Usage(call.Name));
        }

        return call.Place.Error($"{Spelling.Quote(call.Name)} is not a function", call.Name switch
        {
            "ln" => "log(x) is the natural logarithm",
            "log10" => "write log(x)/log(10)",
            "ceiling" => "write ceil(x)",
            "pow" => "write a^b",
            "ifelse" => "write " + Functions.Usage("if"),
            _ => Spelling.Suggest(call.Name, known, "the functions are " + string.Join(", ", known)),
        });
    }
}
