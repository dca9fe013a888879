using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Chunks;
using Sweep.Studies.Formats;

namespace Sweep.Studies.Sections;

/// <summary>Formats a chunk's lines of results.csv.</summary>
internal sealed class CsvRowEncoder(Study study) : ISectionEncoder
{
    private const int MaxKeptDraws = 1 << 14;

    private readonly CellText cells = new(study.Axes);
    private readonly long draws = study.Sampling?.Draws ?? 1;
    private readonly (int From, int To) uncertain = (study.Varied.Count - study.Uncertain.Count, study.Varied.Count);
    private readonly byte[][][] categories =
        [.. study.Outputs.Select(output => output.Categories.Select(Csv.Field).ToArray())];
    private readonly byte[]?[] statuses = new byte[]?[byte.MaxValue + 1];

    /// <summary>Every cell has the same draws, so their text is kept.</summary>
    private readonly byte[]?[] keptDraws =
        new byte[]?[study is { Axes.Count: > 0, Sampling.Draws: <= MaxKeptDraws and var count } ? count : 0];

    public void Encode(EvaluatedChunk chunk, ByteWriter payload)
    {
        var section = payload.BeginSection();
        var (cell, draw) = Math.DivRem(chunk.Range.First, draws);
        var status = chunk.Status;
        for (var row = 0; row < status.Length; row++)
        {
            cells.Write(cell, payload);
            if (uncertain.From < uncertain.To)
            {
                WriteDraw(chunk.Block, row, draw, payload);
            }

            WriteOutputs(chunk.Block, row, payload);
            payload.Append(statuses[(byte)status[row]] ??= Csv.Header([status[row].Reason()]));
            if (++draw == draws)
            {
                cell++;
                draw = 0;
            }
        }

        payload.EndSection(section);
    }

    private void WriteDraw(ScenarioBlock block, int row, long draw, ByteWriter line)
    {
        if (draw < keptDraws.Length && keptDraws[draw] is { } text)
        {
            line.Append(text);
            return;
        }

        var start = line.Length;
        for (var input = uncertain.From; input < uncertain.To; input++)
        {
            line.Number(block.Input(input)[row]);
        }

        line.Integer(draw);
        if (draw < keptDraws.Length)
        {
            keptDraws[draw] = line.Written[start..].ToArray();
        }
    }

    private void WriteOutputs(ScenarioBlock block, int row, ByteWriter line)
    {
        for (var output = 0; output < categories.Length; output++)
        {
            var value = block.Result(output)[row];
            if (categories[output].Length == 0 || double.IsNaN(value))
            {
                line.Number(value);
            }
            else
            {
                line.Append(categories[output][(int)value]);
            }
        }
    }
}
