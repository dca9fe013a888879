using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.SteadyStates;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// The outcome all over a window of the plane, from each point's own equilibria. A coarse cell is split only if its
/// corners differ or a curve passes through it, so the work goes to the borders.
/// </summary>
internal sealed class OutcomeGrid
{
    private const int Cells = 256;

    // A model is often singular where a rate or a capacity is zero, so the edges are taken from just within.
    private const double Inset = 1e-6;

    // The sides of the first cells and of the smallest that are computed, for a small model and for a large one.
    private const int MaxSmallStates = 20;
    private static readonly (int Coarse, int Fine) Small = (8, 1);
    private static readonly (int Coarse, int Fine) Large = (32, 8);

    private readonly Conservation.Specializer<EquilibriumSearch> searches;
    private readonly DiagramRange across;
    private readonly DiagramRange up;
    private readonly CancellationToken cancellation;
    private readonly Dictionary<(int Column, int Row), Outcome?> computed = [];
    private readonly Outcome?[][] rows = [.. Enumerable.Range(0, Cells + 1).Select(_ => new Outcome?[Cells + 1])];
    private readonly HashSet<(int Column, int Row)> crossed;
    private readonly int fine;

    private OutcomeGrid(ReproductionProgram reproduction, DiagramRange across, DiagramRange up, IEnumerable<PlanePoint> borders, CancellationToken cancellation)
    {
        searches = new EquilibriumPrograms(reproduction).CreateSearches();
        this.across = across;
        this.up = up;
        this.cancellation = cancellation;
        crossed = [.. borders.Select(point => ((int)(Cells * (point.Parameter - across.From) / across.Width), (int)(Cells * (point.With - up.From) / up.Width)))];
        (var coarse, fine) = reproduction.Family.Model.States.Count > MaxSmallStates ? Large : Small;
        for (var row = 0; row < Cells; row += coarse)
        {
            for (var column = 0; column < Cells; column += coarse)
            {
                Fill(column, row, coarse);
            }
        }

        foreach (var ((column, row), outcome) in computed)
        {
            rows[row][column] = outcome;
        }
    }

    public static Outcome?[][] Of(
        ReproductionProgram reproduction, DiagramRange across, DiagramRange up, IEnumerable<PlanePoint> borders, CancellationToken cancellation) =>
        new OutcomeGrid(reproduction, across, up, borders, cancellation).rows;

    private void Fill(int column, int row, int side)
    {
        var corner = At(column, row);
        var nodes = Enumerable.Range(0, side + 1).SelectMany(i => Enumerable.Range(0, side + 1).Select(j => (Column: column + i, Row: row + j)));
        var isEven = At(column + side, row) == corner & At(column, row + side) == corner & At(column + side, row + side) == corner;
        if (side > fine && (!isEven || nodes.Any(crossed.Contains)))
        {
            var half = side / 2;
            Array.ForEach([(0, 0), (half, 0), (0, half), (half, half)], ((int Right, int Up) offset) => Fill(column + offset.Right, row + offset.Up, half));
            return;
        }

        foreach (var node in nodes)
        {
            rows[node.Row][node.Column] = At(node.Column - column > side / 2 ? column + side : column, node.Row - row > side / 2 ? row + side : row);
        }
    }

    private static double Share(int node) => Math.Clamp((double)node / Cells, Inset, 1 - Inset);

    private Outcome? At(int column, int row)
    {
        if (!computed.TryGetValue((column, row), out var outcome))
        {
            double[] inputs = [across.At(Share(column)), up.At(Share(row))];
            var search = searches.At(inputs);
            computed[(column, row)] = outcome = new Attractors(search, search.Run(inputs, SearchEffort.Study, cancellation)).Outcome;
        }

        return outcome;
    }
}
