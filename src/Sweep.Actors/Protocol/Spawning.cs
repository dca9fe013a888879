using Akka.Actor;

namespace Sweep.Actors.Protocol;

/// <summary>
/// Makes actors from plain delegates, where <c>Props.Create</c> would need public types and compile an expression.
/// </summary>
internal static class Spawning
{
    public static Props PropsOf<T>(Func<T> make)
        where T : ActorBase => Props.CreateBy(new Producer<T>(make));

    public static IActorRef Spawn<T>(this IActorRefFactory parent, Func<T> make, string? name = null)
        where T : ActorBase => parent.ActorOf(PropsOf(make), name);

    private sealed class Producer<T>(Func<T> make) : IIndirectActorProducer
        where T : ActorBase
    {
        public Type ActorType => typeof(T);

        public ActorBase Produce() => make();

        public void Release(ActorBase actor)
        {
        }
    }
}
