using System.IO.Compression;
using System.Text;
using System.Text.Json;

namespace Sweep.Reporting.Maps;

/// <summary>
/// Packs the values of maps for hover.js. Each value becomes a whole number that rises with it and keeps five significant digits.
/// What is stored is its difference from the plane through three earlier neighbours, as a zigzag varint, deflated:
/// a fraction of a byte a cell on a smooth map, and at most about four on noise.
/// </summary>
internal static class HoverData
{
    private const int Missing = 1;
    private const int Failed = 2;
    private const int Infinite = 3;
    private const int LeastDigits = 10_000;
    private const int CodesPerDecade = 90_000;
    private const int ExponentBias = 300;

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
        // Zeros before the first row stand for the neighbours that it lacks.
        var start = columns + 1;
        var codes = new int[start + layer.Values.Length];
        Encode(layer, codes.AsSpan(start));
        var bytes = GC.AllocateUninitializedArray<byte>(5 * layer.Values.Length);
        var length = 0;
        for (var cell = start; cell < codes.Length; cell++)
        {
            var difference = codes[cell] - (codes[cell - 1] + codes[cell - columns] - codes[cell - columns - 1]);
            var zigzag = (uint)((difference << 1) ^ (difference >> 31));
            for (; zigzag > 127; zigzag >>= 7)
            {
                bytes[length++] = (byte)(zigzag | 128);
            }

            bytes[length++] = (byte)zigzag;
        }

        using var packed = new MemoryStream();
        var options = new ZLibCompressionOptions { CompressionLevel = 2, CompressionStrategy = ZLibCompressionStrategy.RunLengthEncoding };
        using (var zlib = new ZLibStream(packed, options, leaveOpen: true))
        {
            zlib.Write(bytes, 0, length);
        }

        return packed.ToArray();
    }

    private static void Encode(Layer layer, Span<int> codes)
    {
        var (exponent, factor) = (0, (double)LeastDigits);
        for (var cell = 0; cell < codes.Length; cell++)
        {
            var value = layer.Values[cell];
            var size = Math.Abs(value);
            if (size is not (>= Smallest and < double.PositiveInfinity))
            {
                codes[cell] = double.IsNaN(value) ? (layer.HasFailedAt(cell) ? Failed : Missing) : size < Smallest ? 0 : Math.Sign(value) * Infinite;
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
