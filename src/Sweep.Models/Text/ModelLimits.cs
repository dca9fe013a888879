using Sweep.Models.Text;

namespace Sweep.Models;

/// <summary>The largest model that is accepted. The limits page of the manual states each.</summary>
internal static class ModelLimits
{
    public const int FileBytes = 2 << 20;
    public const int States = 4096;

    /// <summary>Parameters without an index.</summary>
    public const int Parameters = 20_000;

    /// <summary>
    /// Elements of indexed parameters and points of series: a matrix of 1,024 by 1,024, and its vectors.
    /// </summary>
    public const int TableEntries = 1_100_000;

    public const int Indices = 64;
    public const int Labels = 100_000;
    public const int Subscripts = 8;
    public const int Flows = 100_000;
    public const int EventAssignments = 20_000;
    public const int SbmlEvents = 500;

    /// <summary>How deep the elements of an SBML file may nest, also with its functions written out.</summary>
    public const int XmlDepth = 300;

    public const int TableFiles = 64;

    /// <summary>The size of all of a model's tables together.</summary>
    public const int TableBytes = 64 << 20;

    public const int NameLength = 100;

    /// <summary>How deep brackets, signs and powers may nest. It bounds every recursion over a syntax tree.</summary>
    public const int FormulaDepth = 100;

    /// <summary>
    /// Distinct operations with definitions and sums written out. A definition counts once however often it is used,
    /// and so does a sum over a row of a table.
    /// </summary>
    public const int ModelOperations = 1_000_000;

    /// <summary>The same for the outputs of a study.</summary>
    public const int Operations = 100_000;

    /// <summary>
    /// The numbers, names and operators that are read in writing out indices. It bounds the time that a refusal takes.
    /// </summary>
    public const int ExpandedSymbols = 16_000_000;

    public static InputException Exceeded(Place place, int limit, string what, string suggestion = "") =>
        place.Error($"the model has more than the limit of {Spelling.Count(limit)} {what}", suggestion);
}
