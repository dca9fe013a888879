namespace Sweep.Models;

/// <summary>The largest model that is accepted. The limits page of the manual states each.</summary>
internal static class ModelLimits
{
    public const int FileBytes = 2 << 20;
    public const int States = 512;
    public const int Parameters = 20_000;
    public const int TableFiles = 64;

    /// <summary>The size of all of a model's tables together.</summary>
    public const int TableBytes = 64 << 20;

    public const int NameLength = 100;

    /// <summary>How deep brackets, signs and powers may nest. It bounds every recursion over a syntax tree.</summary>
    public const int FormulaDepth = 100;

    /// <summary>
    /// Distinct operations with definitions written out. A definition counts once however often it is used.
    /// </summary>
    public const int Operations = 100_000;
}
