using System.Net;
using System.Security.Cryptography;
using Akka.Actor;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;
using Sweep.Studies;
using Sweep.Studies.Runs;

namespace Sweep.Actors.Cluster;

/// <summary>How this process meets a cluster: its certificates, if any, and its settings.</summary>
internal sealed record Network(Certificates? Certificates, Config Settings, string Version)
{
    public TimeSpan Tick => Settings.GetTimeSpan("sweep.tick");

    public static Network Load(string? certificates, string? settings) =>
        new(certificates is null ? null : Certificates.Load(certificates), SystemSettings.Tunable(settings), Product.Version);

    /// <summary>
    /// A system for a submitter, which is no member. It is answered over the connections that it opens, so it needs no
    /// open port, only a name that no other has: a random loopback address, which leads nowhere if a node dials it.
    /// </summary>
    public ActorSystem StartClient()
    {
        var name = new IPAddress([127, .. RandomNumberGenerator.GetBytes(3)]);
        return Start(new Binding(IPAddress.Loopback, 0, name.ToString()), "remote", Config.Empty);
    }

    public ActorSystem Start(Binding binding, string provider, Config more)
    {
        var settings = SystemSettings.Fixed(binding, provider, Version, tls: Certificates is not null).WithFallback(more).WithFallback(Settings);
        var bootstrap = BootstrapSetup.Create().WithConfig(settings);
        try
        {
            return Certificates is not { } own
                ? ActorSystem.Create(SystemSettings.Name, bootstrap)
                : ActorSystem.Create(SystemSettings.Name, bootstrap.And(new DotNettySslSetup(
                    own.Own, suppressValidation: false, requireMutualAuthentication: true, (peer, _, _, _, _) => own.Trusts(peer))));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // A port in use and a bad setting both arrive wrapped in whichever part of Akka met them.
            throw new RunException($"cannot listen on {new Contact(Contact.HostOf(binding.Address), binding.Port)}: {error.GetBaseException().Message}", error);
        }
    }
}
