using System.Numerics;
using System.Text;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Results;

namespace Sweep.Studies.Chunks;

/// <summary>
/// Consecutive scenarios. A scenario's index is its cell's times the number of draws, plus its draw's.
/// </summary>
internal readonly record struct ScenarioRange(long First, int Count);

/// <summary>
/// Cuts a study into chunks, which hold either whole cells or a part of one cell's draws. The cuts depend on the study
/// alone, not on the row format or the machines, so the aggregates always merge in the same way.
/// </summary>
internal sealed class ChunkPlan
{
    /// <summary>Long beside the cost of a message, and short enough to share out evenly.</summary>
    private const double TargetNanoseconds = 12e6;

    /// <summary>
    /// Enough for thousands of workers. A longer study has longer chunks, so that one coordinator keeps up with them.
    /// </summary>
    private const int ManyChunks = 50_000;

    /// <summary>Lanes stand idle at the end of a chunk, which costs most where scenarios are integrated.</summary>
    private const int MinIntegratedScenarios = 128;

    /// <summary>But no chunk is made longer than this, so that every worker gets some.</summary>
    private const double LongNanoseconds = 250e6;

    /// <summary>Enough to fill the widest vectors.</summary>
    private const int MinScenarios = 8;

    /// <summary>A band's summaries are smaller than its values only in a long chunk.</summary>
    private const int BandChunkFactor = 5;

    private const int MaxScenarios = 100_000;
    private const int MaxRowBytes = 8 << 20;
    private const int MaxBandBytes = 16 << 20;
    private const int MaxBandValues = 5_000_000;

    /// <summary>From this size on, sorting a band's values costs more than merging their summaries.</summary>
    private const int LongSort = 2048;

    private readonly Study study;
    private readonly long partsPerCell;
    private readonly double maxCsvRowBytes;

    public ChunkPlan(Study study)
        : this(study, null, new StudyOutputs(study, study.Model.HasInfection))
    {
    }

    private ChunkPlan(Study study, int? storedSize, StudyOutputs outputs)
    {
        this.study = study;
        Outputs = outputs;
        maxCsvRowBytes = MaxCsvRowBytes(study);
        Draws = study.Sampling?.Draws ?? 1;
        Scenarios = study.Cells * Draws;
        var size = storedSize ?? TargetSize();
        Size = (int)(Draws <= size ? Math.Min(Scenarios, size / Draws * Draws) : Parts(Draws, Parts(Draws, size)));
        partsPerCell = Parts(Draws, Size);
        ChunkCount = SplitsCells ? study.Cells * partsPerCell : Parts(Scenarios, Size);
    }

    public Study Study => study;

    /// <summary>Whether R0 is computed. An earlier version may have found none in the same model.</summary>
    public bool HasR0 => Outputs.R0 is not null;

    public StudyOutputs Outputs { get; }

    public long Scenarios { get; }

    /// <summary>The scenarios of each cell; 1 in a study without draws.</summary>
    public long Draws { get; }

    public long ChunkCount { get; }

    /// <summary>The most scenarios in a chunk.</summary>
    public int Size { get; }

    public bool SplitsCells => partsPerCell > 1;

    /// <summary>The plan that a run began with, whatever this version would choose.</summary>
    /// <exception cref="InvalidDataException">No version could have made it for this study.</exception>
    public static ChunkPlan Stored(Study study, int size, bool hasR0)
    {
        var isPossible = size is >= 1 and <= MaxScenarios && (study.Model.HasInfection || !hasR0);
        return isPossible && new ChunkPlan(study, size, new StudyOutputs(study, hasR0)) is var plan && plan.Size == size
            ? plan
            : throw new InvalidDataException("The stored chunks do not fit the study.");
    }

    /// <summary>Also takes <see cref="ChunkCount"/>, for the total.</summary>
    public long ScenariosBefore(long chunk) =>
        SplitsCells
            ? (chunk / partsPerCell * Draws) + (chunk % partsPerCell * Size)
            : Math.Min(Scenarios, chunk * Size);

    public ScenarioRange Range(long chunk)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(chunk);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(chunk, ChunkCount);
        return new ScenarioRange(ScenariosBefore(chunk), (int)(ScenariosBefore(chunk + 1) - ScenariosBefore(chunk)));
    }

    /// <summary>A generous estimate, for limiting what is in flight.</summary>
    public long MaxPayloadBytes(RowFormat format)
    {
        var rows = format switch
        {
            RowFormat.Csv => maxCsvRowBytes,
            RowFormat.Parquet => (sizeof(double) * study.Outputs.Count) + 1,
            _ => 0,
        };
        var indices = study.Sampling is { Indices: true } ? 320L * study.Uncertain.Count * study.Outputs.Count : 0;

        // Each output's value and failure, for the map or for ranking, and the layers that serve curves.
        var kept = sizeof(double) * ((2 * study.Outputs.Count) + 5);
        var summaries = (2 * SummaryBytes(Size) * study.Outputs.Count) + BandBytes(Size);
        return (long)(Size * (rows + kept + CellBytes())) + summaries + indices + 1024;
    }

    /// <summary>A bound but for the status, whose reasons are rare and short.</summary>
    private static double MaxCsvRowBytes(Study study)
    {
        var name = study.Axes is [{ Labels: { } labels }, ..] ? labels.Max(Encoding.UTF8.GetByteCount) + 4 : 0;
        var numbers = "-1.2345678901234567E-300,".Length * (study.Varied.Count + study.Outputs.Count);
        return name + numbers + (study.Sampling is null ? "ok\n" : "4000000000,ok\n").Length;
    }

    private static long Parts(long whole, long part) => (whole + part - 1) / part;

    /// <summary>The most bytes that the summary of one column takes in a chunk of so many values.</summary>
    private static long SummaryBytes(long values) => 80 + (12 * values / (QuantileSummary.GapOfBatch((int)values) + 1));

    private long TargetSize()
    {
        var points = ScenarioCost.BandPoints(study);
        var cost = new ScenarioCost(study).Nanoseconds;
        var shortest = (points > 0 ? BandChunkFactor : 1) * TargetNanoseconds;
        var nanoseconds = Math.Clamp(Scenarios * cost / ManyChunks, shortest, LongNanoseconds);
        var integrates = study.Integrates || study.Model.Period is not null;
        var wholeVectors = Math.Floor(LongNanoseconds / cost / MinScenarios) * MinScenarios;
        var fewest = Math.Clamp(wholeVectors, MinScenarios, integrates ? MinIntegratedScenarios : MinScenarios);
        var byTime = Math.Max(fewest, nanoseconds / cost);
        var byBytes = Math.Min(MaxRowBytes / (maxCsvRowBytes + CellBytes()), MaxBandValues / Math.Max(1, points));
        var size = (long)Math.Clamp(Math.Min(byTime, byBytes), 1, MaxScenarios);
        while (size > 1 && BandBytes(size) > MaxBandBytes)
        {
            size = size * 3 / 4;
        }

        // A band's values are sorted by a network, which rounds their count up to a power of two.
        return points > 0 && size > LongSort ? 1L << BitOperations.Log2((ulong)size) : size;
    }

    private long BandBytes(long size) => ScenarioCost.BandPoints(study) * SummaryBytes(size);

    /// <summary>A scenario's share of its cell's line in cells.csv and of its statistics on the map.</summary>
    private double CellBytes() =>
        study.Sampling is not null && study.Axes.Count > 0
            ? (maxCsvRowBytes + (190.0 * study.Outputs.Count)) / Draws
            : 0;
}
