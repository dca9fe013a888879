using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Reproduction;
using Sweep.Kernels;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// The outcome all over a window of the plane, from each point's own equilibria. A coarse cell is split only if its
/// corners differ or a curve passes through it, so the work goes to the borders.
/// </summary>
internal sealed class OutcomeGrid(
    ReproductionProgram reproduction, DiagramRange across, DiagramRange up, CancellationToken cancellation)
{
    private const int Cells = 256;

    // A model is often singular where a rate or a capacity is zero, so the edges are taken from just within.
    private const double Inset = 1e-6;

    // The sides of the first cells and of the smallest that are computed, for a small model and for a large one.
    private const int MaxSmallStates = 20;
    private static readonly (int Coarse, int Fine) Small = (8, 1);
    private static readonly (int Coarse, int Fine) Large = (32, 8);

    private readonly BlockSearch search = new(new EquilibriumPrograms(reproduction, Lanes.Default));
    private readonly Dictionary<Node, Outcome?> computed = [];

    /// <summary>Rows by the second parameter, and columns by the first.</summary>
    public Outcome?[][] Compute(IEnumerable<PlanePoint> borders)
    {
        var (side, fine) = reproduction.Family.Model.States.Count > MaxSmallStates ? Large : Small;
        Node[] crossed = [.. borders.Select(point => new Node(Place(across, point.Parameter), Place(up, point.With)))];
        Outcome?[][] rows = [.. Enumerable.Range(0, Cells + 1).Select(_ => new Outcome?[Cells + 1])];
        for (var cells = new Node(0, 0).Square(Cells / side, side).ToList(); side >= fine; side /= 2)
        {
            Search([.. cells.SelectMany(cell => cell.Square(2, side)).Except(computed.Keys)]);
            cells.ForEach(cell => Paint(rows, cell, side));
            var onCurve = crossed
                .Select(node => new Node(node.Column / side * side, node.Row / side * side))
                .ToHashSet();
            var uneven = cells.Where(cell =>
                onCurve.Contains(cell) || cell.Square(2, side).Any(corner => computed[corner] != computed[cell]));
            cells = [.. uneven.SelectMany(cell => cell.Square(2, side / 2))];
        }

        return rows;
    }

    private static int Place(DiagramRange range, double value) => (int)(Cells * (value - range.From) / range.Width);

    private static double Share(int place) => Math.Clamp((double)place / Cells, Inset, 1 - Inset);

    private void Search(Node[] nodes)
    {
        var scenarios = nodes.Select(node => new[] { across.At(Share(node.Column)), up.At(Share(node.Row)) });
        foreach (var (node, attractors) in nodes.Zip(search.Run(scenarios, cancellation)))
        {
            computed[node] = attractors.Outcome();
        }
    }

    // Each node of a cell takes the outcome of its nearest corner.
    private void Paint(Outcome?[][] rows, Node cell, int side)
    {
        Outcome?[] corners = [.. cell.Square(2, side).Select(corner => computed[corner])];
        for (var row = 0; row <= side; row++)
        {
            for (var column = 0; column <= side; column++)
            {
                rows[cell.Row + row][cell.Column + column] =
                    corners[(row > side / 2 ? 2 : 0) + (column > side / 2 ? 1 : 0)];
            }
        }
    }

    private sealed record Node(int Column, int Row)
    {
        /// <summary>So many nodes each way from this one, at a spacing, row by row.</summary>
        public IEnumerable<Node> Square(int count, int spacing) =>
            Enumerable.Range(0, count * count)
                .Select(at => new Node(Column + (at % count * spacing), Row + (at / count * spacing)));
    }
}
