using System.Collections.Concurrent;
using Sweep.Actors.Protocol;
using Sweep.Actors.Submission;

namespace Sweep.Actors.Tests.Support;

/// <summary>A run whose chunks are their own numbers, and which notes what its submitter hands over.</summary>
internal sealed class Recorder(long count, long first = 0) : IRunListener
{
    private readonly TaskCompletionSource<string> ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Order Order { get; } = new(new Submit(Guid.NewGuid(), "numbers", [1, 2, 3]), first, count, sizeof(long), chunk => chunk * 10);

    public ConcurrentQueue<Arrival> Arrivals { get; } = [];

    /// <summary>Stands for a disk that has stalled.</summary>
    public bool Stalled { get; set; }

    public long Stored => Stalled ? first : first + Arrivals.Count;

    /// <summary>Null once every chunk has come, or the reason for giving up.</summary>
    public Task<string> Ended => ended.Task;

    public static byte[] Payload(long chunk) => BitConverter.GetBytes(chunk);

    public void Take(IReadOnlyList<Arrival> chunks)
    {
        foreach (var chunk in chunks)
        {
            Arrivals.Enqueue(chunk);
        }

        if (first + Arrivals.Count >= count)
        {
            ended.TrySetResult(null);
        }
    }

    public void Fail(string reason) => ended.TrySetResult(reason);

    public void AssertEachChunkOnceInOrder() => Assert.Equal(
        Enumerable.Range((int)first, (int)(count - first)).Select(chunk => (long)chunk),
        Arrivals.Select(arrival => BitConverter.ToInt64(arrival.Result.Payload)));
}
