using System.Buffers.Binary;
using System.Text;
using Sweep.Studies.Formats;

namespace Sweep.Explorer.Http;

/// <summary>
/// One part of an answer: two lengths of four bytes, a JSON object, and bytes that JSON would be slow to carry.
/// </summary>
internal sealed record Message(Action<JsonWriter> WriteMembers)
{
    public byte[] Attachment { get; init; } = [];

    public void WriteTo(Stream stream)
    {
        var json = Encoding.UTF8.GetBytes(JsonWriter.ForPage(WriteMembers));
        var start = new byte[(2 * sizeof(int)) + json.Length];
        BinaryPrimitives.WriteInt32LittleEndian(start, json.Length);
        BinaryPrimitives.WriteInt32LittleEndian(start.AsSpan(sizeof(int)), Attachment.Length);
        json.CopyTo(start, 2 * sizeof(int));
        stream.Write(start);
        stream.Write(Attachment);
    }
}
