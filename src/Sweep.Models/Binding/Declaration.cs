using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>A name that a model declares, with all that its lines say about it.</summary>
/// <param name="shape">Its name and its sets.</param>
/// <param name="place">Where it first appears.</param>
/// <param name="lines">Its equations if it is a state, or else its values.</param>
internal sealed class Declaration(IndexedName shape, Place place, Lines lines)
{
    public string Name => shape.Name;

    public IndexedName Shape => shape;

    /// <summary>Its shape, if it has an index.</summary>
    public IndexedName? Group => shape.Sets.Count > 0 ? shape : null;

    public Place Place => place;

    public Lines Lines => lines;

    /// <summary>An equation for any state, a parameter if all its elements are, and otherwise a definition.</summary>
    public StatementKind Kind { get; } = shape.IsState ? StatementKind.Equation
        : lines.All.All(line => line.Statement.Kind == StatementKind.Parameter) ? StatementKind.Parameter
        : StatementKind.Definition;

    /// <summary>Where the first element of a state stands among the model's states.</summary>
    public int FirstState { get; init; }

    /// <summary>A state's initial values, and its <c>infected</c>, <c>new</c> and <c>dfe</c> lines.</summary>
    public Dictionary<StatementKind, Lines> About { get; } = [];

    /// <summary>Whether an <c>infected</c> line lists an indexed state by its bare name.</summary>
    public bool IsAllInfected { get; set; }

    /// <summary>The numbers of those elements that are parameters.</summary>
    public ParameterValues? Parameters { get; set; }

    /// <summary>
    /// Its numbers as a table that sums can loop over, if it has several indices and no event sets it.
    /// </summary>
    public NumberTable? Table { get; set; }

    public Line? LineOf(StatementKind kind, int element) => About.GetValueOrDefault(kind)?[element];

    public bool IsParameter(int element) => lines[element]?.Statement.Kind == StatementKind.Parameter;
}
