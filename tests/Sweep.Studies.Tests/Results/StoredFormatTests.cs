using System.IO.Compression;
using Sweep.Studies.Results;
using Sweep.Studies.Sections;

namespace Sweep.Studies.Tests.Results;

/// <summary>
/// Each fixture is a work folder and its checkpoint in format 1, after the first chunk. Every later version must resume
/// them.
/// </summary>
public class StoredFormatTests
{
    // Many short steps make the chunks small, and with them the fixtures.
    private const string Slow =
        "model = 'seihcrd'\nuntil = 1\n[solver]\nmethod = 'rk4'\nstep = 2e-5\n[outputs]\nR0 = 'R0'\nbeds = "
        + "'final(H)'\n";

    [Theory]
    [InlineData("map", RowFormat.Parquet, "[grid]\neta = { from = 0.2, to = 0.5, points = 10 }\nzeta = "
        + "{ from = 0, to = 1, points = 14 }")]
    [InlineData("cells", RowFormat.Csv, "[grid]\neta = [0.3]\n[uncertain]\nbeta0 = 'gamma(30, "
        + "0.005)'\n[sampling]\ndraws = 130")]
    [InlineData("draws", RowFormat.None, "[uncertain]\neta = 'beta(2, 3)'\n[sampling]\ndraws = 150\nmethod = "
        + "'sobol'\nindices = true\n[bands]\nevery = 1\nof = ['I']")]
    public void A_run_left_unfinished_by_the_first_release_resumes(string name, RowFormat format, string varied)
    {
        var study = Study.Parse(Slow + varied);
        using var folder = new ScratchFolder();
        var fixture =
            Path.Combine(Repository.Root, "tests", "Sweep.Studies.Tests", "Results", "Fixtures", $"{name}-1.zip");
        ZipFile.ExtractToDirectory(fixture, folder.Root);
        using var assembler = ResultAssembler.Open(
            study, format, folder.Root, File.ReadAllBytes(folder.PathOf("checkpoint")));
        using var fresh = new FinishedRun(study, format);

        assembler.Add(FinishedRun.Payload(assembler.Plan, format, 1));
        var resumed = assembler.Finish();

        // Later kernels may round differently, so the comparison is not of bytes.
        Assert.Equal(Figures(fresh.Results), Figures(resumed), (a, b) => Math.Abs(a - b) <= 1e-8 * Math.Abs(a));
    }

    private static double[] Figures(RunResults results) =>
    [
        .. results.Outputs.SelectMany(
            output => new[] { output.Count, output.Numbers.Mean, output.Numbers.Sd, output.Numbers.Percentiles.P25 }),
        .. results.Map?.Layers.SelectMany(layer => layer.Values) ?? [],
        .. results.Sensitivities.SelectMany(row => new[] { row.Prcc, row.Total.Value.Value }),
        .. results.Bands.SelectMany(band => band.Points).Select(point => point.Percentiles.P95),
    ];
}
