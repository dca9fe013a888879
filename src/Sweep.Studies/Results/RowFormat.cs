namespace Sweep.Studies.Results;

/// <summary>How the row of each scenario is stored. Journals store these numbers, so they never change.</summary>
internal enum RowFormat : byte
{
    Csv = 0,
    Parquet = 1,

    /// <summary>Only the aggregates are kept.</summary>
    None = 2,
}
