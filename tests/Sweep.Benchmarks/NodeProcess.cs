using System.Diagnostics;
using System.Globalization;

namespace Sweep.Benchmarks;

/// <summary>A <c>sweep node</c> on loopback that has become a member. Disposing of it kills it.</summary>
internal sealed class NodeProcess : IDisposable
{
    private readonly Process process;

    public NodeProcess(string tool, int workers, NodeProcess join = null, string settings = null)
    {
        var threads = workers.ToString(CultureInfo.InvariantCulture);
        List<string> arguments = ["node", "--listen", "127.0.0.1:0", "--workers", threads];
        if (settings is not null)
        {
            arguments.AddRange("--config", settings);
        }

        if (join is not null)
        {
            arguments.AddRange("--join", join.Address);
        }

        process = Process.Start(new ProcessStartInfo(tool, arguments) { RedirectStandardOutput = true });
        Address = process.StandardOutput.ReadLine()?.Split(' ') is ["ready", "at", var address, ..]
            ? address
            : throw new InvalidOperationException("A node did not start.");
    }

    public string Address { get; }

    public double CpuSeconds
    {
        get
        {
            process.Refresh();
            return process.TotalProcessorTime.TotalSeconds;
        }
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }
}
