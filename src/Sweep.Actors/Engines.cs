using System.Runtime.Intrinsics.X86;
using Sweep.Actors.Cluster;
using Sweep.Actors.Transport;
using Sweep.Studies;
using Sweep.Studies.Chunks;
using Sweep.Studies.Jobs;

namespace Sweep.Actors;

internal static class Engines
{
    /// <summary>
    /// The engine for a study. One chunk gains nothing from the actors, which take longer to start than it.
    /// </summary>
    public static IEngine For(Study study, RunOptions options, Action<string> notice)
    {
        if (options.Cluster is not null || new ChunkPlan(study).ChunkCount > 1)
        {
            return For(options, notice);
        }

        WarnOfSlowProcessor(notice);
        return new SerialEngine();
    }

    /// <summary>The engine for one run. It starts up in the background as soon as it is made.</summary>
    public static IEngine For(RunOptions options, Action<string> notice)
    {
        if (options.Cluster is not { } contacts)
        {
            WarnOfSlowProcessor(notice);
            return new LocalEngine(options.Workers);
        }

        var network = Network.Load(options.CertificatesFolder, options.SettingsFile);
        return new ClusterEngine(Contact.ParseList(contacts), network, notice);
    }

    /// <summary>
    /// Results are the same everywhere because products and sums are fused, in software where they must be.
    /// </summary>
    public static void WarnOfSlowProcessor(Action<string> notice)
    {
        if (X86Base.IsSupported && !Fma.IsSupported)
        {
            notice("warning: this processor has no fused multiply-add (FMA), or a virtual machine hides it. "
                + "The results are the same, but they take 9 to 26 times as long.");
        }
    }
}
