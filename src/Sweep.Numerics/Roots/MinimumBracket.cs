namespace Sweep.Numerics.Roots;

/// <summary>
/// Closes in on a minimum by golden section, from two ends and a lower point between them. The caller evaluates
/// <see cref="Next"/>, passes the value to <see cref="Narrow"/>, and says when to stop.
/// </summary>
internal struct MinimumBracket(double low, double inner, double atInner, double high)
{
    public const double GoldenShare = 0.3819660112501051;

    public readonly double Best => inner;

    public readonly double Least => atInner;

    public readonly double Width => Math.Abs(high - low);

    // The end of the longer part, in which the next point lies.
    private readonly double FarEnd => Math.Abs(high - inner) > Math.Abs(low - inner) ? high : low;

    public readonly double Next => inner + (GoldenShare * (FarEnd - inner));

    public void Narrow(double valueAtNext)
    {
        var next = Next;
        if (FarEnd != high)
        {
            (low, high) = (high, low);
        }

        if (valueAtNext < atInner)
        {
            low = inner;
            inner = next;
            atInner = valueAtNext;
        }
        else
        {
            high = next;
        }
    }
}
