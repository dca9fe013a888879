namespace Sweep.Explorer.Maps;

/// <summary>Some columns and rows of a map, whose crossings make a coarser map.</summary>
/// <param name="Stride">How many columns or rows of the whole map lie between two of its own.</param>
/// <param name="Columns">Its columns, with the first and the last of the whole map.</param>
/// <param name="Rows">Its rows, likewise.</param>
internal sealed record Grid(int Stride, int[] Columns, int[] Rows)
{
    public int Cells => Columns.Length * Rows.Length;
}

/// <summary>
/// Ever finer grids, each of which holds all the points of the one before. Computing the cells in their order gives a
/// whole picture early, and computes no cell twice.
/// </summary>
internal sealed class NestedGrids
{
    private const int CoarsestStride = 64;

    /// <summary>An axis with so few points is never thinned.</summary>
    private const int FewPoints = 12;

    public NestedGrids(int columns, int rows)
    {
        Columns = columns;
        Rows = rows;
        Order = new int[columns * rows];
        var isListed = new bool[Order.Length];
        var listed = 0;
        for (var stride = CoarsestStride; stride > 0; stride /= 2)
        {
            var grid = new Grid(stride, Kept(columns, stride), Kept(rows, stride));
            Grids.Add(grid);
            foreach (var row in grid.Rows)
            {
                foreach (var column in grid.Columns)
                {
                    var cell = (row * columns) + column;
                    if (!isListed[cell])
                    {
                        isListed[cell] = true;
                        Order[listed++] = cell;
                    }
                }
            }
        }
    }

    public int Columns { get; }

    public int Rows { get; }

    /// <summary>From the coarsest to the whole map.</summary>
    public List<Grid> Grids { get; } = [];

    /// <summary>Every cell, numbered row by row from the bottom. Each grid is a start of this list.</summary>
    public int[] Order { get; }

    /// <summary>The finest grid that so many cells complete, if any.</summary>
    public Grid? CompletedBy(int cells) => Grids.FindLast(grid => grid.Cells <= cells);

    /// <summary>The coarsest grid with at least so many points across and up, or else the whole map.</summary>
    public Grid WithPoints(int points) => Grids.Find(grid =>
        grid.Columns.Length >= Math.Min(points, Columns)
        && grid.Rows.Length >= Math.Min(points, Rows))!;

    private static int[] Kept(int count, int stride) =>
        [.. Enumerable.Range(0, count).Where(point => count <= FewPoints || point % stride == 0 || point == count - 1)];
}
