namespace Sweep.Studies.Formats;

/// <summary>Reads as much of Thrift's compact protocol as the header of a Parquet page needs.</summary>
internal ref struct ThriftReader(ReadOnlySpan<byte> bytes)
{
    private const int TrueType = 1, FalseType = 2, Int32Type = 5, Int64Type = 6, BinaryType = 8, StructType = 12;

    private readonly ReadOnlySpan<byte> bytes = bytes;

    public int Position { get; private set; }

    /// <summary>Reads to the end of a struct, and returns its whole numbers by the numbers of their fields.</summary>
    public Dictionary<int, long> ReadStruct()
    {
        var numbers = new Dictionary<int, long>();
        var field = 0;
        while (bytes[Position++] is not 0 and var head)
        {
            field = head >> 4 == 0 ? (int)ReadSigned() : field + (head >> 4);
            switch (head & 0xF)
            {
                case TrueType or FalseType:
                    break;
                case Int32Type or Int64Type:
                    numbers[field] = ReadSigned();
                    break;
                case BinaryType:
                    var length = (int)ReadUnsigned();
                    Position += length;
                    break;
                case StructType:
                    ReadStruct();
                    break;
                default:
                    throw new InvalidDataException("The header of a Parquet page has a field of an unknown type.");
            }
        }

        return numbers;
    }

    private long ReadSigned()
    {
        var zigzag = ReadUnsigned();
        return (zigzag >>> 1) ^ -(zigzag & 1);
    }

    private long ReadUnsigned()
    {
        var value = 0L;
        for (var shift = 0; ; shift += 7)
        {
            var part = bytes[Position++];
            value |= (part & 0x7FL) << shift;
            if (part < 0x80)
            {
                return value;
            }
        }
    }
}
