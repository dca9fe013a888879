using System.Collections.Concurrent;
using Sweep.Actors.Protocol;
using Sweep.Actors.Submission;
using Sweep.Studies.Jobs;

namespace Sweep.Actors.Tests.Support;

/// <summary>A job whose results are their own indices, and which notes what its submitter hands over.</summary>
internal sealed class Recorder(long count, long first = 0) : IResultSink
{
    private readonly TaskCompletionSource<string> ended = new(TaskCreationOptions.RunContinuationsAsynchronously);

    public Guid Id { get; } = Guid.NewGuid();

    public ConcurrentQueue<TaskResult> Arrivals { get; } = [];

    /// <summary>Stands for a disk that has stalled.</summary>
    public bool Stalled { get; set; }

    public long Stored => Stalled ? first : first + Arrivals.Count;

    /// <summary>Null once every task has come, or the reason for giving up.</summary>
    public Task<string> Ended => ended.Task;

    public static byte[] Payload(long task) => BitConverter.GetBytes(task);

    /// <summary>A job of ten scenarios a task.</summary>
    public static Job JobOf(long count, TaskFunction compute = null) => new()
    {
        Kind = "numbers",
        Name = "numbers",
        Count = count,
        MaxResultBytes = sizeof(long),
        CreateFunction = () => compute,
        Pack = () => [],
        Units = "scenarios",
        UnitsBefore = task => task * 10,
    };

    public ResultWindow CreateWindow() => new(
        new Submit(new LoadJob(Id, Id, "numbers", "numbers", [1, 2, 3]), "scenarios", count * 10),
        JobOf(count) with { First = first },
        this,
        usualBytes: 1 << 20);

    public void Take(IReadOnlyList<TaskResult> tasks)
    {
        foreach (var task in tasks)
        {
            Arrivals.Enqueue(task);
        }

        if (first + Arrivals.Count >= count)
        {
            ended.TrySetResult(null);
        }
    }

    public void Fail(string reason) => ended.TrySetResult(reason);

    public void AssertEachTaskOnceInOrder() => Assert.Equal(
        Enumerable.Range((int)first, (int)(count - first)).Select(task => (long)task),
        Arrivals.Select(arrival => BitConverter.ToInt64(arrival.Payload)));
}
