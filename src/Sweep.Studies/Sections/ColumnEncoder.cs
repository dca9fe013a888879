using Sweep.Numerics.Statistics;
using Sweep.Studies.Chunks;

namespace Sweep.Studies.Sections;

/// <summary>
/// Sends a chunk's statuses and outputs as columns. The submitter makes the inputs again, which costs less than sending
/// them.
/// </summary>
internal sealed class ColumnEncoder(Study study) : ISectionEncoder
{
    public void Encode(EvaluatedChunk chunk, ByteWriter payload)
    {
        payload.WriteAll(chunk.Status);
        for (var output = 0; output < study.Outputs.Count; output++)
        {
            payload.WriteAll<double>(chunk.Block.Result(output));
        }
    }
}
