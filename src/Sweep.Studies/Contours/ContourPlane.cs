using Sweep.Numerics.Functions;

namespace Sweep.Studies.Contours;

/// <summary>The values of an axis, and the scale on which to interpolate between them.</summary>
internal sealed record AxisScale(Func<long, double> ValueAt, bool IsLogarithmic)
{
    public double Between(long point, double fraction)
    {
        if (fraction is 0 or 1)
        {
            return ValueAt(point + (long)fraction);
        }

        var near = ValueAt(point);
        var far = ValueAt(point + 1);
        return IsLogarithmic ? near * Elementary.Pow(far / near, fraction) : near + (fraction * (far - near));
    }
}

/// <summary>
/// Two axes, on which the steps of a curve become lines. <paramref name="Width"/> counts the points of the second.
/// </summary>
internal sealed record ContourPlane(AxisScale First, AxisScale Second, long Width)
{
    /// <summary>Open lines come first, then closed ones, which end on the point where they start.</summary>
    public IEnumerable<(double[] X, double[] Y)> Join(IReadOnlyList<ContourStep> steps)
    {
        var unused = steps.ToDictionary(step => step.From.Edge);
        var ends = steps.Select(step => step.To.Edge).ToHashSet();
        foreach (var start in steps.Where(step => !ends.Contains(step.From.Edge)).Concat(steps))
        {
            List<(double X, double Y)> points = [PointAt(start.From)];
            for (var edge = start.From.Edge; unused.Remove(edge, out var step); edge = step.To.Edge)
            {
                // A curve through a grid point cuts two edges there.
                if (PointAt(step.To) is var point && point != points[^1])
                {
                    points.Add(point);
                }
            }

            if (points.Count > 1)
            {
                yield return ([.. points.Select(p => p.X)], [.. points.Select(p => p.Y)]);
            }
        }
    }

    private (double X, double Y) PointAt(Crossing crossing)
    {
        var (row, column) = Math.DivRem(crossing.Edge / 2, Width);
        return crossing.Edge % 2 == 1
            ? (First.Between(row, crossing.Fraction), Second.ValueAt(column))
            : (First.ValueAt(row), Second.Between(column, crossing.Fraction));
    }
}
