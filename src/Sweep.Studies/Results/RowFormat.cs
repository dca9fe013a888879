namespace Sweep.Studies.Results;

/// <summary>How the row of each scenario is stored. Journals store these numbers, so they never change.</summary>
public enum RowFormat : byte
{
    /// <summary>As text, in <c>results.csv</c>.</summary>
    Csv = 0,

    /// <summary>As compressed columns, in <c>results.parquet</c>.</summary>
    Parquet = 1,

    /// <summary>Not at all: only the aggregates are kept.</summary>
    None = 2,
}
