using System.IO.Compression;
using System.Text;
using System.Text.Json;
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
    private const int LeastDigits = 10_000;
    private const int CodesPerDecade = 90_000;
    private const int ExponentBias = 300;
    private const int LongestVarint = 5;

    /// <summary>Smaller values read as zero.</summary>
    private const double Smallest = 1e-298;

    /// <summary>JSON that is safe within a script element, since the default encoder escapes angle brackets.</summary>
    public static string Json(IReadOnlyList<Slice> slices, Func<Layer, byte[]> packed)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartArray();
            foreach (var slice in slices)
            {
                json.WriteStartObject();
                WriteSide(json, "x", slice.X);
                WriteSide(json, "y", slice.Y);
                json.WriteStartArray("layers");
                foreach (var layer in slice.Layers)
                {
                    json.WriteStartObject();
                    json.WriteString("name", layer.Name);
                    json.WriteBoolean("percent", layer.IsShare);
                    WriteTexts(json, "categories", layer.Categories);
                    json.WriteBase64String("cells", packed(layer));
                    json.WriteEndObject();
                }

                json.WriteEndArray();
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }

        return Encoding.UTF8.GetString(buffer.GetBuffer(), 0, (int)buffer.Length);
    }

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
            var bytes = new byte[LongestVarint * columns];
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
        var factor = (double)LeastDigits;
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
            if (size * factor is < LeastDigits or >= 10 * LeastDigits)
            {
                exponent = (int)Math.Floor(Math.Log10(size));
                factor = LeastDigits * Math.Pow(10, -exponent);
            }

            var code = ((exponent + ExponentBias) * CodesPerDecade) + (int)((size * factor) + 0.5) - LeastDigits;
            codes[cell] = value < 0 ? -code : code;
        }
    }

    private static void WriteSide(Utf8JsonWriter json, string key, Side side)
    {
        json.WriteStartObject(key);
        json.WriteString("name", side.Name);
        WriteTexts(json, "cells", side.Cells);
        json.WriteEndObject();
    }

    private static void WriteTexts(Utf8JsonWriter json, string key, IReadOnlyList<string> texts)
    {
        json.WriteStartArray(key);
        foreach (var text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }
}
