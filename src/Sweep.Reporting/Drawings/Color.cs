using System.Globalization;

namespace Sweep.Reporting.Drawings;

/// <summary>A colour as 0xRRGGBB, with its opacity. The default is no paint at all.</summary>
internal readonly record struct Color(int Rgb, double Opacity = 1)
{
    public byte Red => (byte)(Rgb >> 16);

    public byte Green => (byte)(Rgb >> 8);

    public byte Blue => (byte)Rgb;

    public bool IsVisible => Opacity > 0;

    public string Hex => "#" + Rgb.ToString("x6", CultureInfo.InvariantCulture);

    public Color Faded(double opacity) => this with { Opacity = opacity };

    public Color Toward(Color other, double share)
    {
        int Mix(byte from, byte to) => (int)Math.Round(from + ((to - from) * share));
        return new Color((Mix(Red, other.Red) << 16) | (Mix(Green, other.Green) << 8) | Mix(Blue, other.Blue));
    }
}
