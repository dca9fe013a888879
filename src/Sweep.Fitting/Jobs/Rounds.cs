using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Sweep.Fitting.Evaluation;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Jobs;
using Sweep.Studies.Runs;

namespace Sweep.Fitting.Jobs;

/// <summary>
/// Runs a fit's rounds on an engine, and remembers every task's result. A fit that was stopped simply begins again:
/// it asks for the same rounds, and what is remembered is not computed twice.
/// </summary>
internal sealed class Rounds(CompiledFit compiled, IEngine engine, CancellationToken cancellation)
{
    /// <summary>The results so far of each round, by a hash of what it asks.</summary>
    private readonly OrderedDictionary<Guid, List<double[]>> results = [];

    public CompiledFit Compiled => compiled;

    /// <summary>Called at the start of a round, a few times a second within it, and at its end.</summary>
    public Action<Headway> Progress { get; init; } = _ => { };

    /// <summary>Called with each task that was computed, and the units of work in it.</summary>
    public Action<TaskResult, long> Computed { get; init; } = (_, _) => { };

    public List<double[]> Run(string stage, TaskKind kind, IReadOnlyList<double[]> tasks)
    {
        var key = new Guid(SHA256.HashData(FitJob.Describe(kind, tasks)).AsSpan(0, Marshal.SizeOf<Guid>()));
        results.TryAdd(key, []);
        var done = results[key];
        var job = FitJob.Of(compiled, kind, tasks) with { First = done.Count };
        if (done.Count < tasks.Count)
        {
            engine.Run(job, Store, ShowProgress, cancellation);
            ShowProgress();
        }

        return done;

        void Store(TaskResult result)
        {
            done.Add([.. MemoryMarshal.Cast<byte, double>(result.Payload)]);
            Computed(result, job.UnitsBefore(result.Index + 1) - job.UnitsBefore(result.Index));
        }

        void ShowProgress() =>
            Progress(new Headway(job.UnitsBefore(done.Count), job.UnitsBefore(job.Count), job.Units) { Stage = stage });
    }

    /// <summary>The version that computed the results, and then each round's hash and results.</summary>
    public ReadOnlyMemory<byte> Save()
    {
        var writer = new ByteWriter();
        writer.WriteAll<byte>(Encoding.UTF8.GetBytes(Product.Version));
        foreach (var (key, done) in results)
        {
            writer.Write(key);
            writer.Write(done.Count);
            done.ForEach(result => writer.WriteAll<double>(result));
        }

        return writer.Memory;
    }

    /// <exception cref="InvalidDataException">The state is damaged, or another version's methods made it.</exception>
    public Rounds Restore(ReadOnlyMemory<byte> state)
    {
        results.Clear();
        var reader = new ByteReader(state.Span);
        if (!reader.IsAtEnd && Encoding.UTF8.GetString(reader.ReadAll<byte>()) != Product.Version)
        {
            throw new InvalidDataException("another version of Sweep began it");
        }

        while (!reader.IsAtEnd)
        {
            var done = results[reader.Read<Guid>()] = [];
            for (var left = reader.Read<int>(); left > 0; left--)
            {
                done.Add([.. reader.ReadAll<double>()]);
            }
        }

        return this;
    }
}
