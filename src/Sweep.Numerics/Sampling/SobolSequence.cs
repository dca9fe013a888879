using System.Globalization;
using System.Numerics;

namespace Sweep.Numerics.Sampling;

/// <summary>
/// One dimension of the Sobol sequence in Gray-code order, with the direction numbers of Joe and Kuo (2008).
/// </summary>
internal sealed class SobolSequence(ulong[] directions, ulong shift) : UnitSequence
{
    private const int IndexBits = 32;

    private static readonly string[] Table = ReadTable();

    /// <summary>
    /// Matoušek's (1998) scrambling: a random unit triangular matrix on the digits, then a random digital shift.
    /// </summary>
    public static SobolSequence Scrambled(int dimension, ulong key)
    {
        var directions = Array.ConvertAll(Directions(dimension), direction =>
        {
            var scrambled = 0UL;
            for (; direction != 0; direction &= direction - 1)
            {
                var digit = BitOperations.TrailingZeroCount(direction);
                scrambled ^= (1UL << digit) | (Hashing.Bits(key, (ulong)digit) & ((1UL << digit) - 1));
            }

            return scrambled;
        });
        return new SobolSequence(directions, Hashing.Bits(key, 64));
    }

    /// <summary>As binary fractions, for a dimension counted from 0.</summary>
    public static ulong[] Directions(int dimension)
    {
        if (dimension == 0)
        {
            return [.. Enumerable.Range(0, IndexBits).Select(bit => 1UL << (63 - bit))];
        }

        var line = Array.ConvertAll(
            Table[dimension - 1].Split(' '), field => ulong.Parse(field, CultureInfo.InvariantCulture));
        var polynomial = line[0];
        var degree = line.Length - 1;
        var directions = new ulong[IndexBits];
        for (var bit = 0; bit < IndexBits; bit++)
        {
            directions[bit] = bit < degree ? line[bit + 1] << (63 - bit) : directions[bit - degree] >> degree;
            for (var back = 1; bit >= degree && back <= degree; back++)
            {
                directions[bit] ^= ((polynomial >> (degree - back)) & 1) * directions[bit - back];
            }
        }

        return directions;
    }

    public override void Fill(long first, Span<double> values)
    {
        var point = shift;
        for (var gray = first ^ (first >> 1); gray != 0; gray &= gray - 1)
        {
            point ^= directions[BitOperations.TrailingZeroCount(gray)];
        }

        for (var i = 0; i < values.Length; i++)
        {
            values[i] = Hashing.ToUnit(point);
            point ^= directions[BitOperations.TrailingZeroCount(first + i + 1)];
        }
    }

    private static string[] ReadTable()
    {
        using var reader = new StreamReader(typeof(SobolSequence).Assembly.GetManifestResourceStream("joe-kuo.txt")!);
        var lines = reader.ReadToEnd().Split('\n', StringSplitOptions.TrimEntries);
        return [.. lines.Where(line => line is [not '#', ..])];
    }
}
