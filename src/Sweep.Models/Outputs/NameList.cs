using System.Collections.ObjectModel;

namespace Sweep.Models.Outputs;

/// <summary>Names in order. Two lists of the same names are equal, so a record may hold one.</summary>
internal sealed class NameList(IEnumerable<string> names) : ReadOnlyCollection<string>([.. names])
{
    public static NameList None { get; } = new([]);

    public override bool Equals(object? obj) => obj is NameList other && this.SequenceEqual(other);

    public override int GetHashCode() => HashCode.Combine(Count, this.FirstOrDefault());
}
