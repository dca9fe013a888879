using Sweep.Studies.Results;

namespace Sweep.Studies.Chunks;

/// <summary>Consecutive scenarios. A scenario's index is its cell's times the number of draws, plus its draw's.</summary>
internal readonly record struct ScenarioRange(long First, int Count);

/// <summary>
/// Cuts a study into chunks, which hold either whole cells or a part of one cell's draws. The cuts depend on the study
/// alone, not on the row format or the machines, so the aggregates always merge in the same way.
/// </summary>
internal sealed class ChunkPlan
{
    private const double TargetNanoseconds = 12e6;
    private const int MostScenarios = 100_000;
    private const int MostRowBytes = 8 << 20;
    private const int MostBandBytes = 20 << 20;
    private const int MostBandValues = 3_000_000;

    /// <summary>A chunk's quantile summary keeps about this many values at most.</summary>
    private const int SummaryEntries = 1250;

    private readonly Study study;
    private readonly long partsPerCell;

    public ChunkPlan(Study study)
        : this(study, null, study.Model.HasInfection)
    {
    }

    private ChunkPlan(Study study, int? storedSize, bool hasR0)
    {
        this.study = study;
        HasR0 = hasR0;
        Outputs = new StudyOutputs(study, hasR0);
        Draws = study.Sampling?.Draws ?? 1;
        Scenarios = study.Cells * Draws;
        var size = storedSize ?? TargetSize();
        Size = (int)(Draws <= size ? Math.Min(Scenarios, size / Draws * Draws) : Parts(Draws, Parts(Draws, size)));
        partsPerCell = Parts(Draws, Size);
        ChunkCount = SplitsCells ? study.Cells * partsPerCell : Parts(Scenarios, Size);
    }

    public Study Study => study;

    /// <summary>Whether R0 may be computed beside the outputs. An earlier version may have found none in the model.</summary>
    public bool HasR0 { get; }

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
        var isPossible = size is >= 1 and <= MostScenarios && (study.Model.HasInfection || !hasR0);
        return isPossible && new ChunkPlan(study, size, hasR0) is var plan && plan.Size == size
            ? plan
            : throw new InvalidDataException("The stored chunks do not fit the study.");
    }

    /// <summary>Also takes <see cref="ChunkCount"/>, for the total.</summary>
    public long ScenariosBefore(long chunk) =>
        SplitsCells ? (chunk / partsPerCell * Draws) + (chunk % partsPerCell * Size) : Math.Min(Scenarios, chunk * Size);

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
            RowFormat.Csv => RowSize.LongestCsvRow(study),
            RowFormat.Parquet => (sizeof(double) * study.Outputs.Count) + 1,
            _ => 0,
        };
        var indices = study.Sampling is { Indices: true } ? 320L * study.Uncertain.Count * study.Outputs.Count : 0;

        // Each output's value and failure, for the map or for ranking, and the layers that serve curves.
        var kept = sizeof(double) * ((2 * study.Outputs.Count) + 5);
        return (long)(Size * (rows + kept + CellBytes())) + (2 * SummaryBytes(Size) * study.Outputs.Count) + BandBytes(Size) + indices + 1024;
    }

    private static long Parts(long whole, long part) => (whole + part - 1) / part;

    private static long SummaryBytes(long values) => 80 + (12 * Math.Min(values, SummaryEntries));

    private long TargetSize()
    {
        // A band's summaries are smaller than its values only in a long chunk, and lanes stand idle in a short one.
        var points = ScenarioCost.BandPoints(study);
        var byTime = Math.Max(study.Integrates ? 128 : 4, (points > 0 ? 5 : 1) * TargetNanoseconds / ScenarioCost.Nanoseconds(study));
        var byBytes = Math.Min(MostRowBytes / (RowSize.LongestCsvRow(study) + CellBytes()), MostBandValues / Math.Max(1, points));
        var size = (long)Math.Clamp(Math.Min(byTime, byBytes), 1, MostScenarios);
        while (size > 1 && BandBytes(size) > MostBandBytes)
        {
            size = size * 3 / 4;
        }

        return size;
    }

    private long BandBytes(long size) => ScenarioCost.BandPoints(study) * SummaryBytes(size);

    /// <summary>A scenario's share of its cell's line in cells.csv and of its statistics on the map.</summary>
    private double CellBytes() =>
        study.Sampling is not null && study.Axes.Count > 0 ? (RowSize.LongestCsvRow(study) + (190.0 * study.Outputs.Count)) / Draws : 0;
}
