using Sweep.Actors.Cluster;
using Sweep.Studies.Jobs;

namespace Sweep.Actors;

internal static class Engines
{
    /// <summary>The engine for one run. It starts up in the background as soon as it is made.</summary>
    public static IEngine For(RunOptions options, Action<string> notice)
    {
        if (options.Cluster is not { } contacts)
        {
            return new LocalEngine(options.Workers);
        }

        var network = Network.Load(options.CertificatesFolder, options.SettingsFile);
        return new ClusterEngine(Contact.ParseList(contacts), network, notice);
    }
}
