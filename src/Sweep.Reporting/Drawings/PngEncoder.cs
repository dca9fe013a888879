using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Sweep.Reporting.Drawings;

/// <summary>
/// Writes PNG with one cheap filter and light compression. Skia's encoder cannot write a palette, and its zlib is
/// slower than .NET's.
/// </summary>
internal static class PngEncoder
{
    private const byte Indexed = 3;
    private const byte TrueColorWithAlpha = 6;
    private const byte UpFilter = 2;
    private const double InchesPerMetre = 39.3701;

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'P', (byte)'N', (byte)'G', 13, 10, 26, 10];

    public static byte[] Encode(Raster raster)
    {
        using var file = Begin(raster.Width, raster.Height, Indexed);
        var colors = new byte[3 * raster.Palette.Count];
        var opacities = new byte[raster.Palette.Count];
        for (var i = 0; i < opacities.Length; i++)
        {
            var color = raster.Palette[i];
            colors[3 * i] = color.Red;
            colors[(3 * i) + 1] = color.Green;
            colors[(3 * i) + 2] = color.Blue;
            opacities[i] = (byte)(255 * color.Opacity);
        }

        WriteChunk(file, "PLTE"u8, colors);
        WriteChunk(file, "tRNS"u8, opacities);
        return Finish(file, raster.Pixels, raster.Width);
    }

    public static byte[] EncodeRgba(ReadOnlySpan<byte> pixels, int width, int height, double dotsPerInch)
    {
        using var file = Begin(width, height, TrueColorWithAlpha);
        Span<byte> density = [0, 0, 0, 0, 0, 0, 0, 0, 1];
        BinaryPrimitives.WriteInt32BigEndian(density, (int)Math.Round(dotsPerInch * InchesPerMetre));
        density[..4].CopyTo(density[4..]);
        WriteChunk(file, "pHYs"u8, density);
        return Finish(file, pixels, 4 * width);
    }

    private static MemoryStream Begin(int width, int height, byte colorType)
    {
        var file = new MemoryStream();
        file.Write(Signature);
        Span<byte> header = [0, 0, 0, 0, 0, 0, 0, 0, 8, colorType, 0, 0, 0];
        BinaryPrimitives.WriteInt32BigEndian(header, width);
        BinaryPrimitives.WriteInt32BigEndian(header[4..], height);
        WriteChunk(file, "IHDR"u8, header);
        return file;
    }

    private static byte[] Finish(MemoryStream file, ReadOnlySpan<byte> pixels, int stride)
    {
        using var compressed = new MemoryStream();
        var options = new ZLibCompressionOptions { CompressionLevel = 2 };
        using (var zlib = new ZLibStream(compressed, options, leaveOpen: true))
        {
            var line = new byte[stride + 1];
            line[0] = UpFilter;
            ReadOnlySpan<byte> above = new byte[stride];
            for (var start = 0; start < pixels.Length; start += stride)
            {
                var row = pixels.Slice(start, stride);
                Subtract(row, above, line.AsSpan(1));
                zlib.Write(line);
                above = row;
            }
        }

        WriteChunk(file, "IDAT"u8, compressed.GetBuffer().AsSpan(0, (int)compressed.Length));
        WriteChunk(file, "IEND"u8, []);
        return file.ToArray();
    }

    // Precompiled code may not inline the span methods that this loop calls.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Subtract(ReadOnlySpan<byte> row, ReadOnlySpan<byte> above, Span<byte> difference)
    {
        var i = 0;
        for (; i + Vector128<byte>.Count <= row.Length; i += Vector128<byte>.Count)
        {
            (Vector128.Create(row[i..]) - Vector128.Create(above[i..])).CopyTo(difference[i..]);
        }

        for (; i < row.Length; i++)
        {
            difference[i] = (byte)(row[i] - above[i]);
        }
    }

    private static void WriteChunk(Stream file, ReadOnlySpan<byte> type, ReadOnlySpan<byte> data)
    {
        Span<byte> number = stackalloc byte[4];
        BinaryPrimitives.WriteInt32BigEndian(number, data.Length);
        file.Write(number);
        file.Write(type);
        file.Write(data);
        var checksum = new Crc32();
        checksum.Append(type);
        checksum.Append(data);
        BinaryPrimitives.WriteUInt32BigEndian(number, checksum.GetCurrentHashAsUInt32());
        file.Write(number);
    }
}
