namespace Sweep.Numerics.Continuation;

/// <summary>
/// Closes in on a change of sign by Chandrupatla's (1997) method: inverse quadratic interpolation where it is safe,
/// else bisection. The caller evaluates <see cref="Next"/>, passes the value to <see cref="Narrow"/>, and says when to stop.
/// </summary>
internal struct RootBracket
{
    private double newest;
    private double atNewest;
    private double opposite;
    private double atOpposite;

    public RootBracket(double a, double atA, double b, double atB)
    {
        (newest, atNewest, opposite, atOpposite) = (a, atA, b, atB);
        var share = atA / (atA - atB);
        Next = a + ((share is >= 0 and <= 1 ? share : 0.5) * (b - a));
    }

    public double Next { get; private set; }

    public readonly double Width => Math.Abs(opposite - newest);

    /// <summary>The end of the bracket whose value is nearer zero.</summary>
    public readonly double Best => Math.Abs(atNewest) <= Math.Abs(atOpposite) ? newest : opposite;

    public void Narrow(double valueAtNext)
    {
        var (dropped, atDropped) = (newest, atNewest);
        if (valueAtNext < 0 != atNewest < 0)
        {
            (dropped, atDropped, opposite, atOpposite) = (opposite, atOpposite, newest, atNewest);
        }

        (newest, atNewest) = (Next, valueAtNext);
        var place = (newest - opposite) / (dropped - opposite);
        var rise = (atNewest - atOpposite) / (atDropped - atOpposite);
        var share = 0.5;
        if (rise * rise < place && (1 - rise) * (1 - rise) < 1 - place)
        {
            share = (atNewest / (atOpposite - atNewest) * (atDropped / (atOpposite - atDropped)))
                + ((dropped - newest) / (opposite - newest) * (atNewest / (atDropped - atNewest)) * (atOpposite / (atDropped - atOpposite)));
        }

        // A step of a few roundings at least, so that the far end comes in once the near one has converged.
        var least = Math.Min(0.5, 2e-16 * Math.Abs(newest) / Math.Max(Width, double.Epsilon));
        Next = newest + (Math.Clamp(share, least, 1 - least) * (opposite - newest));
    }
}
