using CsCheck;
using Sweep.Studies.Chunks;
using Sweep.Studies.Results;

namespace Sweep.Studies.Tests.Results;

/// <summary>What must hold however a study is cut into chunks, since a resumed run keeps any earlier cuts.</summary>
public class ChunkPropertyTests
{
    private static readonly Gen<(int Rows, int Columns, int Draws, int Size)> Shapes =
        Gen.Select(Gen.Int[2, 7], Gen.Int[2, 7], Gen.Int[1, 12], Gen.Int[1, 60]);

    [Fact]
    public void The_chunk_size_changes_no_row_no_curve_and_no_statistic_beyond_rounding() => Shapes.Check(40, shape =>
    {
        var study = Study.Parse($$"""
            model = 'sisv'
            grid.beta = { from = 1, to = 9, points = {{shape.Rows}} }
            grid.sigma = { from = 0.05, to = 0.6, points = {{shape.Columns}} }
            uncertain.gamma = 'gamma(50, 0.02)'
            sampling.draws = {{shape.Draws}}
            outputs = { R0 = 'R0', failing = 'sqrt(gamma - 0.9)' }
            """);
        using var whole = new FinishedRun(study);
        using var cut = new FinishedRun(ChunkPlan.Stored(study, PossibleSize(shape), hasR0: true));

        Assert.Equal(
            File.ReadAllText(whole.PathOf(ResultFiles.CsvRows)), File.ReadAllText(cut.PathOf(ResultFiles.CsvRows)));
        Assert.Equal(whole.Results.Failures, cut.Results.Failures);
        Assert.Equal(Numbers(whole), Numbers(cut), (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-11);
    });

    /// <summary>A chunk holds whole cells, or one of the equal parts of a cell.</summary>
    private static int PossibleSize((int Rows, int Columns, int Draws, int Size) shape) => shape.Size >= shape.Draws
        ? Math.Min(shape.Size / shape.Draws, shape.Rows * shape.Columns) * shape.Draws
        : (int)Math.Ceiling(shape.Draws / Math.Ceiling((double)shape.Draws / shape.Size));

    private static IEnumerable<double> Numbers(FinishedRun run) =>
    [
        .. run.Rows(ResultFiles.Cells).SelectMany(row => row.Text.Keys.Select(column => row[column])),
        .. run.Rows(ResultFiles.Contours).Select(row => Math.Round(row["beta"] + row["sigma"], 9)).Distinct().Order(),
    ];
}
