using System.Collections.Concurrent;
using Akka.Actor;
using Sweep.Actors.Protocol;

namespace Sweep.Actors.Cluster;

/// <summary>What came of asking one contact: its view of its cluster, or the problem.</summary>
internal sealed record Answer(Contact Contact, Welcome? View, string? Problem, bool IsOtherVersion = false)
{
    /// <summary>The coordinator of the contact's cluster, if it has one that it can reach.</summary>
    public Contact? Coordinator => View?.Coordinator is { } address ? Contact.Parse(address) : null;

    public override string ToString() => $"{Contact}: {Problem ?? "it is up, but has no coordinator yet"}";
}

/// <summary>Asks nodes what cluster they are in.</summary>
internal sealed class Survey(ActorSystem system, Network network)
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(4);

    private readonly ConcurrentDictionary<Contact, Contact> names = [];

    /// <summary>The name by which the node at a contact knows itself, as far as has been learnt.</summary>
    public Contact NameOf(Contact contact) => names.GetValueOrDefault(contact, contact);

    public Task<Answer[]> AskAllAsync(IEnumerable<Contact> contacts, CancellationToken cancellation) =>
        Task.WhenAll(contacts.Select(contact => AskAsync(contact, cancellation)));

    /// <summary>Answers as they come, up to the first that names a coordinator: a dead contact must not hold up a live one.</summary>
    public async Task<List<Answer>> FindCoordinatorAsync(IEnumerable<Contact> contacts, CancellationToken cancellation)
    {
        var answers = new List<Answer>();
        await foreach (var asked in Task.WhenEach(contacts.Select(contact => AskAsync(contact, cancellation)).ToArray()))
        {
            answers.Add(await asked);
            if (answers[^1].Coordinator is not null)
            {
                break;
            }
        }

        return answers;
    }

    private async Task<Answer> AskAsync(Contact contact, CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(Patience);
        Contact? name = null;
        try
        {
            (name, string? problem) = await Handshake.TryAsync(contact, network.Certificates, patience.Token);
            if (name is null)
            {
                return new Answer(contact, null, problem);
            }

            names[contact] = name;
            object reply = await Inquiry.AskAsync(system, Gateway.At(system, name), new Hello(), patience.Token);
            return reply is Welcome welcome
                ? new Answer(contact, welcome, null)
                : new Answer(contact, null, $"it runs Sweep {reply} and this is Sweep {network.Version}; a cluster needs one version throughout", IsOtherVersion: true);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return new Answer(contact, null, name is null || name == contact
                ? "no answer"
                : $"it calls itself {name}, which does not answer from here; start it with --advertise and a host that does");
        }
    }
}
