namespace Sweep.Numerics.Sampling;

/// <summary>
/// Turns numbers in (0, 1) into draws. An exact inverse CDF can cost microseconds, so polynomials stand for it on
/// pieces that narrow towards both tails, sixteen to each halving of the tail's probability. A piece is fitted and
/// checked when a draw first falls in it, and depends on the distribution alone, so threads may race to make it.
/// </summary>
internal sealed class QuantileFunction(Distribution distribution)
{
    /// <summary>Leaves a double's exponent and the first four bits of its fraction.</summary>
    private const int PieceShift = 48;
    private const int PiecesPerTail = 16 * 54;
    private const long PieceOfHalf = 0x3FE0;

    private readonly TruncatedCdf cdf = new(distribution);
    private readonly QuantilePiece?[] pieces = new QuantilePiece?[2 * PiecesPerTail];

    public void Apply(Span<double> values)
    {
        var least = cdf.Least;
        var greatest = cdf.Greatest;
        if (distribution.Kind == DistributionKind.Uniform)
        {
            foreach (ref var value in values)
            {
                value = least + (value * (greatest - least));
            }

            return;
        }

        foreach (ref var value in values)
        {
            var tail = double.MinNative(value, 1 - value);
            var index = (2 * (PieceOfHalf - (BitConverter.DoubleToInt64Bits(tail) >> PieceShift)))
                + (value > 0.5 ? 1 : 0);
            var piece = pieces[index] ??= Fit(index);
            value = double.MinNative(double.MaxNative(piece.At(tail), least), greatest);
        }
    }

    public double At(double probability)
    {
        Apply(new Span<double>(ref probability));
        return probability;
    }

    private QuantilePiece Fit(long index)
    {
        var start = PieceOfHalf - (index / 2);
        var from = BitConverter.Int64BitsToDouble(start << PieceShift);
        var to = BitConverter.Int64BitsToDouble((start + 1) << PieceShift);
        Tails TailsOf(double tail) => index % 2 == 0 ? new(tail, 1 - tail) : new(1 - tail, tail);
        return new QuantilePiece(tail => cdf.Quantile(TailsOf(tail)), from, to, cdf.ProbabilityError(TailsOf(to)));
    }
}
