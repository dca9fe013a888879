namespace Sweep.Numerics.Roots;

/// <summary>
/// Closes in on a change of sign by Chandrupatla's (1997) method: inverse quadratic interpolation where it is safe,
/// else bisection. The caller evaluates <see cref="Next"/>, passes the value to <see cref="Narrow"/>, and says when to
/// stop.
/// </summary>
internal struct RootBracket
{
    // A step of a few roundings at least, so that the far end comes in once the near one has converged.
    private const double MinStep = 2e-16;

    private double newest;
    private double atNewest;
    private double opposite;
    private double atOpposite;

    public RootBracket(double a, double atA, double b, double atB)
    {
        newest = a;
        atNewest = atA;
        opposite = b;
        atOpposite = atB;
        var share = atA / (atA - atB);
        Next = a + ((share is >= 0 and <= 1 ? share : 0.5) * (b - a));
    }

    public double Next { get; private set; }

    public readonly double Width => Math.Abs(opposite - newest);

    /// <summary>The end of the bracket whose value is nearer zero.</summary>
    public readonly double Best => Math.Abs(atNewest) <= Math.Abs(atOpposite) ? newest : opposite;

    public void Narrow(double valueAtNext)
    {
        var dropped = newest;
        var atDropped = atNewest;
        if (valueAtNext < 0 != atNewest < 0)
        {
            (dropped, opposite) = (opposite, dropped);
            (atDropped, atOpposite) = (atOpposite, atDropped);
        }

        newest = Next;
        atNewest = valueAtNext;
        var place = (newest - opposite) / (dropped - opposite);
        var rise = (atNewest - atOpposite) / (atDropped - atOpposite);
        var share = 0.5;
        if (rise * rise < place && (1 - rise) * (1 - rise) < 1 - place)
        {
            // Lagrange's weights of the other two points, in the inverse parabola at zero.
            var droppedShare = (dropped - newest) / (opposite - newest);
            share = (atNewest / (atOpposite - atNewest) * (atDropped / (atOpposite - atDropped)))
                + (droppedShare * (atNewest / (atDropped - atNewest)) * (atOpposite / (atDropped - atOpposite)));
        }

        var least = Math.Min(0.5, MinStep * Math.Abs(newest) / Math.Max(Width, double.Epsilon));
        Next = newest + (Math.Clamp(share, least, 1 - least) * (opposite - newest));
    }
}
