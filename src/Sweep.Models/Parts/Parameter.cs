using Sweep.Symbolic;

namespace Sweep.Models;

/// <summary>A number of the model that can be set or swept.</summary>
public sealed record Parameter
{
    internal Parameter(string name, double value, double minimum, double maximum, string description)
    {
        Name = name;
        Value = value;
        Minimum = minimum;
        Maximum = maximum;
        Description = description;
    }

    /// <summary>The name that the model gives it.</summary>
    public string Name { get; }

    /// <summary>Its value unless it is set.</summary>
    public double Value { get; }

    /// <summary>The lower end of its range, which may be infinite.</summary>
    public double Minimum { get; }

    /// <summary>The upper end of its range, which may be infinite.</summary>
    public double Maximum { get; }

    /// <summary>The comment after it.</summary>
    public string Description { get; }

    /// <summary>The indexed name that it is an element of, if any.</summary>
    internal IndexedName? Group { get; init; }

    internal Expr Symbol => Expr.Variable(Name);
}
