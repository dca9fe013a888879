using Sweep.Models.Binding;
using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models;

/// <summary>A checked compartmental model.</summary>
public sealed class Model
{
    internal Model(
        string name, SourceText source, IReadOnlyList<Statement> statements, Scope scope, IReadOnlyList<State> states, IReadOnlyList<Parameter> parameters)
    {
        Name = name;
        Source = source;
        Statements = statements;
        Scope = scope;
        States = states;
        Parameters = parameters;
        Inputs = new ModelInputs(this);
    }

    /// <summary>The names of the models that come with Sweep.</summary>
    public static IReadOnlyList<string> BuiltInNames => ModelFile.BuiltInNames;

    /// <summary>The built-in name, or the file's name without its extension.</summary>
    public string Name { get; }

    /// <summary>The comment that the model opens with, line by line; empty if there is none.</summary>
    public string Description => Source.OpeningComment;

    /// <summary>The model as it was written.</summary>
    public string Text => Source.Text;

    /// <summary>The states, in the order of their equations.</summary>
    public IReadOnlyList<State> States { get; }

    /// <summary>The parameters, in the order of their lines.</summary>
    public IReadOnlyList<Parameter> Parameters { get; }

    internal SourceText Source { get; }

    /// <summary>The statements as they were written, in order.</summary>
    internal IReadOnlyList<Statement> Statements { get; }

    internal Scope Scope { get; }

    internal ModelInputs Inputs { get; }

    /// <summary>The states, each after those whose initial values its own initial value uses.</summary>
    internal IReadOnlyList<State> InitialOrder { get; init; } = [];

    /// <summary>The parameters that have no index.</summary>
    internal IReadOnlyList<Parameter> PlainParameters => Parameters;

    /// <summary>The indexed states, parameters and definitions.</summary>
    internal IReadOnlyList<IndexedName> Groups { get; init; } = [];

    /// <summary>The flows as written, and the matching terms of equations.</summary>
    internal IReadOnlyList<Flow> Flows { get; init; } = [];

    /// <summary>The events, in the order of their lines.</summary>
    internal IReadOnlyList<ModelEvent> Events { get; init; } = [];

    /// <summary>
    /// The parameters that events set. Formulas hold their plain symbols, so R0 sees their starting values.
    /// </summary>
    internal IReadOnlyList<Parameter> EventParameters { get; init; } = [];

    /// <summary>The time after which the model says that it repeats, over parameters.</summary>
    internal Expr? Period { get; init; }

    internal Place PeriodPlace { get; init; }

    /// <summary>The date at <c>t = 0</c>.</summary>
    internal DateTime? Origin { get; init; }

    /// <summary>The tables that it read.</summary>
    internal IReadOnlyList<TableFile> Files { get; init; } = [];

    /// <summary>What was inferred about infection; null if nothing was.</summary>
    internal Inference? Inference { get; init; }

    /// <summary>What is probably a slip in its text.</summary>
    internal IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    /// <summary>The first line of each parameter that no formula mentions.</summary>
    internal IEnumerable<Statement> UnusedParameters
    {
        get
        {
            var used = Statements.SelectMany(s => s.Value.Parts()).OfType<Reference>().Select(r => r.Name).ToHashSet();
            return Statements.Where(s => s.Kind == StatementKind.Parameter && !used.Contains(s.Name));
        }
    }

    /// <summary>Whether it has the <c>infected</c> and <c>new</c> lines that R0 needs.</summary>
    internal bool HasInfection => Has(StatementKind.Infected) && Has(StatementKind.NewInfections);

    /// <summary>Whether an equation that bears on R0 and the equilibria uses <c>t</c>.</summary>
    internal bool DependsOnTime =>
        ExprGraph.Variables(States.Where(state => !state.IsTally).Select(state => state.Rate)).Contains(Expr.Time);

    /// <summary>Reads a model from its text.</summary>
    /// <param name="text">The statements of the model.</param>
    /// <param name="name">The name that the model and its error messages go by.</param>
    /// <exception cref="InputException">The text is not a valid model.</exception>
    public static Model Parse(string text, string name = "model") => text.Length > ModelLimits.FileBytes
        ? throw InputFile.TooLarge(name, ModelLimits.FileBytes)
        : ModelBuilder.Build(name, new SourceText(name, text));

    /// <summary>Reads a built-in model, or a model file.</summary>
    /// <param name="nameOrPath">One of <see cref="BuiltInNames"/>, or a path.</param>
    /// <exception cref="InputException">There is no such model, or it is not valid.</exception>
    public static Model Load(string nameOrPath) => ModelFile.Open(nameOrPath).Parse();

    /// <summary>The statement of that kind about a name, such as a state's equation.</summary>
    internal Statement? StatementOf(StatementKind kind, string name) =>
        Statements.FirstOrDefault(s => s.Kind == kind && s.Name == name);

    /// <summary>
    /// Refuses a model without the lines that <paramref name="purpose"/> needs, and says which to add.
    /// </summary>
    internal void RequireInfection(string purpose = "R0", Place askedAt = default)
    {
        if (HasInfection)
        {
            return;
        }

        var state = Statements.FirstOrDefault(
            s => s.Kind is StatementKind.Infected or StatementKind.NewInfections)?.Name ?? "I";
        var lines = new[]
        {
            Has(StatementKind.Infected) ? null : $"a line that lists the infected states, such as 'infected {state}'",
            Has(StatementKind.NewInfections)
                ? null
                : $"a line that gives the new infections in a state's equation, such as 'new {state} = beta*S*I'",
        };
        throw askedAt.Error(
            $"{purpose} needs to know how infection enters {Source.File}",
            "add " + string.Join(", and ", lines.OfType<string>()));
    }

    /// <summary>Refuses a periodic model, for a <paramref name="purpose"/> that rests on equilibria.</summary>
    internal void RequireEquilibria(string purpose, Place askedAt = default)
    {
        if (Period is not null)
        {
            throw askedAt.Error(
                $"{purpose} needs equilibria, and {Source.File} has none because it has a period",
                "use R0, threshold or a trajectory, or remove the 'period' line to take the rates at t = 0");
        }
    }

    internal IEnumerable<State> ElementsOf(IndexedName group) => States.Where(state => state.Group == group);

    private bool Has(StatementKind kind) => Statements.Any(s => s.Kind == kind);
}
