using Sweep.Actors.Submission;
using Sweep.Actors.Work;

namespace Sweep.Actors.Hosting;

/// <summary>Where one run's chunks are computed. It starts up in the background as soon as it is made.</summary>
internal interface IEngine : IDisposable
{
    /// <summary>Whether the study has to be packed and sent.</summary>
    bool IsRemote { get; }

    /// <summary>Returns once work can be submitted, or throws a <see cref="Studies.RunException"/> that says why not.</summary>
    void WaitUntilReady(CancellationToken cancellation);

    /// <summary>Starts the run. <paramref name="functions"/> serves the workers in this process, if there are any.</summary>
    void Start(Order order, Func<ChunkFunction> functions, IRunListener listener);

    /// <summary>More has been stored, so more may be asked for.</summary>
    void Nudge();
}
