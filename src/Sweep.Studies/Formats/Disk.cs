using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Sweep.Studies.Formats;

/// <summary>Writes to the disk, and reports every way in which that fails as an <see cref="IOException"/>.</summary>
internal static class Disk
{
    private const int Interrupted = 4, Invalid = 22;
    private const int CopyBytes = 1 << 16;

    /// <summary>The command of macOS that also empties the drive's own cache.</summary>
    private const int FullSync = 51;

    /// <summary>EINVAL, ENOSYS and ENOTSUP: the file system cannot sync, but no data were lost.</summary>
    private static readonly int[] CannotSync = OperatingSystem.IsLinux() ? [Invalid, 38, 95] : [Invalid, 78, 45];

    /// <summary>Replaces a file's content, which is on the disk when this returns.</summary>
    public static void WriteWhole(string path, ReadOnlySpan<byte> content)
    {
        using var file = new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read, bufferSize: 0);
        Write(file, content);
        Sync(file);
    }

    /// <summary>Writes to a stream that has no buffer.</summary>
    public static void Write(Stream stream, ReadOnlySpan<byte> bytes)
    {
        try
        {
            stream.Write(bytes);
        }
        catch (ArgumentOutOfRangeException fault) when (stream is FileStream file)
        {
            // This is how .NET reports EFBIG.
            throw new IOException(
                $"{Path.GetFileName(file.Name)} has reached the limit on a file's size, "
                + "which is set by 'ulimit -f' or by the file system",
                fault);
        }
    }

    /// <summary>Writes the rest of one stream to another.</summary>
    public static void Copy(Stream from, Stream to)
    {
        var buffer = new byte[CopyBytes];
        while (from.Read(buffer) is > 0 and var count)
        {
            Write(to, buffer.AsSpan(0, count));
        }
    }

    /// <summary>
    /// Waits until a file is on the disk. .NET's own call ignores a failure on Unix, and that is how a network disk
    /// reports a full quota.
    /// </summary>
    public static void Sync(FileStream file) => Sync(file.SafeFileHandle, file.Name);

    public static void Sync(SafeFileHandle file, string path)
    {
        if (OperatingSystem.IsWindows())
        {
            RandomAccess.FlushToDisk(file);
            return;
        }

        if (OperatingSystem.IsMacOS() && Fcntl(file, FullSync) == 0)
        {
            return;
        }

        int error;
        do
        {
            error = Fsync(file) == 0 ? 0 : Marshal.GetLastPInvokeError();
        }
        while (error == Interrupted);

        if (error != 0 && !CannotSync.Contains(error))
        {
            throw new IOException(
                $"{Path.GetFileName(path)} did not reach the disk: {Marshal.GetPInvokeErrorMessage(error)}");
        }
    }

    /// <summary>Waits until the names in a folder are on the disk, where the system lets it be opened.</summary>
    public static void SyncFolder(string path)
    {
        // A folder can be opened only to read, and .NET refuses to open one at all.
        const int ReadOnly = 0;
        if (!OperatingSystem.IsWindows() && Open(Encoding.UTF8.GetBytes(path + '\0'), ReadOnly) is >= 0 and var number)
        {
            using var folder = new SafeFileHandle(number, ownsHandle: true);
            Sync(folder, path);
        }
    }

    [DllImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static extern int Fsync(SafeFileHandle file);

    [DllImport("libc", EntryPoint = "fcntl")]
    private static extern int Fcntl(SafeFileHandle file, int command);

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);
}
