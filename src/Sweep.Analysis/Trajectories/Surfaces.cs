using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>
/// Recognises a surface that is written in several ways, as in I &gt; cap, cap − I &lt; 0 and I/N &gt; cap/N. These
/// must share one side, or a trajectory could slide along one of them and not the others.
/// </summary>
internal sealed class Surfaces(Func<Expr, bool> isHeld)
{
    // Comparing planes takes a derivative for each variable, so larger ones are recognised only as they are written.
    private const int MaxPlaneVariables = 16;

    private readonly Dictionary<Expr, Expr> byGap = [];
    private readonly Dictionary<string, (Expr Side, Expr Lead)> byPlane = [];

    /// <summary>A formula of a known side that has the sign of this gap; null if the surface is new.</summary>
    public Expr? SideOf(Expr gap)
    {
        if (byGap.TryGetValue(gap, out var side))
        {
            return side;
        }

        return PlaneOf(gap) is var (key, lead) && byPlane.TryGetValue(key, out var known)
            ? Expr.If(lead * known.Lead < 0, -known.Side, known.Side)
            : null;
    }

    public void Add(Expr gap, Expr side)
    {
        byGap[gap] = side;
        byGap[-gap] = -side;
        if (gap.Op == Op.Subtract)
        {
            byGap[gap[1] - gap[0]] = -side;
        }

        if (PlaneOf(gap) is var (key, lead))
        {
            byPlane[key] = (side, lead);
        }
    }

    /// <summary>
    /// The coefficients of a linear gap over its first one, at arbitrary values of the held variables, and that first
    /// one. Two rational formulas that agree at an arbitrary point are the same.
    /// </summary>
    private (string Key, Expr Lead)? PlaneOf(Expr gap)
    {
        var nodes = ExprGraph.InOrder([gap]);
        Expr[] moving =
            [.. nodes.Where(n => n.Op == Op.Variable && !isHeld(n)).OrderBy(n => n.Name, StringComparer.Ordinal)];
        var isRational = nodes.TrueForAll(node =>
            node.Op is Op.Constant or Op.Variable or Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Negate);
        var linearity = new Linearity(variable => isHeld(variable) ? Degree.Constant : Degree.Linear);
        if (!isRational || moving.Length > MaxPlaneVariables || linearity.Of(gap) != Degree.Linear)
        {
            return null;
        }

        Expr[] coefficients = [.. moving.Select(variable => gap.Derivative(variable)), gap];
        var values = ExprGraph.Evaluate(coefficients, variable => isHeld(variable) ? ValueByName(variable) : 0);
        var ratios = Array.ConvertAll(values, value => (value / values[0]) + 0.0);
        var parts = ratios.Select(ratio => ratio.ToString("G14", CultureInfo.InvariantCulture));
        return Array.TrueForAll(ratios, double.IsFinite)
            ? (string.Join(' ', moving.Select(variable => variable.Name).Concat(parts)), coefficients[0])
            : null;
    }

    private static double ValueByName(Expr variable) =>
        1 + (XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(variable.Name)) / (double)ulong.MaxValue);
}
