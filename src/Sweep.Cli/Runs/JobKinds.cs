using Sweep.Actors.Protocol;
using Sweep.Fitting.Jobs;
using Sweep.Models;
using Sweep.Studies.Jobs;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Runs;

/// <summary>The kinds of job that a node computes.</summary>
internal static class JobKinds
{
    private static readonly Dictionary<string, JobOpener> Openers = new()
    {
        [StudyJob.Kind] = StudyJob.Open,
        [FitJob.Kind] = FitJob.Open,
    };

    public static Func<TaskFunction> Load(LoadJob job) => Openers.TryGetValue(job.Kind, out var open)
        ? open(job.Packed)
        : throw new InputException($"there is no kind of job named '{job.Kind}'");
}
