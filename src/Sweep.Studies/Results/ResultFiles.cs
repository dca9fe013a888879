namespace Sweep.Studies.Results;

internal static class ResultFiles
{
    public const string CsvRows = "results.csv";
    public const string ParquetRows = "results.parquet";
    public const string Cells = "cells.csv";
    public const string Contours = "contours.csv";
    public const string Sensitivity = "sensitivity.csv";
    public const string Bands = "bands.csv";
    public const string Summary = "summary.json";

    /// <summary>
    /// Every file that an assembler can finish, in the order to publish them: the summary says that a run is complete.
    /// </summary>
    public static IReadOnlyList<string> All { get; } =
        [CsvRows, ParquetRows, Cells, Contours, Sensitivity, Bands, Summary];

    /// <summary>Likewise for a fit, which fit.json completes.</summary>
    public static IReadOnlyList<string> OfFit { get; } =
        ["fitted.csv", "profiles.csv", "posterior.csv", "forecast.csv", "fitted.model", "fit.json"];
}
