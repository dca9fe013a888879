using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>
/// Bounds on a call over the range that its arguments have in part of a step. Its code is out of sight, so they rest
/// on the mean value theorem, with room for the function's curvature.
/// </summary>
internal static class CallBounds
{
    // A partial derivative is taken to stay within this multiple of its value in the middle of the range.
    private const double SlopeMargin = 2;

    public static Enclosure Of(Expr call, Func<Expr, Enclosure> boundsOf)
    {
        var result = call[0].CallResult;
        var ranges = Array.ConvertAll(call[1].Operands.ToArray(), argument => boundsOf(argument));
        var middle = Expr.Vector(
            ranges.Select(range => range.Low.Equals(range.High) ? range.Low : 0.5 * (range.Low + range.High)));
        var centre = Expr.Call(result, middle);
        if (result.IsValue)
        {
            var reach = SlopeMargin * 0.5
                * Expr.Sum(ranges.Select((range, k) => Expr.Abs(result.Partial(k, middle)) * (range.High - range.Low)));
            return new Enclosure(centre - reach, centre + reach);
        }

        var low = Expr.Call(result, Expr.Vector(ranges.Select(range => range.Low)));
        var high = Expr.Call(result, Expr.Vector(ranges.Select(range => range.High)));
        var spread = SlopeMargin * Expr.Max(Expr.Abs(low - centre), Expr.Abs(high - centre));
        return new Enclosure(centre - spread, centre + spread);
    }
}
