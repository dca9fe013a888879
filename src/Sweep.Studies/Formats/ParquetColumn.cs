using System.Buffers.Binary;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;

namespace Sweep.Studies.Formats;

/// <summary>
/// Has Parquet.Net encode one column of each row group, as a small file in memory, and takes the pages out of that.
/// </summary>
/// <param name="field">Its name and type.</param>
/// <param name="write">Hands a group's values to Parquet.Net.</param>
/// <param name="sameText">The text that every row of a group has, if there is one.</param>
internal sealed class ParquetColumn(
    DataField field, Func<ParquetRowGroupWriter, DataField, Rows, Task> write, Func<Rows, string?>? sameText = null)
{
    private EncodedColumn? last;
    private string? lastText;

    public DataField Field { get; } = field;

    /// <summary>The pages are good until <paramref name="room"/> is used again.</summary>
    public EncodedColumn Encode(Rows rows, MemoryStream room)
    {
        if (sameText?.Invoke(rows) is not { } text)
        {
            return EncodeAsync(rows, room).GetAwaiter().GetResult();
        }

        // A column of text costs as much as ten of numbers, and the status is mostly "ok" from one group to the next.
        if (text != lastText || last?.Metadata.NumValues != rows.Count)
        {
            var encoded = EncodeAsync(rows, room).GetAwaiter().GetResult();
            last = encoded with { Pages = encoded.Pages.ToArray() };
            lastText = text;
        }

        return last;
    }

    private async Task<EncodedColumn> EncodeAsync(Rows rows, MemoryStream room)
    {
        var options = new ParquetOptions { CompressionMethod = CompressionMethod.Snappy };
        options.ColumnEncodingHints[Field.Name] = sameText is null ? EncodingHint.Default : EncodingHint.Dictionary;
        room.SetLength(0);
        var schema = new ParquetSchema(Field);
        await using (var writer = await ParquetWriter.CreateAsync(schema, room, options).ConfigureAwait(false))
        {
            using var group = writer.CreateRowGroup();
            await write(group, Field, rows).ConfigureAwait(false);
        }

        // A file is its mark, the pages, the footer, the footer's length and the mark again.
        var file = room.GetBuffer().AsMemory(0, (int)room.Length);
        var mark = ParquetFile.Mark.Length;
        var trailer = sizeof(int) + mark;
        var pages = file[mark..^(trailer + BinaryPrimitives.ReadInt32LittleEndian(file.Span[^trailer..]))];
        await using var reader = await ParquetReader.CreateAsync(room, leaveStreamOpen: true).ConfigureAwait(false);
        return new EncodedColumn(pages, reader.Metadata!.RowGroups[0].Columns[0].MetaData!);
    }
}

/// <summary>A column of one row group. The offsets in its metadata do not count.</summary>
internal sealed record EncodedColumn(ReadOnlyMemory<byte> Pages, ColumnMetaData Metadata);
