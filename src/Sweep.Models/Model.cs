using Sweep.Models.Binding;
using Sweep.Models.Structure;
using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models;

/// <summary>A checked compartmental model.</summary>
public sealed class Model
{
    private readonly Infection infection;
    private readonly Lazy<List<Flow>> flows;
    private readonly Lazy<Inference?> inference;
    private readonly Lazy<List<Diagnostic>> warnings;

    internal Model(string name, SourceText source, ScopeBinder binder, IReadOnlyList<State> states, Infection infection)
    {
        var scope = binder.Scope;
        this.infection = infection;
        Name = name;
        Source = source;
        Scope = scope;
        States = states;
        Inputs = new ModelInputs(name, scope);
        Names = new FormulaNames(scope, binder.Definitions);
        Parameters = new ParameterList(scope);
        var plain = scope.Declarations.Where(named => named is { Group: null, Kind: StatementKind.Parameter });
        PlainParameters = [.. plain.Select(named => named.Parameters![0])];
        Groups = [.. scope.Declarations.Select(named => named.Group).OfType<IndexedName>()];
        flows = new(FindFlows);
        inference = new(() => infection.IsInferred ? new InfectionText(infection, Names.TextOf).Describe() : null);
        warnings = new(FindWarnings);
    }

    /// <summary>The names of the models that come with Sweep.</summary>
    public static IReadOnlyList<string> BuiltInNames => ModelFile.BuiltInNames;

    /// <summary>The built-in name, or the file's name without its extension.</summary>
    public string Name { get; }

    /// <summary>The comment that the model opens with, line by line; empty if there is none.</summary>
    public string Description => Source.OpeningComment;

    /// <summary>The model as it was written, or as it reads in the model language if it came from SBML.</summary>
    public string Text => Source.Text;

    /// <summary>
    /// The states in the order in which they first appear, with one for each element of an indexed state.
    /// </summary>
    public IReadOnlyList<State> States { get; }

    /// <summary>
    /// The parameters in the order of their lines, with one for each element of an indexed parameter.
    /// </summary>
    public IReadOnlyList<Parameter> Parameters { get; }

    internal SourceText Source { get; }

    /// <summary>The statements as they were written, in order.</summary>
    internal IReadOnlyList<Statement> Statements { get; init; } = [];

    internal Scope Scope { get; }

    internal ModelInputs Inputs { get; }

    /// <summary>Writes formulas with the model's own names.</summary>
    internal FormulaNames Names { get; }

    /// <summary>The states, each after those whose initial values its own initial value uses.</summary>
    internal IReadOnlyList<State> InitialOrder { get; init; } = [];

    /// <summary>The parameters that have no index.</summary>
    internal IReadOnlyList<Parameter> PlainParameters { get; }

    /// <summary>The indexed states, parameters and definitions.</summary>
    internal IReadOnlyList<IndexedName> Groups { get; }

    /// <summary>The flows as written, and the matching terms of equations.</summary>
    internal IReadOnlyList<Flow> Flows => flows.Value;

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
    internal IReadOnlyList<TableFile> Files => Scope.Tables.Files;

    /// <summary>The file that it was read from; empty if it was given as text.</summary>
    internal string Path { get; init; } = "";

    /// <summary>Whether it came from SBML, where compartments and parameters that nothing uses are usual.</summary>
    internal bool IsConverted { get; init; }

    /// <summary>The infected states, where they were stated from outside the model.</summary>
    internal IReadOnlyList<string> OutsideInfected { get; init; } = [];

    /// <summary>What was inferred about infection; null if nothing was.</summary>
    internal Inference? Inference => inference.Value;

    /// <summary>What is probably a slip in its text.</summary>
    internal IReadOnlyList<Diagnostic> Warnings => warnings.Value;

    /// <summary>The first line of each parameter that no formula mentions.</summary>
    internal IEnumerable<Statement> UnusedParameters
    {
        get
        {
            var parts = Statements.SelectMany(statement => statement.Formulas).SelectMany(formula => formula.Parts());
            var used = parts.Select(part => part.Head).ToHashSet();
            return Statements.Where(s => s.Kind == StatementKind.Parameter && !IsConverted && used.Add(s.Name));
        }
    }

    /// <summary>Whether its infected states and new infections are stated or inferred, as R0 needs.</summary>
    internal bool HasInfection => infection.IsKnown;

    /// <summary>
    /// Whether it has a timed event, or an equation that bears on R0 and the equilibria uses <c>t</c>.
    /// </summary>
    internal bool DependsOnTime
    {
        get
        {
            var rates = States.Where(state => !state.IsTally).Select(state => state.Rate);
            var triggers = Events.Select(change => change.Condition ?? Expr.Time);
            return ExprGraph.Variables(rates.Concat(triggers)).Contains(Expr.Time);
        }
    }

    /// <summary>
    /// Reads a model from its text, which may be SBML. The paths of its tables start from the current folder.
    /// </summary>
    /// <param name="text">The statements of the model.</param>
    /// <param name="name">The name that the model and its error messages go by.</param>
    /// <exception cref="InputException">The text is not a valid model.</exception>
    public static Model Parse(string text, string name = "model") => text.Length > ModelLimits.FileBytes
        ? throw InputFile.TooLarge(name, ModelLimits.FileBytes)
        : new ModelFile("", []).Parse(name, new SourceText(name, text));

    /// <summary>Reads a built-in model, a model file or an SBML file.</summary>
    /// <param name="nameOrPath">One of <see cref="BuiltInNames"/>, or a path.</param>
    /// <exception cref="InputException">There is no such model, or it is not valid.</exception>
    public static Model Load(string nameOrPath) => ModelFile.Open(nameOrPath).Parse();

    /// <summary>The model as SBML of level 3, version 2, as <c>sweep convert --to sbml</c> writes it.</summary>
    /// <param name="set">Values for parameters and initial values, in place of the model's own.</param>
    /// <exception cref="InputException">A value is not allowed, or the model is too large to write out.</exception>
    public string ToSbml(IReadOnlyDictionary<string, double>? set = null) => SbmlExport.Of(With(Inputs.Check(set)));

    /// <summary>The statement of that kind about a state or one of its elements, such as its initial value.</summary>
    internal Statement? StatementOf(StatementKind kind, string name) =>
        Scope.Resolve(name) is (var named, >= 0 and var element, false)
            ? (kind == named.Kind ? named.Lines[element] : named.LineOf(kind, element))?.Statement
            : null;

    /// <summary>The same model with other values for some inputs.</summary>
    internal Model With(IReadOnlyDictionary<string, double> values) => values.Count == 0
        ? this
        : new ModelFile(Path, []) { OpenTable = (path, _) => Files.First(file => file.Path == path) }
            .Parse(Name, new SourceText(Source.File, TextWith(values)));

    /// <summary>Its text with other values for some inputs, and perhaps other paths for its tables.</summary>
    internal string TextWith(IReadOnlyDictionary<string, double> values, Func<string, string>? tablePath = null) =>
        new ModelRewriter(this).With(values, tablePath);

    /// <summary>
    /// Refuses a model without the lines that <paramref name="purpose"/> needs, and says which to add.
    /// </summary>
    internal void RequireInfection(string purpose = "R0", Place askedAt = default)
    {
        if (!HasInfection)
        {
            var advice = new InfectionText(infection, Names.TextOf).Advice();
            throw askedAt.Error($"{purpose} needs to know how infection enters {Source.File}", advice);
        }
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

    private List<Flow> FindFlows()
    {
        State? StateAt(int number) => number == Movement.Nowhere ? null : States[number];

        var infecting = infection.InfectingFlows().ToHashSet();
        return infection.Matching.Movements.ConvertAll(each =>
            new Flow(StateAt(each.From), StateAt(each.To), each.Rate, each.Place)
            {
                IsInfection = infecting.Contains(each),
                Written = each.Written,
            });
    }

    private List<Diagnostic> FindWarnings() =>
    [
        .. Scope.Tables.Warnings,
        .. MomentaryConditions.In(Statements, Scope),
        .. new NearMisses(infection, Names.TextOf).Find(),
    ];
}
