namespace Sweep.Actors.Protocol;

/// <summary>The way to one peer. Links to the same peer are equal.</summary>
internal interface ILink
{
    void Send(IMessage message);
}
