using Sweep.Numerics.Roots;

namespace Sweep.Numerics.Continuation;

/// <summary>
/// Finds places on a curve between two of its points that lie a step or less apart. Null means that it failed.
/// </summary>
internal readonly struct CurveSegment(Corrector corrector, double[] start, double[] end)
{
    private const int MaxTrials = 100;

    // A coordinate this near its level needs no further correction once it is set to it.
    private const double LevelTolerance = 1e-12;

    /// <summary>The point beside that fraction of the chord. Its tangent points towards the segment's end.</summary>
    public CurvePoint? At(double fraction, double tolerance = Corrector.FullPrecision)
    {
        Span<double> guess = stackalloc double[start.Length];
        Span<double> chord = stackalloc double[start.Length];
        for (var i = 0; i < start.Length; i++)
        {
            guess[i] = start[i] + (fraction * (end[i] - start[i]));
            chord[i] = (end[i] - start[i]) / corrector.ScaleOf(guess, i);
        }

        return corrector.Correct(guess, chord, tolerance);
    }

    /// <summary>Finds where a coordinate has a value between those of the two ends.</summary>
    public CurvePoint? FindLevel(int coordinate, double level)
    {
        if (Find(
            point => point.Coordinates[coordinate] - level,
            start[coordinate] - level,
            end[coordinate] - level) is not var (found, _))
        {
            return null;
        }

        var point = found.Coordinates;
        var isThere = Math.Abs(point[coordinate] - level) <= LevelTolerance * corrector.ScaleOf(point, coordinate);
        point[coordinate] = level;

        // An end that was found only roughly can put the level just outside the segment.
        return isThere ? found : corrector.CorrectHolding(point, coordinate, found.Tangent[coordinate]);
    }

    /// <summary>
    /// Finds where a test is zero, or within <paramref name="tolerance"/> of its change from end to end.
    /// </summary>
    public (CurvePoint Point, double Fraction)? Find(
        Func<CurvePoint, double> test, double atStart, double atEnd, double tolerance = Corrector.Rounding)
    {
        var bracket = new RootBracket(0, atStart, 1, atEnd);
        for (var trial = 0; trial < MaxTrials; trial++)
        {
            var fraction = bracket.Next;
            var point = At(fraction, Math.Max(tolerance, Corrector.FullPrecision));
            var value = point is null ? double.NaN : test(point);
            if (double.IsNaN(value))
            {
                break;
            }

            bracket.Narrow(value);
            if (Math.Abs(value) <= tolerance * Math.Abs(atEnd - atStart) || bracket.Width < Corrector.Rounding)
            {
                return (point!, fraction);
            }
        }

        return null;
    }
}
