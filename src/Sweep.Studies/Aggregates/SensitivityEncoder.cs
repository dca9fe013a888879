using Sweep.Analysis.Outputs;
using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Chunks;

namespace Sweep.Studies.Aggregates;

/// <summary>Sends the outputs of the draws that PRCC ranks, and makes the extra evaluations of Sobol indices.</summary>
internal sealed class SensitivityEncoder(CompiledStudy compiled) : ISectionEncoder
{
    private readonly int[] columns = NumericColumns(compiled.Study);
    private readonly long rankedDraws = RankedDraws(compiled.Study);
    private readonly IndexEvaluator? indices = compiled.Study.Sampling is { Indices: true } ? new IndexEvaluator(compiled) : null;

    public static int[] NumericColumns(Study study) =>
        [.. Enumerable.Range(0, study.Outputs.Count).Where(column => study.Outputs[column].Categories.Count == 0)];

    /// <summary>Ranking holds its values in memory, so a huge run gives PRCC its first draws, which are a fair sample.</summary>
    public static int RankedDraws(Study study) =>
        (int)Math.Min(study.Sampling!.Draws, Math.Min(1 << 17, 4_000_000 / (study.Uncertain.Count + study.Outputs.Count)));

    public void Encode(EvaluatedChunk chunk, ByteWriter payload)
    {
        var records = payload.BeginSection();
        for (var draw = 0; draw < Math.Min(chunk.Range.Count, rankedDraws - chunk.Range.First); draw++)
        {
            foreach (var column in columns)
            {
                payload.Write(chunk.Block.Result(column)[draw]);
                payload.Write(chunk.Block.Failures(column)[draw] == Failure.None ? 0.0 : 1.0);
            }
        }

        payload.EndSection(records);
        indices?.Encode(chunk, columns, payload);
    }

    private sealed class IndexEvaluator(CompiledStudy compiled)
    {
        private readonly OutputEvaluator evaluator = compiled.ProgramForIndices.CreateEvaluator();
        private readonly ScenarioBlock second = compiled.ProgramForIndices.CreateBlock(compiled.Plan.Size);
        private readonly ScenarioBlock mixed = compiled.ProgramForIndices.CreateBlock(compiled.Plan.Size);
        private readonly int inputs = compiled.Inputs.Count;

        public void Encode(EvaluatedChunk chunk, int[] columns, ByteWriter payload)
        {
            second.Reset(chunk.Range.Count);
            for (var input = 0; input < inputs; input++)
            {
                compiled.Inputs.FillSecondSample(input, chunk.Range.First, second.Input(input));
            }

            evaluator.Evaluate(second, chunk.Cancellation);
            for (var input = 0; input < inputs; input++)
            {
                EvaluateMixed(chunk, input);
                foreach (var column in columns)
                {
                    SobolSums.Of(chunk.Block.Result(column), second.Result(column), mixed.Result(column)).Write(payload);
                    payload.Write(CountFailed(chunk.Block.Failures(column), second.Failures(column), mixed.Failures(column)));
                }
            }
        }

        private static long CountFailed(ReadOnlySpan<Failure> a, ReadOnlySpan<Failure> b, ReadOnlySpan<Failure> c)
        {
            var failed = 0L;
            for (var draw = 0; draw < a.Length; draw++)
            {
                failed += a[draw] == Failure.None && b[draw] == Failure.None && c[draw] == Failure.None ? 0 : 1;
            }

            return failed;
        }

        private void EvaluateMixed(EvaluatedChunk chunk, int redrawn)
        {
            mixed.Reset(chunk.Range.Count);
            for (var input = 0; input < inputs; input++)
            {
                (input == redrawn ? second : chunk.Block).Input(input).CopyTo(mixed.Input(input));
            }

            evaluator.Evaluate(mixed, chunk.Cancellation);
        }
    }
}
