using System.Reflection;
using Parquet.Meta;
using Parquet.Schema;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Results;
using PhysicalType = Parquet.Meta.Type;

namespace Sweep.Studies.Formats;

/// <summary>
/// Strings encoded columns into results.parquet. The footer's list of row groups waits in a second file, so both only
/// grow, which lets a run resume and keeps its memory flat. The field numbers are those of parquet.thrift.
/// </summary>
internal sealed class ParquetFile(WorkFolder folder, IReadOnlyList<ParquetColumn> columns, MemoryStream room)
{
    private const int Required = 0, Optional = 1, Utf8 = 0;

    private readonly GrowingFile file = folder.Open(ResultFiles.ParquetRows, Mark);
    private readonly GrowingFile groups = folder.Open("footer.part");
    private readonly ByteWriter bytes = new();

    public static ReadOnlySpan<byte> Mark => "PAR1"u8;

    public void Write(Rows rows)
    {
        bytes.Clear();
        var group = new ThriftWriter(bytes).Structs(1, columns.Count);
        var size = 0L;
        foreach (var column in columns)
        {
            var (pages, metadata) = column.Encode(rows, room);
            Describe(metadata, file.Stream.Position, DictionaryBytes(pages.Span));
            file.Append(pages.Span);
            size += metadata.TotalUncompressedSize;
        }

        group.Int64(2, size).Int64(3, rows.Count).End();
        groups.Append(bytes.Written);
    }

    public void WriteFooter(long rows, long groupCount)
    {
        var start = file.Stream.Position;
        bytes.Clear();
        var footer = new ThriftWriter(bytes).Int32(1, 1).Structs(2, columns.Count + 1);
        new ThriftWriter(bytes).Text(4, "root").Int32(5, columns.Count).End();
        foreach (var column in columns)
        {
            Describe(column.Field);
        }

        footer.Int64(3, rows).Structs(4, groupCount);
        file.Append(bytes.Written);
        groups.Stream.Position = 0;
        Disk.Copy(groups.Stream, file.Stream);
        bytes.Clear();
        footer.Text(6, CreatedBy()).Structs(7, columns.Count);
        for (var column = 0; column < columns.Count; column++)
        {
            // Readers trust a column's bounds only if it declares the usual order of its type.
            var order = new ThriftWriter(bytes);
            order.Struct(1).End();
            order.End();
        }

        footer.End();
        bytes.Write(checked((int)(file.Stream.Position + bytes.Length - start)));
        bytes.Append(Mark);
        file.Append(bytes.Written);
    }

    /// <summary>In the form that readers parse, to work around the known faults of a writer.</summary>
    private static string CreatedBy()
    {
        var assembly = typeof(ParquetFile).Assembly;
        var version =
            assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+');
        return $"Sweep version {version[0]} (build {version.ElementAtOrDefault(1) ?? "unknown"})";
    }

    /// <summary>The two zeros are equal, so a bound of zero has the sign that takes in both.</summary>
    private static byte[]? WithZeroAs(double zero, ColumnMetaData column, byte[]? bound) =>
        column.Type == PhysicalType.DOUBLE && bound is not null && BitConverter.ToDouble(bound) == 0
            ? BitConverter.GetBytes(zero)
            : bound;

    /// <summary>
    /// The length of the first page if it is a dictionary, which Parquet.Net's metadata does not say.
    /// </summary>
    private static int DictionaryBytes(ReadOnlySpan<byte> pages)
    {
        var header = new ThriftReader(pages);
        var fields = header.ReadStruct();
        return fields[1] == (int)PageType.DICTIONARY_PAGE ? header.Position + (int)fields[3] : 0;
    }

    private void Describe(DataField field)
    {
        var type = System.Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Double => PhysicalType.DOUBLE,
            TypeCode.Int64 => PhysicalType.INT64,
            _ => PhysicalType.BYTE_ARRAY,
        };
        new ThriftWriter(bytes)
            .Int32(1, (int)type)
            .Int32(3, field.IsNullable ? Optional : Required)
            .Text(4, field.Name)
            .Int32(6, type == PhysicalType.BYTE_ARRAY ? Utf8 : null)
            .End();
    }

    private void Describe(ColumnMetaData column, long start, int dictionaryBytes)
    {
        // The field file_offset is deprecated, and must be 0 where the metadata is only in the footer.
        var chunk = new ThriftWriter(bytes).Int64(2, 0);
        var metadata = chunk.Struct(3)
            .Int32(1, (int)column.Type)
            .Int32s(2, column.Encodings.ConvertAll(encoding => (int)encoding))
            .Texts(3, column.PathInSchema)
            .Int32(4, (int)column.Codec)
            .Int64(5, column.NumValues)
            .Int64(6, column.TotalUncompressedSize)
            .Int64(7, column.TotalCompressedSize)
            .Int64(9, start + dictionaryBytes)
            .Int64(11, dictionaryBytes > 0 ? start : null);

        // Readers skip row groups by these. The bounds of text are left out, since Parquet orders it by bytes and .NET
        // does not.
        var bounds = column.Type == PhysicalType.BYTE_ARRAY || column.Statistics?.NullCount == column.NumValues
            ? null
            : column.Statistics;
        metadata.Struct(12)
            .Int64(3, column.Statistics?.NullCount)
            .Binary(5, WithZeroAs(+0.0, column, bounds?.MaxValue))
            .Binary(6, WithZeroAs(-0.0, column, bounds?.MinValue))
            .End();
        metadata.End();
        chunk.End();
    }
}
