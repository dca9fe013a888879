namespace Sweep.Studies.Definition;

/// <summary>The largest study that is accepted. The limits page of the manual states each.</summary>
internal static class StudyLimits
{
    public const int FileBytes = 1 << 20;
    public const int Axes = 64;
    public const int AxisPoints = 1_000_000_000;
    public const long Scenarios = 1_000_000_000_000;
    public const int Outputs = 1000;
    public const int OutputCalls = 10_000;

    public const int TableBytes = 64 << 20;

    /// <summary>
    /// A study, a model and two tables, with room for their names and the values set apart from them.
    /// </summary>
    public const int PackedBytes = FileBytes + Models.ModelLimits.FileBytes + (2 * TableBytes) + (4 << 20);
}
