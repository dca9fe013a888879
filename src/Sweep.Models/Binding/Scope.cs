using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>
/// The names of a model. It binds formulas of states, parameters, definitions, initial values and time.
/// </summary>
internal sealed class Scope : Binder
{
    private readonly OrderedDictionary<string, Meaning> meanings = [];
    private readonly Dictionary<string, Statement> declarations;

    public Scope(IEnumerable<Statement> declarations)
    {
        this.declarations = declarations.ToDictionary(declaration => declaration.Name);
        foreach (var (name, declaration) in this.declarations)
        {
            meanings[name] = new Meaning(Expr.Variable(name), Moves: declaration.Kind == StatementKind.Equation);
        }
    }

    public IEnumerable<string> Names => meanings.Keys;

    public StatementKind? KindOf(string name) => declarations.GetValueOrDefault(name)?.Kind;

    /// <summary>Binds a definition. Those that it uses must be defined before it.</summary>
    public void Define(Statement definition) =>
        meanings[definition.Name] = new Meaning(
            Bind(definition.Value), Moves: FirstMovingPart(definition.Value) is not null);

    /// <summary>Binds a formula that has one value for a whole run; <paramref name="role"/> says what it is.</summary>
    public Expr BindFixed(Formula formula, string role)
    {
        var bound = Bind(formula);
        return FirstMovingPart(formula) is var (name, place)
            ? throw place.Error(
                $"{role} cannot use '{name}', which changes with time",
                KindOf(name) == StatementKind.Equation
                    ? $"its initial value is {name}(0)"
                    : "use parameters and initial values")
            : bound;
    }

    /// <summary>Whether a name is time, a state, or a definition that uses one of them.</summary>
    public bool Moves(string name) => name == "t" || meanings.GetValueOrDefault(name).Moves;

    /// <summary>The name whose present value a part of a formula reads, as <c>I</c> and <c>I(t)</c> do.</summary>
    public string? NameReadBy(Formula part) => part switch
    {
        Reference reference => reference.Name,
        Invocation { IsAtTime: true } call when !Functions.Accepts(call)
            && KindOf(call.Name) is StatementKind.Equation or StatementKind.Definition =>
            call.Name,
        _ => null,
    };

    public bool IsInitialValue(Invocation call) => call.IsAtStart && KindOf(call.Name) == StatementKind.Equation;

    public InputException Undefined(Reference reference, IEnumerable<string> alsoKnown)
    {
        var name = reference.Name;
        var suggestion = name == "e" ? "write exp(x) for a power of e"
            : name == "π" ? "write pi() for the number"
            : Functions.Contains(name) ? "the function is written " + Functions.Usage(name)
            : Factors(name) is { } product ? $"to multiply, write '{product}'"
            : Spelling.Suggest(name, Names.Concat(alsoKnown), $"give it a value in the model, such as {name} = 0.1");
        return reference.Place.Error($"'{name}' is not defined", suggestion);
    }

    protected override Expr BindName(Reference reference) =>
        reference.Name == "t"
            ? Expr.Time
            : meanings.GetValueOrDefault(reference.Name).Value ?? throw Undefined(reference, []);

    protected override Expr BindCall(Invocation call)
    {
        if (IsInitialValue(call))
        {
            return Expr.Variable(State.InitialNameOf(call.Name));
        }

        if (NameReadBy(call) is { } name)
        {
            return meanings[name].Value;
        }

        if (Moves(call.Name)
            && call.Arguments is [Chain { Operands: [Reference { Name: "t" }, ..], Operators: ["-", ..] }])
        {
            throw call.Bracket.Error(
                "a model cannot have a delay",
                $"add a state for the time spent waiting or, if this is a product, write '{call.Name}*('");
        }

        throw call.Name == "t" || meanings.ContainsKey(call.Name)
            ? call.Bracket.Error($"'{call.Name}' is not a function", $"to multiply, write '{call.Name}*('")
            : NotAFunction(call, Functions.Names);
    }

    private (string Name, Place Place)? FirstMovingPart(Formula formula)
    {
        // The t of N(t) is only notation: whether N moves is up to N.
        if (NameReadBy(formula) is { } name)
        {
            return Moves(name) ? (name, formula.Place) : null;
        }

        return formula.Children.Select(FirstMovingPart).FirstOrDefault(part => part is not null);
    }

    /// <summary>Spells a word as a product of known names, since papers print βSI for β*S*I.</summary>
    private string? Factors(string word)
    {
        var products = new string?[word.Length + 1];
        for (var start = word.Length - 1; start >= 0; start--)
        {
            for (var end = word.Length; end > start && products[start] is null; end--)
            {
                if ((end == word.Length || products[end] is not null) && meanings.ContainsKey(word[start..end]))
                {
                    products[start] = end == word.Length ? word[start..] : $"{word[start..end]}*{products[end]}";
                }
            }
        }

        return products[0];
    }

    private readonly record struct Meaning(Expr Value, bool Moves);
}
