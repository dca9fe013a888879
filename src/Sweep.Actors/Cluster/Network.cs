using Akka.Actor;
using Akka.Configuration;
using Sweep.Actors.Transport;
using Sweep.Studies;
using Sweep.Studies.Runs;

namespace Sweep.Actors.Cluster;

/// <summary>How this process meets a cluster: its certificates, if any, and its settings.</summary>
internal sealed record Network(Dialer Dialer, ClusterSettings Settings, string Version)
{
    public static Network Load(string? certificates, string? settings) => new(
        new Dialer(certificates is null ? null : Certificates.Load(certificates)),
        ClusterSettings.Load(settings),
        Product.Version);

    /// <summary>A system that is no member of the cluster, and opens no port.</summary>
    public ActorSystem StartClient() =>
        Start(new Endpoint(Endpoint.NewClientName(), Dialer, null), "remote", Config.Empty);

    public ActorSystem Start(Endpoint endpoint, string provider, Config more)
    {
        var config = SystemSettings.Fixed(provider, Version).WithFallback(more).WithFallback(Settings.Config);
        try
        {
            return ActorSystem.Create(SystemSettings.Name, BootstrapSetup.Create().WithConfig(config).And(endpoint));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A bad setting arrives wrapped in whichever part of Akka met it.
            throw new RunException($"cannot start with these settings: {error.GetBaseException().Message}", error);
        }
    }
}
