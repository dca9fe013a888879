using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Numerics.Statistics;

/// <summary>An estimate and its standard error.</summary>
internal readonly record struct IndexEstimate(double Value, double StandardError)
{
    public static IndexEstimate Missing => new(double.NaN, double.NaN);
}

/// <summary>
/// Mergeable sums for one input's Sobol indices on one output. With a = f(A), b = f(B) and d = f(A with B's input) − a,
/// the first-order index is E[bd]/V (Saltelli and others, 2010) and the total one E[d²]/2V (Jansen, 1999).
/// </summary>
/// <remarks>
/// It keeps the sums of all products of 1, a + b, d, bd, d² and a² + b², with a and b measured from an origin. Moving
/// the origin maps those six linearly onto each other, so the sums can be centred on the mean of all draws at the end:
/// that makes the indices blind to a constant added to the output, and gives their variances by the delta method.
/// </remarks>
internal sealed class SobolSums
{
    private const int Features = 6;
    private const int One = 0, Sum = 1, Product = 3, ChangeSquared = 4, Squares = 5;

    private readonly double[] sums = new double[Features * Features];
    private double origin;

    /// <summary>The unit of a, b and d, which keeps their fourth powers from overflowing or vanishing.</summary>
    private double unit;

    /// <summary>The draws at which all three values are known.</summary>
    public long Count => (long)sums[0];

    public static SobolSums Of(ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> mixed)
    {
        var result = new SobolSums();
        result.ChooseFrame(a, b, mixed);
        Span<double> sums = result.sums;
        for (var draw = 0; draw < a.Length; draw++)
        {
            var x = (a[draw] - result.origin) / result.unit;
            var y = (b[draw] - result.origin) / result.unit;
            var d = (mixed[draw] - a[draw]) / result.unit;
            if (double.IsNaN(y + d))
            {
                continue;
            }

            ReadOnlySpan<double> features = [1, x + y, d, y * d, d * d, (x * x) + (y * y)];
            for (var i = 0; i < Features; i++)
            {
                Lu.SubtractMultiple(sums.Slice(i * Features, Features), -features[i], features);
            }
        }

        return result;
    }

    public static SobolSums Read(ref ByteReader reader)
    {
        var result = new SobolSums { origin = reader.Read<double>(), unit = reader.Read<double>() };
        reader.ReadAll<double>().CopyTo(result.sums);
        return result;
    }

    public void Write(ByteWriter writer)
    {
        writer.Write(origin);
        writer.Write(unit);
        writer.WriteAll<double>(sums);
    }

    public void Add(SobolSums other)
    {
        if (other.Count == 0)
        {
            return;
        }

        if (Count == 0)
        {
            origin = other.origin;
            unit = other.unit;
        }

        var commonUnit = Math.Max(Math.Max(unit, other.unit), Math.Abs(other.origin - origin));
        InFrame(origin, commonUnit).CopyTo(sums, 0);
        unit = commonUnit;
        Lu.SubtractMultiple(sums, -1, other.InFrame(origin, unit));
    }

    /// <summary>NaN where the output does not vary.</summary>
    public (IndexEstimate First, IndexEstimate Total) Indices()
    {
        var centred = InFrame(origin + (unit * sums[Sum] / (2 * sums[One])), unit);
        return (ShareOfVariance(centred, Product, 1), ShareOfVariance(centred, ChangeSquared, 0.5));
    }

    private static IndexEstimate ShareOfVariance(double[] sums, int feature, double weight)
    {
        var variance = sums[Squares] / 2;
        if (!(variance > 0))
        {
            return IndexEstimate.Missing;
        }

        // A draw's influence on the ratio is its term of the numerator, less the ratio times its term of the variance.
        var share = weight * sums[feature] / variance;
        var influence = (weight * weight * sums[(feature * Features) + feature])
            - (weight * share * sums[(feature * Features) + Squares])
            + (share * share / 4 * sums[(Squares * Features) + Squares]);
        return new IndexEstimate(share, Math.Sqrt(Math.Max(0, influence)) / variance);
    }

    private void ChooseFrame(ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> mixed)
    {
        origin = double.NaN;
        unit = 1e-300;
        for (var draw = 0; draw < a.Length; draw++)
        {
            if (!double.IsNaN(a[draw] + b[draw] + mixed[draw]))
            {
                if (double.IsNaN(origin))
                {
                    origin = a[draw];
                }

                unit = double.MaxNative(
                    unit, Math.Abs(a[draw] - origin) + Math.Abs(b[draw] - origin) + Math.Abs(mixed[draw] - origin));
            }
        }
    }

    private double[] InFrame(double newOrigin, double newUnit)
    {
        var k = unit / newUnit;
        var s = (origin - newOrigin) / newUnit;
        ReadOnlySpan<double> map =
        [
            1, 0, 0, 0, 0, 0,
            2 * s, k, 0, 0, 0, 0,
            0, 0, k, 0, 0, 0,
            0, 0, k * s, k * k, 0, 0,
            0, 0, 0, 0, k * k, 0,
            2 * s * s, 2 * k * s, 0, 0, 0, k * k,
        ];
        return TransposedProduct(map, TransposedProduct(map, sums));
    }

    /// <summary>(LR)ᵀ, which applied twice to a symmetric R gives LRLᵀ.</summary>
    private static double[] TransposedProduct(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var product = new double[Features * Features];
        for (var entry = 0; entry < product.Length; entry++)
        {
            var (column, row) = Math.DivRem(entry, Features);
            for (var inner = 0; inner < Features; inner++)
            {
                product[entry] += left[(row * Features) + inner] * right[(inner * Features) + column];
            }
        }

        return product;
    }
}
