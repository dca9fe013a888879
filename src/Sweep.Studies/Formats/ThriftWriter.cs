using System.Text;
using Sweep.Numerics.Statistics;

namespace Sweep.Studies.Formats;

/// <summary>
/// Writes one struct in Thrift's compact protocol, in which Parquet's footer is stored. Field numbers must rise, by at
/// most 15.
/// </summary>
internal sealed class ThriftWriter(ByteWriter bytes)
{
    private const byte Int32Type = 5, Int64Type = 6, BinaryType = 8, ListType = 9, StructType = 12;

    private int lastField;

    public ThriftWriter Int32(int field, int? value) => value is { } number
        ? Field(field, Int32Type).Signed(number)
        : this;

    public ThriftWriter Int64(int field, long? value) => value is { } number
        ? Field(field, Int64Type).Signed(number)
        : this;

    public ThriftWriter Binary(int field, byte[]? value) => value is null
        ? this
        : Field(field, BinaryType).Counted(value);

    public ThriftWriter Text(int field, string value) => Binary(field, Encoding.UTF8.GetBytes(value));

    public ThriftWriter Int32s(int field, IReadOnlyList<int> values) =>
        values.Aggregate(List(field, Int32Type, values.Count), (writer, value) => writer.Signed(value));

    public ThriftWriter Texts(int field, IReadOnlyList<string> values) =>
        values.Aggregate(
            List(field, BinaryType, values.Count), (writer, value) => writer.Counted(Encoding.UTF8.GetBytes(value)));

    /// <summary>Announces a list of structs, each of which is then written by a writer of its own.</summary>
    public ThriftWriter Structs(int field, long count) => List(field, StructType, count);

    /// <summary>The writer of a struct within this one, which must be ended before this one goes on.</summary>
    public ThriftWriter Struct(int field)
    {
        Field(field, StructType);
        return new ThriftWriter(bytes);
    }

    public void End() => bytes.Write((byte)0);

    private ThriftWriter Field(int field, byte type)
    {
        bytes.Write((byte)(((field - lastField) << 4) | type));
        lastField = field;
        return this;
    }

    private ThriftWriter List(int field, byte itemType, long count)
    {
        Field(field, ListType);
        bytes.Write((byte)((Math.Min(count, 15) << 4) | itemType));
        return count < 15 ? this : Unsigned((ulong)count);
    }

    private ThriftWriter Counted(byte[] value)
    {
        Unsigned((ulong)value.Length);
        bytes.Append(value);
        return this;
    }

    private ThriftWriter Signed(long value) => Unsigned((ulong)((value << 1) ^ (value >> 63)));

    private ThriftWriter Unsigned(ulong value)
    {
        for (; value >= 0x80; value >>= 7)
        {
            bytes.Write((byte)(value | 0x80));
        }

        bytes.Write((byte)value);
        return this;
    }
}
