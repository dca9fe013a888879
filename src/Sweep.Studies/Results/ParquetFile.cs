using System.Buffers.Binary;
using Parquet;

namespace Sweep.Studies.Results;

/// <summary>
/// A Parquet file that can be resumed. Its footer lists the row groups and is overwritten by the next one, so a
/// checkpoint takes the footer out of the file, and writing goes on by putting it back and appending.
/// </summary>
internal sealed class ParquetFile(GrowingFile file, ParquetColumns columns)
{
    /// <summary>A footer ends with its length and four letters.</summary>
    private const int FooterEnd = 8;

    private (ParquetWriter Writer, Stream Buffer)? open;

    /// <summary>The footer while it is out of the file; empty before the first row group.</summary>
    public byte[] Footer { get; set; } = [];

    public void Write(RowGroup rows)
    {
        using var group = (open ??= Open()).Writer.CreateRowGroup();
        columns.WriteAsync(group, rows).GetAwaiter().GetResult();
    }

    public byte[] DetachFooter()
    {
        if (open is null)
        {
            return Footer;
        }

        Close();
        var end = ReadLast(FooterEnd);
        Footer = ReadLast(FooterEnd + BinaryPrimitives.ReadInt32LittleEndian(end));
        file.CutTo(file.Stream.Length - Footer.Length);
        return Footer;
    }

    /// <summary>Leaves a whole file.</summary>
    public void Close()
    {
        var (writer, buffer) = open ?? Open();
        writer.DisposeAsync().AsTask().GetAwaiter().GetResult();
        buffer.Flush();
        open = null;
    }

    private (ParquetWriter, Stream) Open()
    {
        file.Append(Footer);
        var buffer = new SynchronousStream(new BufferedStream(file.Stream, 1 << 16));
        return (ParquetWriter.CreateAsync(columns.Schema, buffer, columns.Options, append: Footer.Length > 0).GetAwaiter().GetResult(), buffer);
    }

    private byte[] ReadLast(int count)
    {
        var bytes = new byte[count];
        file.Stream.Seek(-count, SeekOrigin.End);
        file.Stream.ReadExactly(bytes);
        return bytes;
    }
}
