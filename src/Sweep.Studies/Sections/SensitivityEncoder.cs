using Sweep.Analysis.Outputs;
using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Chunks;

namespace Sweep.Studies.Sections;

/// <summary>Sends the outputs of the draws that PRCC ranks, and makes the extra evaluations of Sobol indices.</summary>
internal sealed class SensitivityEncoder(CompiledStudy compiled) : ISectionEncoder
{
    private readonly SensitivityAnalysis analysis = new(compiled.Study);
    private readonly IndexEvaluator? indices = compiled.Study.Sampling is { Indices: true }
        ? new IndexEvaluator(compiled)
        : null;

    public void Encode(EvaluatedChunk chunk, ByteWriter payload)
    {
        var columns = analysis.Columns;
        var records = payload.BeginSection();
        for (var draw = 0; draw < Math.Min(chunk.Range.Count, analysis.RankedDraws - chunk.Range.First); draw++)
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
            var failed = Array.ConvertAll(columns, column => (long)EvaluatedChunk.CountFailed(second.Failures(column)));
            for (var input = 0; input < inputs; input++)
            {
                EvaluateMixed(chunk, input);
                foreach (var (output, column) in columns.Index())
                {
                    failed[output] += EvaluatedChunk.CountFailed(mixed.Failures(column));
                    SobolSums.Of(chunk.Block.Result(column), second.Result(column), mixed.Result(column))
                        .Write(payload);
                    payload.Write(
                        CountFailed(chunk.Block.Failures(column), second.Failures(column), mixed.Failures(column)));
                }
            }

            payload.Write((inputs + 1L) * chunk.Range.Count);
            payload.WriteAll<long>(failed);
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
