using Akka.Actor;

namespace Sweep.Actors.Protocol;

/// <summary>
/// An actor that speaks the protocol: as objects within a process, and as fragments between processes.
/// </summary>
internal abstract class Peer : UntypedActor, IWithTimers
{
    private const int TicksToDropFragments = 120;

    private readonly Reassembler<IActorRef> reassembler = new();
    private readonly TimeSpan tick = Context.System.Settings.Config.GetTimeSpan("sweep.tick");
    private readonly string version = Context.System.Settings.Config.GetString("sweep.version");

    public ITimerScheduler Timers { get; set; } = null!;

    protected long Ticks { get; private set; }

    protected ILink LinkTo(IActorRef target, IActorRef? replyTo = null) =>
        new ActorLink(target, replyTo ?? Self, version);

    protected virtual void OnMessage(ILink from, IMessage message)
    {
    }

    /// <summary>
    /// Time is counted in ticks, so a process that was suspended does not wake to find its peers overdue.
    /// </summary>
    protected virtual void OnTick()
    {
    }

    /// <summary>The sender runs another version of Sweep, and has been told so.</summary>
    protected virtual void OnForeignVersion(string foreign)
    {
    }

    /// <summary>A message from this process that is not part of the protocol.</summary>
    protected virtual void OnLocal(object message) => Unhandled(message);

    protected override void PreStart() => ScheduleTick();

    protected sealed override void OnReceive(object message)
    {
        switch (message)
        {
            case IMessage own:
                OnMessage(LinkTo(Sender), own);
                break;
            case Fragment fragment:
                Receive(fragment);
                break;
            case Tick:
                ScheduleTick();
                if (++Ticks % TicksToDropFragments == 0)
                {
                    reassembler.DropStale();
                }

                OnTick();
                break;
            default:
                OnLocal(message);
                break;
        }
    }

    private void ScheduleTick() => Timers.StartSingleTimer(Tick.Instance, Tick.Instance, tick);

    private void Receive(Fragment fragment)
    {
        if (reassembler.Add(Sender, fragment) is not { } bytes
            || Envelope.Decode(bytes, version, out bool isRefusal) is not { } envelope)
        {
            return;
        }

        if (envelope.Version != version)
        {
            if (!isRefusal)
            {
                new ActorLink(Sender, Self, version).SendFragments(null);
            }

            OnForeignVersion(envelope.Version);
        }
        else if (envelope.Message is { } message)
        {
            OnMessage(LinkTo(Sender), message);
        }
    }

    private sealed class Tick
    {
        public static readonly Tick Instance = new();
    }

    private sealed record ActorLink(IActorRef Target, IActorRef Self, string Version) : ILink
    {
        public void Send(IMessage message)
        {
            if (Target is IActorRefScope { IsLocal: true })
            {
                Target.Tell(message, Self);
            }
            else
            {
                SendFragments(message);
            }
        }

        public void SendFragments(IMessage? message)
        {
            foreach (var fragment in new Envelope(Version, message).Encode())
            {
                Target.Tell(fragment, Self);
            }
        }
    }
}

/// <summary>Tells a worker or a submitter where the coordinator now is.</summary>
internal sealed record UseCoordinator(IActorRef Coordinator);
