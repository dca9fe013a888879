using Sweep.Models;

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

    /// <summary>A study, its model, three tables of its own and those of the model.</summary>
    public const int Files = 5 + ModelLimits.TableFiles;

    /// <summary>All of those, with room for their names and for the values that are set apart from them.</summary>
    public const int PackedBytes =
        FileBytes + ModelLimits.FileBytes + (3 * TableBytes) + ModelLimits.TableBytes + (4 << 20);
}
