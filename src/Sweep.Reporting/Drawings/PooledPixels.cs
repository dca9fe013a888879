using System.Buffers;
using System.Runtime.InteropServices;
using SkiaSharp;

namespace Sweep.Reporting.Drawings;

/// <summary>An RGBA bitmap in borrowed memory. Touching fresh pages for each figure would cost more than drawing it.</summary>
internal sealed class PooledPixels : IDisposable
{
    private readonly byte[] _buffer;
    private GCHandle _pin;

    public PooledPixels(int width, int height)
    {
        var format = new SKImageInfo(width, height, SKColorType.Rgba8888, SKAlphaType.Premul);
        _buffer = ArrayPool<byte>.Shared.Rent(format.BytesSize);
        _pin = GCHandle.Alloc(_buffer, GCHandleType.Pinned);
        Bitmap.InstallPixels(format, _pin.AddrOfPinnedObject());
    }

    public SKBitmap Bitmap { get; } = new();

    public Span<byte> Bytes => _buffer.AsSpan(0, Bitmap.ByteCount);

    public void Dispose()
    {
        Bitmap.Dispose();
        _pin.Free();
        ArrayPool<byte>.Shared.Return(_buffer);
    }
}
