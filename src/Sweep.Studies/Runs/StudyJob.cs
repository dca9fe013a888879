using Sweep.Models;
using Sweep.Studies.Chunks;
using Sweep.Studies.Jobs;
using Sweep.Studies.Results;

namespace Sweep.Studies.Runs;

/// <summary>A study as work for the actors, which know only bytes and chunk numbers.</summary>
internal static class StudyJob
{
    public const string Kind = "study";

    public static byte[] Pack(Study study, RowFormat format) => [(byte)format, .. study.Pack()];

    /// <summary>Reads a packed study through the same parser and limits as the command line. It opens no file.</summary>
    public static Func<TaskFunction> Open(byte[] packed) => packed is [var format, ..] && Enum.IsDefined((RowFormat)format)
        ? Compile(Study.Unpack(packed[1..]), (RowFormat)format)
        : throw new InputException("the study is damaged");

    public static Func<TaskFunction> Compile(Study study, RowFormat format)
    {
        var compiled = new CompiledStudy(study, format);
        return () => compiled.CreateEvaluator().Evaluate;
    }
}
