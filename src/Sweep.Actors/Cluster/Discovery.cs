using System.Collections.Concurrent;
using Akka.Actor;
using Sweep.Actors.Protocol;
using Sweep.Actors.Transport;

namespace Sweep.Actors.Cluster;

/// <summary>What came of asking one contact: its view of its cluster, or the problem.</summary>
internal sealed record Answer(Contact Contact, Welcome? View, string? Problem = null)
{
    /// <summary>
    /// Whether something answered that will not talk to this process, so that waiting is unlikely to help.
    /// </summary>
    public bool Refused { get; init; }

    public bool IsOtherVersion { get; init; }

    /// <summary>The coordinator of the contact's cluster, if it has one that it can reach.</summary>
    public Contact? Coordinator => View?.Coordinator is { } address ? Contact.Parse(address) : null;

    public override string ToString() => $"{Contact}: {Problem ?? "it is up, but has no coordinator yet"}";
}

/// <summary>Asks nodes what cluster they are in.</summary>
internal sealed class Discovery(ActorSystem system, Network network)
{
    private readonly ConcurrentDictionary<Contact, Contact> names = [];
    private readonly Endpoint endpoint = system.Settings.Setup.Get<Endpoint>().Value;

    /// <summary>The name by which the node at a contact knows itself, as far as has been learnt.</summary>
    public Contact NameOf(Contact contact) => names.GetValueOrDefault(contact, contact);

    public async Task<Answer> AskAsync(Contact contact, CancellationToken cancellation)
    {
        var greeting = await WithinTime(timeout => Handshake.TryAsync(contact, network.Dialer, timeout), cancellation);
        if (greeting?.Name is not { } name)
        {
            return new Answer(contact, null, greeting?.Problem ?? "no answer") { Refused = greeting?.Refused ?? false };
        }

        // Members have to reach each other by name, but a client may go whichever way works.
        names[contact] = name;
        bool isClient = Endpoint.IsClient(endpoint.Name);
        if (isClient)
        {
            endpoint.Routes[name] = contact;
        }

        switch (await RequestAsync(contact, new Hello(), cancellation))
        {
            case Welcome welcome:
                return new Answer(contact, welcome);
            case string version:
                string problem = $"it runs Sweep {version} and this is Sweep {network.Version}; "
                    + "a cluster needs one version throughout";
                return new Answer(contact, null, problem) { IsOtherVersion = true };
            default:
                return new Answer(contact, null, isClient || name == contact
                    ? "no answer"
                    : $"it calls itself {name}, which does not answer from here; "
                        + "start it with --advertise and an address that does");
        }
    }

    /// <summary>
    /// The reply of a contact's gateway, as <see cref="Request"/> gives it, or null if none comes in time.
    /// </summary>
    public Task<object?> RequestAsync(Contact contact, IMessage question, CancellationToken cancellation)
    {
        var gateway = Gateway.At(system, NameOf(contact));
        return WithinTime(timeout => Request.AskAsync(system, gateway, question, timeout), cancellation);
    }

    private async Task<T?> WithinTime<T>(Func<CancellationToken, Task<T>> ask, CancellationToken cancellation)
        where T : class
    {
        using var timeout = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timeout.CancelAfter(network.Settings.AnswerTimeout);
        try
        {
            return await ask(timeout.Token);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return null;
        }
    }
}
