using Sweep.Models.Text;

namespace Sweep.Models;

/// <summary>
/// A parameter or an initial value such as <c>I(0)</c>: what can be set or swept, and within what range.
/// </summary>
internal sealed record ModelInput(string Name, double Minimum, double Maximum)
{
    public string RangeText => $"[{Spelling.Number(Minimum)}, {Spelling.Number(Maximum)}]";

    public bool Allows(double value) => double.IsFinite(value) && value >= Minimum && value <= Maximum;

    public string Refusal(double value) => double.IsFinite(value)
        ? $"{Name} = {Spelling.Number(value)} is outside its range {RangeText}"
        : $"{Name} must be a finite number";

    /// <summary>Returns the value if it is allowed.</summary>
    public double Check(double value, Place place = default) =>
        Allows(value) ? value : throw place.Error(Refusal(value));
}
