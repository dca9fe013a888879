using System.Runtime.InteropServices;
using Sweep.Analysis.Scenarios;
using Sweep.Models.Outputs;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;

namespace Sweep.Explorer.Maps;

/// <summary>How the draws of a cell become one number.</summary>
internal enum Statistic
{
    Mean,

    /// <summary>The category that most draws have.</summary>
    Likeliest,

    /// <summary>The share of the draws above 1.</summary>
    ChanceAboveOne,
}

/// <summary>One output over the cells of a map. Threads fill different cells of it.</summary>
internal sealed class CellLayer(Output output, Statistic statistic, NestedGrids grids)
{
    public Output Output => output;

    /// <summary>NaN where there is no value; <see cref="MapLayer.Failure"/> where that is due to a failure.</summary>
    public double[] Values { get; } = new double[grids.Order.Length];

    /// <summary>The first failure in each cell. With draws, the others may still have given it a value.</summary>
    public Failure[] Failures { get; } = new Failure[grids.Order.Length];

    /// <summary>A layer that serves a curve. Its name has a tab, which no output of the user's can have.</summary>
    public static CellLayer Guide(Measure measure, Statistic statistic, NestedGrids grids) =>
        new(Output.Of($"\t{measure.Kind} {measure.Input}", measure) with { IsAuxiliary = true }, statistic, grids);

    /// <summary>Stores the results of some cells, which have equally many draws each.</summary>
    public void Store(ReadOnlySpan<int> batch, ReadOnlySpan<double> results, ReadOnlySpan<Failure> failures)
    {
        var draws = results.Length / batch.Length;
        var hasFailures = EvaluatedChunk.CountFailed(failures) > 0;
        var isPlain = draws == 1 && statistic != Statistic.ChanceAboveOne;
        for (var i = 0; i < batch.Length; i++)
        {
            var value = isPlain ? results[i] : Summarize(results.Slice(i * draws, draws));
            var failure = hasFailures ? First(failures.Slice(i * draws, draws)) : Failure.None;
            Failures[batch[i]] = failure;
            Values[batch[i]] = failure != Failure.None && double.IsNaN(value) ? MapLayer.Failure : value;
        }
    }

    private static Failure First(ReadOnlySpan<Failure> failures) =>
        MemoryMarshal.AsBytes(failures).IndexOfAnyExcept((byte)Failure.None) is >= 0 and var at
            ? failures[at]
            : Failure.None;

    private double Summarize(ReadOnlySpan<double> draws)
    {
        if (statistic == Statistic.Likeliest)
        {
            return Likeliest(draws);
        }

        var sum = 0.0;
        var above = 0;
        var known = 0;
        foreach (var value in draws)
        {
            if (!double.IsNaN(value))
            {
                sum += value;
                above += value > 1 ? 1 : 0;
                known++;
            }
        }

        return (statistic == Statistic.Mean ? sum : above) / known;
    }

    private double Likeliest(ReadOnlySpan<double> draws)
    {
        var likeliest = double.NaN;
        var most = 0;
        for (var category = 0; category < output.Categories.Count; category++)
        {
            if (draws.Count(category) is var count && count > most)
            {
                most = count;
                likeliest = category;
            }
        }

        return likeliest;
    }
}
