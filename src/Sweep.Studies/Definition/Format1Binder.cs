using Sweep.Models;
using Sweep.Models.Syntax;

namespace Sweep.Studies.Definition;

/// <summary>A call of an output function, under the name that version 1.0.0 gave its kind.</summary>
internal sealed record Format1Measure(string Kind, Format1Node Of, Format1Node Time, string Input, string Column);

internal sealed record Format1Output(Format1Node Formula, List<Format1Measure> Measures);

/// <summary>
/// Builds a <see cref="Format1Graph"/> from the syntax of a checked study, as version 1.0.0 did. Like the graph, it
/// never changes: what the language has gained since only sets <see cref="HasMetLaterSyntax"/>.
/// </summary>
internal sealed class Format1Binder(Model model)
{
    private readonly Format1Graph graph = new();
    private readonly Dictionary<string, Statement> declarations = [];
    private readonly Dictionary<string, Format1Node> definitions = [];
    private readonly Dictionary<string, Format1Output> outputs = [];
    private List<Format1Measure> measures = [];

    public bool HasMetLaterSyntax { get; private set; }

    public Format1Node Constant(double value) => graph.Constant(value);

    /// <summary>Takes in the model's names. Returns false if it has a kind of statement that came later.</summary>
    public bool Declare()
    {
        foreach (var statement in model.Statements)
        {
            switch (statement.Kind)
            {
                case StatementKind.Equation or StatementKind.Parameter or StatementKind.Definition:
                    declarations[statement.Name] = statement;
                    break;
                case StatementKind.InitialValue or StatementKind.DiseaseFreeValue:
                case StatementKind.Infected or StatementKind.NewInfections:
                    break;
                default:
                    HasMetLaterSyntax = true;
                    return false;
            }
        }

        BindDefinitions();
        return true;
    }

    public Format1Output BindOutput(string name, Formula formula)
    {
        measures = [];
        return outputs[name] = new Format1Output(Bind(formula), measures);
    }

    public Format1Node Bind(Formula formula) => formula switch
    {
        Literal literal => graph.Constant(literal.Value),
        Reference reference => BindName(reference.Name),
        Bracketed brackets => Bind(brackets.Inner),
        Prefixed { Operator: "-" } negative => graph.Apply("Negate", Bind(negative.Operand)),
        Prefixed { Operator: "not" } negation => graph.Apply("Not", Bind(negation.Operand)),
        Prefixed positive => Bind(positive.Operand),
        Power power => graph.Apply("Power", Bind(power.Base), Bind(power.Exponent)),
        Chain chain => BindChain(chain),
        Invocation call => BindCall(call),
        _ => LaterSyntax(),
    };

    private static string? OperationOf(Invocation call) => (call.Name, call.Arguments.Count) switch
    {
        ("pi", 0) or ("if", 3) or ("min" or "max", >= 2)
            or ("exp" or "log" or "sqrt" or "abs" or "sin" or "cos" or "tanh", 1) =>
            char.ToUpperInvariant(call.Name[0]) + call.Name[1..],
        _ => null,
    };

    private static string? TextOf(Formula argument) => argument switch
    {
        Reference reference => reference.Name,
        Quoted quoted => quoted.Text,
        Invocation { IsAtStart: true } call => call.Name + "(0)",
        _ => null,
    };

    /// <summary>Each after those that it uses. A chain of definitions may be too long to follow by recursion.</summary>
    private void BindDefinitions()
    {
        var opened = new HashSet<string>();
        var pending = new Stack<Statement>(declarations.Values.Where(line => line.Kind == StatementKind.Definition));
        while (pending.TryPeek(out var definition))
        {
            if (!opened.Add(definition.Name))
            {
                definitions.TryAdd(definition.Name, Bind(pending.Pop().Value));
                continue;
            }

            foreach (var name in definition.Value.Parts().Select(NameReadBy).OfType<string>())
            {
                if (!opened.Contains(name) && KindOf(name) == StatementKind.Definition)
                {
                    pending.Push(declarations[name]);
                }
            }
        }
    }

    private StatementKind? KindOf(string name) => declarations.GetValueOrDefault(name)?.Kind;

    private string? NameReadBy(Formula part) => part switch
    {
        Reference reference => reference.Name,
        Invocation { IsAtTime: true } call when OperationOf(call) is null && KindOf(call.Name) is not null => call.Name,
        _ => null,
    };

    private Format1Node BindName(string name) => KindOf(name) switch
    {
        StatementKind.Definition => definitions.GetValueOrDefault(name) ?? LaterSyntax(),
        not null => graph.Variable(name),
        _ when name == "t" => graph.Variable(name),
        _ when name == "R0" => Use("R0"),
        _ when outputs.TryGetValue(name, out var earlier) => Reuse(earlier),
        _ => LaterSyntax(),
    };

    private Format1Node BindCall(Invocation call)
    {
        if (OperationOf(call) is { } op)
        {
            Format1Node[] operands = [.. call.Arguments.Select(Bind)];
            return op switch
            {
                "Pi" => graph.Constant(Math.PI),
                "Min" or "Max" => operands.Aggregate((a, b) => graph.Apply(op, a, b)),
                _ => graph.Apply(op, operands),
            };
        }

        // A model's own name wins within the model, and an output function wins within an output.
        var isOutput = call.Place.Source != model.Source;
        if (isOutput && BindMeasure(call) is { } measure)
        {
            return measure;
        }

        if (call.IsAtStart && KindOf(call.Name) == StatementKind.Equation)
        {
            return graph.Variable(call.Name + "(0)");
        }

        return NameReadBy(call) is { } name ? BindName(name) : LaterSyntax();
    }

    private Format1Node? BindMeasure(Invocation call) => (call.Name, call.Arguments) switch
    {
        ("R0", []) => Use("R0"),
        ("elasticity", [var input]) => Use("Elasticity", input: input),
        ("threshold", [var input]) => Use("Threshold", input: input),
        ("direction", [var input]) => Use("Direction", input: input),
        ("R0c", [var input]) => Use("CriticalR0", input: input),
        ("regime", [var input]) => Use("Regime", input: input),
        ("endemic", [var of]) => Use("Endemic", of),
        ("peak", [var of]) => Use("Peak", of),
        ("peak_time", [var of]) => Use("PeakTime", of),
        ("final", [var of]) => Use("Final", of),
        ("integral", [var of]) => Use("Integral", of),
        ("first_time", [var of]) => Use("FirstTime", of),
        ("at", [var of, var time]) => Use("At", of, time),
        ("mape", [var of, var column]) => Use("Mape", of, column: column),
        ("rmse", [var of, var column]) => Use("Rmse", of, column: column),
        _ => null,
    };

    private Format1Node Use(
        string kind, Formula? of = null, Formula? time = null, Formula? input = null, Formula? column = null)
    {
        var inputName = input is null ? "" : model.Inputs.Find(TextOf(input) ?? "")?.Name;
        var columnName = column is null ? "" : TextOf(column);
        if (inputName is null || columnName is null)
        {
            return LaterSyntax();
        }

        return Use(new Format1Measure(kind, BindOrZero(of), BindOrZero(time), inputName, columnName));

        Format1Node BindOrZero(Formula? formula) => formula is null ? graph.Constant(0) : Bind(formula);
    }

    private Format1Node Use(Format1Measure measure)
    {
        var index = measures.FindIndex(known => known.Of.Id == measure.Of.Id && known.Time.Id == measure.Time.Id
            && (known.Kind, known.Input, known.Column) == (measure.Kind, measure.Input, measure.Column));
        if (index < 0)
        {
            index = measures.Count;
            measures.Add(measure);
        }

        return graph.Variable($"#measure{index}");
    }

    private Format1Node Reuse(Format1Output output) => graph.Substitute(
        output.Formula, output.Measures.Index().ToDictionary(call => $"#measure{call.Index}", call => Use(call.Item)));

    private Format1Node BindChain(Chain chain)
    {
        var operands = chain.Operands.Select(Bind).ToArray();
        var result = operands[0];
        for (var i = 1; i < operands.Length; i++)
        {
            var symbol = chain.Operators[i - 1];
            var next = operands[i];
            result = symbol switch
            {
                "+" => graph.Apply("Add", result, next),
                "-" => graph.Apply("Subtract", result, next),
                "*" => graph.Apply("Multiply", result, next),
                "/" => graph.Apply("Divide", result, next),
                "and" => graph.Apply("And", result, next),
                "or" => graph.Apply("Or", result, next),
                _ => graph.Apply("And", i == 1 ? graph.Constant(1) : result, Compare(operands[i - 1], symbol, next)),
            };
        }

        return result;
    }

    private Format1Node Compare(Format1Node a, string symbol, Format1Node b) => symbol switch
    {
        "<" => graph.Apply("Less", a, b),
        "<=" => graph.Apply("LessOrEqual", a, b),
        ">" => graph.Apply("Less", b, a),
        ">=" => graph.Apply("LessOrEqual", b, a),
        "==" => graph.Apply("Equal", a, b),
        "!=" => graph.Apply("Not", graph.Apply("Equal", a, b)),
        _ => LaterSyntax(),
    };

    private Format1Node LaterSyntax()
    {
        HasMetLaterSyntax = true;
        return graph.Variable("#later");
    }
}
