using System.Runtime.InteropServices;
using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;
using Sweep.Fitting.Posteriors;
using Sweep.Fitting.Profiles;
using Sweep.Fitting.Search;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Numerics.MonteCarlo;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Definition;
using Sweep.Studies.Jobs;

namespace Sweep.Fitting.Jobs;

/// <summary>What the tasks of a round do. Each takes some numbers and gives some numbers.</summary>
internal enum TaskKind : byte
{
    /// <summary>From the first start and their count, to each one's cost and point.</summary>
    Starts = 1,

    /// <summary>From a point, to whether it converged and the <see cref="FitPoint"/> that it reached.</summary>
    Refine = 2,

    /// <summary>From a quantity, a direction, the best cost and a point, to a <see cref="Profiles.Trace"/>.</summary>
    Trace = 3,

    /// <summary>
    /// From an index, a number of chains, a 1 for each plain coordinate and any points to start at, to a
    /// <see cref="Posteriors.Population"/> or to nothing.
    /// </summary>
    Population = 4,

    /// <summary>From an index, to a <see cref="GoalOptimum"/>.</summary>
    Goal = 5,
}

/// <summary>
/// One round of a fit as a job. A fit is a few rounds, each chosen by the results of those before it.
/// </summary>
internal static class FitJob
{
    public const string Kind = "fit";

    /// <summary>A start takes about a millisecond, so a task has several to be worth a message.</summary>
    public const int StartsPerTask = 8;

    /// <summary>A node is sent the fit with every round, and need not compile it again.</summary>
    private static Opened? latest;

    public static Job Of(CompiledFit compiled, TaskKind kind, IReadOnlyList<double[]> tasks)
    {
        var fit = compiled.Fit;
        const int TracePoints = 200;
        var points = kind == TaskKind.Population ? Population.Size(fit.Posterior!) : TracePoints;
        var job = new Job
        {
            Kind = Kind,
            Name = fit.Document.Name,
            Count = tasks.Count,
            MaxResultBytes = (long)points * FitPoint.Length(fit) * sizeof(double),
            CreateFunction = () => FunctionOf(compiled, kind, tasks),
            Pack = () => [.. Describe(kind, tasks), .. fit.Document.Package.ToBytes()],
        };
        return kind switch
        {
            TaskKind.Starts => job with
            {
                Units = "starts",
                UnitsBefore = index => index == 0 ? 0 : (long)(tasks[(int)index - 1].Sum() - tasks[0][0]),
            },
            TaskKind.Goal => job with { Units = "starts" },
            TaskKind.Refine => job with { Units = "maxima" },
            TaskKind.Trace => job with { Units = "curves" },
            _ => job with { Units = "populations" },
        };
    }

    /// <summary>A round without its fit, as bytes that begin with their own length.</summary>
    public static byte[] Describe(TaskKind kind, IReadOnlyList<double[]> tasks)
    {
        var writer = new ByteWriter();
        var start = writer.BeginSection();
        writer.Write(kind);
        foreach (var task in tasks)
        {
            writer.WriteAll<double>(task);
        }

        writer.EndSection(start);
        return writer.ToArray();
    }

    /// <summary>
    /// Reads a packed round through the same parser and limits as the command line. It opens no file.
    /// </summary>
    public static Func<TaskFunction> Open(byte[] packed)
    {
        try
        {
            var round = new ByteReader(packed).ReadAll<byte>();
            var reader = new ByteReader(round);
            var kind = reader.Read<TaskKind>();
            var tasks = new List<double[]>();
            while (!reader.IsAtEnd)
            {
                tasks.Add([.. reader.ReadAll<double>()]);
            }

            var package = packed[(sizeof(int) + round.Length)..];
            var opened = latest;
            if (opened is null || !opened.Package.AsSpan().SequenceEqual(package))
            {
                opened =
                    new Opened(package, new CompiledFit(FitReader.Unpack(StudyPackage.Read(package)), Lanes.Default));
                latest = opened;
            }

            return tasks.TrueForAll(task => IsValid(opened.Compiled.Fit, kind, task))
                ? () => FunctionOf(opened.Compiled, kind, tasks)
                : throw new InvalidDataException();
        }
        catch (InvalidDataException)
        {
            throw new InputException("the packed fit is damaged");
        }
    }

    private static bool IsValid(FitDefinition fit, TaskKind kind, double[] task)
    {
        bool IsPoint(double[] point) => point.Length == fit.Free.Count && point.All(unit => unit is >= 0 and <= 1);
        return (kind == TaskKind.Goal) == (fit.Goal is not null) && (kind, task) switch
        {
            (TaskKind.Starts, [>= 0 and <= FitLimits.Starts, >= 1 and <= StartsPerTask]) => true,
            (TaskKind.Refine, _) => IsPoint(task),
            (TaskKind.Trace, [>= 0 and var quantity, 1 or -1, _, .. var seed]) =>
                quantity < fit.Names.Count && IsPoint(seed),
            (TaskKind.Population, [_, Population.Chains or Population.MaxChains, _, ..]) =>
                fit.Posterior is not null && task[2..].Chunk(fit.Free.Count).All(IsPoint),
            (TaskKind.Goal, [_]) => true,
            _ => false,
        };
    }

    private static TaskFunction FunctionOf(CompiledFit compiled, TaskKind kind, IReadOnlyList<double[]> tasks) =>
        (index, cancellation) =>
        {
            var results = Compute(new FitEvaluator(compiled, cancellation), kind, tasks[(int)index]);
            return MemoryMarshal.AsBytes(results.AsSpan()).ToArray();
        };

    private static double[] Compute(FitEvaluator evaluator, TaskKind kind, double[] task)
    {
        switch (kind)
        {
            case TaskKind.Starts:
                var search = new LocalSearch(evaluator);
                var optima = Enumerable.Range((int)task[0], (int)task[1]).Select(start => search.FromStart(start));
                return [.. optima.SelectMany(optimum => optimum.Point.Prepend(optimum.Cost))];
            case TaskKind.Refine:
                var refined = new LocalSearch(evaluator).Refine(task);
                return [refined.IsConverged ? 1 : 0, .. evaluator.PointAt(refined.Point, refined.Cost).ToNumbers()];
            case TaskKind.Trace:
                return new ProfileTracer(evaluator, (int)task[0], task[2]).Run(task[3..], (int)task[1]).ToNumbers();
            case TaskKind.Population:
                var scale =
                    new PriorScale(Array.ConvertAll(task[2..(2 + evaluator.Fit.Free.Count)], flag => flag == 1));
                var seeds = task[(2 + scale.Dimension)..];
                return Population.Sample(evaluator, (long)task[0], (int)task[1], scale, seeds)?.ToNumbers() ?? [];
            default:
                return GoalSearch.FromStart(evaluator, (long)task[0]).ToNumbers();
        }
    }

    private sealed record Opened(byte[] Package, CompiledFit Compiled);
}
