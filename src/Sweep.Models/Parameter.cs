using Sweep.Models.Expressions;

namespace Sweep.Models;

/// <summary>A number of the model that can be set or swept.</summary>
/// <param name="Name">The name that the model gives it.</param>
/// <param name="Value">Its value unless it is set.</param>
/// <param name="Minimum">The lower end of its range, which may be infinite.</param>
/// <param name="Maximum">The upper end of its range, which may be infinite.</param>
/// <param name="Description">The comment after it.</param>
public sealed record Parameter(string Name, double Value, double Minimum, double Maximum, string Description)
{
    internal Expr Symbol => Expr.Variable(Name);
}
