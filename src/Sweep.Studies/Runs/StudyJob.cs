using System.Buffers.Binary;
using Sweep.Models;
using Sweep.Studies.Chunks;
using Sweep.Studies.Jobs;
using Sweep.Studies.Results;
using Sweep.Studies.Sections;

namespace Sweep.Studies.Runs;

/// <summary>A study as a job whose tasks are its chunks.</summary>
internal static class StudyJob
{
    public const string Kind = "study";

    public static Job Of(CompiledStudy compiled, RowFormat format) => new()
    {
        Kind = Kind,
        Name = compiled.Study.Name,
        Count = compiled.Plan.ChunkCount,
        MaxResultBytes = compiled.Plan.MaxPayloadBytes(format),
        CreateFunction = () => new ChunkEncoder(compiled, Section.Of(compiled.Plan, format)).Encode,
        Pack = () => Pack(compiled.Plan, format),
        Units = "scenarios",
        UnitsBefore = compiled.Plan.ScenariosBefore,
    };

    /// <summary>The plan travels too, since a resumed run keeps the one that it began with.</summary>
    public static byte[] Pack(ChunkPlan plan, RowFormat format)
    {
        Span<byte> size = stackalloc byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(size, plan.Size);
        return [(byte)format, Convert.ToByte(plan.HasR0), .. size, .. plan.Study.Pack()];
    }

    /// <summary>
    /// Reads a packed study through the same parser and limits as the command line. It opens no file.
    /// </summary>
    public static Func<TaskFunction> Open(byte[] packed)
    {
        if (packed is not [var format, var hasR0, _, _, _, _, .. var study] || !Enum.IsDefined((RowFormat)format))
        {
            throw new InputException("the study is damaged");
        }

        try
        {
            var size = BinaryPrimitives.ReadInt32LittleEndian(packed.AsSpan(2));
            var plan = ChunkPlan.Stored(Study.Unpack(study), size, hasR0 != 0);
            return Of(new CompiledStudy(plan), (RowFormat)format).CreateFunction;
        }
        catch (InvalidDataException)
        {
            throw new InputException("the study is damaged");
        }
    }
}
