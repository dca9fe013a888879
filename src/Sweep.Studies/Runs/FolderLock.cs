using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text;
using Sweep.Studies.Formats;

namespace Sweep.Studies.Runs;

/// <summary>
/// Keeps other processes out of a run folder. It holds the system's lock on <c>.lock</c> where a trial shows that the
/// disk has locks, and otherwise leaves a claim: a file named after this process. Either way it first makes itself
/// known and then looks for others, so of two that start together, at least one sees the other.
/// </summary>
internal sealed class FolderLock : IDisposable
{
    private const string LockName = ".lock";
    private const string ClaimPrefix = ".lock@";
    private const string TrialPrefix = ".lock-trial-";

    /// <summary>Two readings of a process's start differ a little, since each is worked out from the clock.</summary>
    private const long StartSlackSeconds = 5;

    private readonly FileStream file;

    private FolderLock(FileStream file, bool isClaim)
    {
        this.file = file;
        IsClaim = isClaim;
    }

    /// <summary>Whether the disk has no locks, so that a claim stands in for one.</summary>
    public bool IsClaim { get; }

    private static string Host => Uri.EscapeDataString(Environment.MachineName);

    /// <summary>A process id is used again, but not with the same time of starting.</summary>
    private static string Owner => field ??= FormattableString.Invariant(
        $"{Host}@{Environment.ProcessId}@{StartOf(Environment.ProcessId)}");

    public static bool IsLockFile(string name) => name == LockName
        || name.StartsWith(ClaimPrefix, StringComparison.Ordinal)
        || name.StartsWith(TrialPrefix, StringComparison.Ordinal);

    /// <exception cref="RunException">Another run has the folder.</exception>
    public static FolderLock Take(string folder)
    {
        var isClaim = !HasLocks(folder);
        var path = Path.Combine(folder, isClaim ? $"{ClaimPrefix}{Owner}@{Guid.NewGuid():N}" : LockName);
        FolderLock taken;
        try
        {
            taken = new FolderLock(OpenAlone(path, FileOptions.DeleteOnClose), isClaim);
        }
        catch (IOException fault) when (File.Exists(path))
        {
            throw new RunException(InUse(folder), fault);
        }

        try
        {
            taken.file.SetLength(0);
            Disk.Write(taken.file, Encoding.UTF8.GetBytes(Owner));
            Disk.Sync(taken.file);
            taken.LookForOthers(folder);
            return taken;
        }
        catch
        {
            taken.Dispose();
            throw;
        }
    }

    public void Dispose() => file.Dispose();

    private static string InUse(string folder) =>
        $"'{folder}' is in use by another run. Wait for it to end, or choose another --out.";

    private static FileStream OpenAlone(string path, FileOptions options) =>
        new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, options);

    /// <summary>.NET opens a file without a word when locking it is not supported.</summary>
    private static bool HasLocks(string folder)
    {
        var path = Path.Combine(folder, $"{TrialPrefix}{Guid.NewGuid():N}");
        using var first = OpenAlone(path, FileOptions.DeleteOnClose);
        try
        {
            using var second = OpenAlone(path, FileOptions.None);
            return false;
        }
        catch (IOException)
        {
            return true;
        }
    }

    private static long StartOf(int processId)
    {
        using var process = Process.GetProcessById(processId);
        return new DateTimeOffset(process.StartTime).ToUnixTimeSeconds();
    }

    /// <summary>Only a process of this machine can be known to have ended.</summary>
    private static bool HasEnded(string owner)
    {
        if (owner.Split('@') is not [var host, var id, var start, ..] || host != Host)
        {
            return false;
        }

        try
        {
            var started = StartOf(int.Parse(id, CultureInfo.InvariantCulture));
            return Math.Abs(started - long.Parse(start, CultureInfo.InvariantCulture)) > StartSlackSeconds;
        }
        catch (Exception fault) when (fault is ArgumentException or InvalidOperationException)
        {
            return true;
        }
        catch (Exception fault) when (fault is FormatException or OverflowException or Win32Exception)
        {
            return false;
        }
    }

    /// <summary>Null if it is gone, or names nobody yet: its maker has then still to look for others.</summary>
    private static string? OwnerIn(string lockPath)
    {
        try
        {
            return File.ReadAllText(lockPath) is { Length: > 0 } owner ? owner : null;
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    private void LookForOthers(string folder)
    {
        var files = new DirectoryInfo(folder).GetFiles(LockName + "*");
        foreach (var other in files.Where(other => other.FullName != file.Name))
        {
            var isClaim = other.Name.StartsWith(ClaimPrefix, StringComparison.Ordinal);
            var owner = isClaim ? other.Name[ClaimPrefix.Length..] : null;
            if (other.Name == LockName)
            {
                owner = OwnerIn(other.FullName);
            }

            if (owner is not null && !HasEnded(owner))
            {
                throw new RunException(
                    $"{InUse(folder)} If that run has ended, delete '{Path.Combine(folder, other.Name)}'.");
            }

            if (isClaim)
            {
                other.Delete();
            }
        }
    }
}
