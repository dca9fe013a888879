using Sweep.Studies.Jobs;

namespace Sweep.Cli.Tests.Cluster;

/// <summary>
/// Causes a fault while a job's first result is being stored. Until that is done the submitter asks for one window and
/// no more, so every later task is computed after the fault, on a machine of any speed.
/// </summary>
internal sealed class FaultingEngine(IEngine inner, Action fault) : IEngine
{
    /// <summary>Makes the window as small as it can be, which is three tasks a thread.</summary>
    public const string Settings = "sweep.window = 1B\n";

    /// <summary>The window of the largest cluster in these tests.</summary>
    private const int MaxWindow = 3 * 3;

    /// <summary>The nodes that computed the tasks beyond the first window.</summary>
    public HashSet<string> NodesAfterFault { get; } = [];

    public void WaitUntilReady(CancellationToken cancellation) => inner.WaitUntilReady(cancellation);

    public void Run(Job job, Action<TaskResult> store, Action tick, CancellationToken cancellation)
    {
        void Store(TaskResult result)
        {
            store(result);
            if (result.Index == 0)
            {
                fault();
            }
            else if (result.Index >= MaxWindow)
            {
                NodesAfterFault.Add(result.Node);
            }
        }

        inner.Run(job, Store, tick, cancellation);
    }

    public void Dispose() => inner.Dispose();
}
