using Microsoft.Win32.SafeHandles;

namespace Sweep.Studies.Formats;

/// <summary>Writes that are on the disk once they return.</summary>
internal static class Disk
{
    public static void WriteWhole(string path, ReadOnlySpan<byte> content)
    {
        using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
        file.Write(content);
        Sync(file.SafeFileHandle);
    }

    public static void Sync(SafeFileHandle file) => RandomAccess.FlushToDisk(file);
}
