namespace Sweep.Reporting.Assets;

/// <summary>The fonts, style sheet and script that are built into the assembly.</summary>
internal static class Asset
{
    public static byte[] Read(string name)
    {
        using var stream = typeof(Asset).Assembly.GetManifestResourceStream(name)
            ?? throw new InvalidOperationException($"{name} is not built in.");
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }
}
