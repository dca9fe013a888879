using System.IO.Compression;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Reporting.Maps;

/// <summary>
/// Packs the values of maps for hover.js. Each value becomes a whole number that rises with it and keeps five
/// significant digits. What is stored is its difference from the plane through three earlier neighbours, as a zigzag
/// varint, deflated: a fraction of a byte a cell on a smooth map, and at most about four on noise.
/// </summary>
internal static class HoverData
{
    private const int Missing = 1;
    private const int Failed = 2;
    private const int Infinite = 3;
    private const int MinDigits = 10_000;
    private const int CodesPerDecade = 90_000;
    private const int ExponentBias = 300;
    private const int MaxVarintBytes = 5;

    /// <summary>Smaller values read as zero.</summary>
    private const double Smallest = 1e-298;

    public static string Json(IReadOnlyList<Slice> slices, Func<Layer, byte[]> packed) => JsonWriter.ForPage(json =>
        json.Key("slices").Objects(slices, slice =>
        {
            WriteSide(json.Key("x"), slice.X);
            WriteSide(json.Key("y"), slice.Y);
            json.Key("layers").Objects(slice.Layers, layer =>
            {
                json.Key("name").Text(layer.Name);
                json.Key("percent").Boolean(layer.IsShare);
                json.Key("categories").List(layer.Categories, json.Text);

                // The writer would spend six characters on escaping each plus sign of plain base 64.
                json.Key("cells").Text(Convert.ToBase64String(packed(layer)).Replace('+', '-'));
            });
        }));

    public static byte[] Pack(Layer layer, int columns)
    {
        using var packed = new MemoryStream();
        var options = new ZLibCompressionOptions
        {
            CompressionLevel = 2,
            CompressionStrategy = ZLibCompressionStrategy.RunLengthEncoding,
        };
        using (var zlib = new ZLibStream(packed, options, leaveOpen: true))
        {
            // Each row starts with a zero, for the neighbour that its first cell lacks.
            var row = new int[1 + columns];
            var below = new int[1 + columns];
            var bytes = new byte[MaxVarintBytes * columns];
            for (var first = 0; first < layer.Values.Length; first += columns)
            {
                Encode(layer, first, row.AsSpan(1));
                zlib.Write(bytes, 0, WriteDifferences(row, below, bytes));
                (row, below) = (below, row);
            }
        }

        return packed.ToArray();
    }

    private static int WriteDifferences(int[] row, int[] below, byte[] bytes)
    {
        var length = 0;
        for (var i = 1; i < row.Length; i++)
        {
            var difference = row[i] - (row[i - 1] + below[i] - below[i - 1]);
            var zigzag = (uint)((difference << 1) ^ (difference >> 31));
            for (; zigzag > 127; zigzag >>= 7)
            {
                bytes[length++] = (byte)(zigzag | 128);
            }

            bytes[length++] = (byte)zigzag;
        }

        return length;
    }

    private static void Encode(Layer layer, int first, Span<int> codes)
    {
        var exponent = 0;
        var factor = (double)MinDigits;
        var values = layer.Values.AsSpan(first);
        for (var cell = 0; cell < codes.Length; cell++)
        {
            var value = values[cell];
            var size = Math.Abs(value);
            if (size is not (>= Smallest and < double.PositiveInfinity))
            {
                codes[cell] = double.IsNaN(value) ? (MapLayer.IsFailure(value) ? Failed : Missing)
                    : size < Smallest ? 0
                    : Math.Sign(value) * Infinite;
                continue;
            }

            // Neighbours mostly share a decade, which saves the logarithm.
            if (size * factor is < MinDigits or >= 10 * MinDigits)
            {
                exponent = (int)Math.Floor(Math.Log10(size));
                factor = MinDigits * Math.Pow(10, -exponent);
            }

            var code = ((exponent + ExponentBias) * CodesPerDecade) + (int)((size * factor) + 0.5) - MinDigits;
            codes[cell] = value < 0 ? -code : code;
        }
    }

    private static void WriteSide(JsonWriter json, Side side) => json.Members(() =>
    {
        json.Key("name").Text(side.Name);
        json.Key("cells").List(side.Cells, json.Text);
    });
}
