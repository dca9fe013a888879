using System.Buffers;
using System.Runtime.InteropServices;
using SkiaSharp;

namespace Sweep.Reporting.Drawings;

/// <summary>
/// An RGBA bitmap in borrowed memory. Touching fresh pages for each figure would cost more than drawing it.
/// </summary>
internal sealed class PooledPixels : IDisposable
{
    private readonly byte[] buffer;
    private GCHandle pin;

    public PooledPixels(int width, int height)
    {
        var format = new SKImageInfo(width, height, SKColorType.Rgba8888, SKAlphaType.Premul);
        buffer = ArrayPool<byte>.Shared.Rent(format.BytesSize);
        pin = GCHandle.Alloc(buffer, GCHandleType.Pinned);
        Bitmap.InstallPixels(format, pin.AddrOfPinnedObject());
    }

    public SKBitmap Bitmap { get; } = new();

    public Span<byte> Bytes => buffer.AsSpan(0, Bitmap.ByteCount);

    public void Dispose()
    {
        Bitmap.Dispose();
        pin.Free();
        ArrayPool<byte>.Shared.Return(buffer);
    }
}
