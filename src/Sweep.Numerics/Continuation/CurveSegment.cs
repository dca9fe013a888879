namespace Sweep.Numerics.Continuation;

/// <summary>Finds places on a curve between two of its points that lie a step or less apart.</summary>
internal sealed class CurveSegment(Corrector corrector)
{
    private const int MaxTrials = 100;

    private readonly double[] start = new double[corrector.Floors.Length];
    private readonly double[] end = new double[corrector.Floors.Length];
    private readonly double[] chord = new double[corrector.Floors.Length];

    /// <summary>The place that was found last.</summary>
    public double[] Point { get; } = new double[corrector.Floors.Length];

    /// <summary>The unit tangent there, towards the segment's end.</summary>
    public double[] Tangent { get; } = new double[corrector.Floors.Length];

    /// <summary>How far along the segment that place is, from 0 to 1.</summary>
    public double Fraction { get; private set; }

    public void Span(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        from.CopyTo(start);
        to.CopyTo(end);
    }

    public bool MoveTo(double fraction, double tolerance = Corrector.FullPrecision)
    {
        Fraction = fraction;
        for (var i = 0; i < Point.Length; i++)
        {
            Point[i] = start[i] + (fraction * (end[i] - start[i]));
            chord[i] = (end[i] - start[i]) / corrector.ScaleOf(Point, i);
        }

        return corrector.Correct(Point, chord, Tangent, tolerance);
    }

    /// <summary>
    /// Finds where the parameter turns, given its entries of the tangents at the two ends. The parameter is at an
    /// extreme there, so its error is the square of <paramref name="tolerance"/>.
    /// </summary>
    public bool FindFold(double atStart, double atEnd, double tolerance) =>
        Find(0, static (segment, _) => segment.Tangent[^1], atStart, atEnd, tolerance);

    /// <summary>Finds where a coordinate has a value between those of the two ends.</summary>
    public bool FindLevel(int coordinate, double level)
    {
        var found = Find(
            (coordinate, level), static (segment, goal) => segment.Point[goal.coordinate] - goal.level, start[coordinate] - level, end[coordinate] - level, 1e-14);
        var isThere = Math.Abs(Point[coordinate] - level) <= 1e-12 * corrector.ScaleOf(Point, coordinate);
        Point[coordinate] = level;

        // An end that was found only roughly can put the level just outside the segment.
        return found && (isThere || corrector.CorrectHolding(Point, coordinate, Tangent[coordinate], Tangent, Corrector.FullPrecision));
    }

    /// <summary>Finds where a test is zero, or within <paramref name="tolerance"/> of its change from end to end.</summary>
    public bool Find<T>(T argument, Func<CurveSegment, T, double> test, double atStart, double atEnd, double tolerance)
    {
        var bracket = new RootBracket(0, atStart, 1, atEnd);
        var enough = tolerance * Math.Abs(atEnd - atStart);
        for (var trial = 0; trial < MaxTrials && MoveTo(bracket.Next, Math.Max(tolerance, Corrector.FullPrecision)); trial++)
        {
            var value = test(this, argument);
            bracket.Narrow(value);
            if (!(Math.Abs(value) > enough) || bracket.Width < 1e-14)
            {
                return !double.IsNaN(value);
            }
        }

        return false;
    }
}
