using System.Numerics;
using System.Runtime.CompilerServices;

namespace Sweep.Studies.Contours;

/// <summary>Where a curve cuts the edge from a cell to its neighbour.</summary>
/// <param name="Edge">Twice the cell's index, plus 1 if the neighbour is along the first axis.</param>
/// <param name="Fraction">How far along the edge.</param>
internal readonly record struct Crossing(long Edge, double Fraction);

/// <summary>
/// A curve's way across one square. Higher values are always on the same hand, so that steps join head to tail.
/// </summary>
internal readonly record struct ContourStep(Crossing From, Crossing To);

internal static class MarchingSquares
{
    /// <summary>The steps across every square whose four corners lie in a run of consecutive cells.</summary>
    /// <param name="values">The run's values. An edge with a missing end is never crossed.</param>
    /// <param name="firstCell">The index of its first cell in the grid.</param>
    /// <param name="width">The points on the second axis.</param>
    /// <param name="level">The value along the curve.</param>
    public static List<ContourStep> Trace(ReadOnlySpan<double> values, long firstCell, long width, double level)
    {
        var steps = new List<ContourStep>();
        var squares = values.Length - width - 1;
        for (var start = 0; start < squares; start += Vector<double>.Count)
        {
            var end = (int)Math.Min(start + Vector<double>.Count, squares);
            if (end - start == Vector<double>.Count && !AnyStraddles(values[start..], (int)width, level))
            {
                continue;
            }

            for (var i = start; i < end; i++)
            {
                if ((firstCell + i + 1) % width != 0)
                {
                    CrossSquare(values[i..], firstCell + i, (int)width, level, steps);
                }
            }
        }

        return steps;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AnyStraddles(ReadOnlySpan<double> values, int width, double level)
    {
        var levels = new Vector<double>(level);
        var corner = Vector.GreaterThanOrEqual(new Vector<double>(values), levels);
        var differs = (corner ^ Vector.GreaterThanOrEqual(new Vector<double>(values[1..]), levels))
            | (corner ^ Vector.GreaterThanOrEqual(new Vector<double>(values[width..]), levels))
            | (corner ^ Vector.GreaterThanOrEqual(new Vector<double>(values[(width + 1)..]), levels));
        return differs != Vector<long>.Zero;
    }

    private static void CrossSquare(
        ReadOnlySpan<double> values, long cell, int width, double level, List<ContourStep> steps)
    {
        // Side k runs from corner k to corner k + 1, around the square.
        ReadOnlySpan<double> corners =
            [values[0] - level, values[1] - level, values[width + 1] - level, values[width] - level];
        ReadOnlySpan<long> edges = [2 * cell, (2 * (cell + 1)) + 1, 2 * (cell + width), (2 * cell) + 1];

        // At a saddle, the centre decides which pair of opposite corners is connected.
        var turn = corners[0] + corners[1] + corners[2] + corners[3] >= 0 ? 3 : 1;
        for (var entry = 0; entry < 4; entry++)
        {
            if (!(corners[entry] < 0 && corners[(entry + 1) % 4] >= 0))
            {
                continue;
            }

            for (var exit = (entry + turn) % 4; exit != entry; exit = (exit + turn) % 4)
            {
                if (corners[exit] >= 0 && corners[(exit + 1) % 4] < 0)
                {
                    steps.Add(
                        new ContourStep(
                            new(edges[entry], Fraction(corners, entry)), new(edges[exit], Fraction(corners, exit))));
                    break;
                }
            }
        }
    }

    /// <summary>Measured from the side's earlier cell, so that both squares that share it get the same bits.</summary>
    private static double Fraction(ReadOnlySpan<double> corners, int side)
    {
        var (near, far) = side < 2 ? (corners[side], corners[side + 1]) : (corners[(side + 1) % 4], corners[side]);
        return near / (near - far);
    }
}
