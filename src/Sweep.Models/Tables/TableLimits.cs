namespace Sweep.Models.Tables;

/// <summary>The largest table that is accepted. The limits page of the manual states each.</summary>
internal static class TableLimits
{
    public const int FileBytes = 64 << 20;
    public const int UnzippedBytes = 256 << 20;
    public const int Rows = 1_000_000;
    public const int Lines = 2_100_000;
    public const int Columns = 32_768;
    public const int Cells = 10_000_000;
    public const int LabelLength = 200;
}
