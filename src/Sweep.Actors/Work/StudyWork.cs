using Sweep.Models;
using Sweep.Studies;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;

namespace Sweep.Actors.Work;

/// <summary>A study as work for the actors, which know only bytes and chunk numbers.</summary>
internal static class StudyWork
{
    public static byte[] Pack(Study study, RowFormat format) => [(byte)format, .. study.Pack()];

    /// <summary>Reads a packed study through the same parser and limits as the command line. It opens no file.</summary>
    public static Func<ChunkFunction> Open(byte[] packed) => packed is [var format, ..] && Enum.IsDefined((RowFormat)format)
        ? Compile(Study.Unpack(packed[1..]), (RowFormat)format)
        : throw new InputException("the study is damaged");

    public static Func<ChunkFunction> Compile(Study study, RowFormat format)
    {
        var compiled = new CompiledStudy(study, format);
        return () => compiled.CreateEvaluator().Evaluate;
    }
}
