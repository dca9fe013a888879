using System.Diagnostics;
using Parquet;
using Parquet.Schema;

namespace Sweep.Benchmarks.Sections;

/// <summary>A whole run written as Parquet, against Parquet.Net writing the same columns from memory with its defaults.</summary>
internal static class ParquetSection
{
    private const int Side = 3163;

    public static void Run(Bench bench)
    {
        Usage RunGrid(int side) => bench.RunStudy(IntegrationSections.EtaZetaGrid(side) + "[outputs]\nR0 = \"R0\"\n", ["--format", "parquet", "--no-report"]);
        var (startUp, ours, alone) = (new List<Usage>(), new List<Usage>(), new List<Usage>());
        for (var round = 0; round < Bench.Repeats; round++)
        {
            startUp.Add(RunGrid(2));
            ours.Add(RunGrid(Side));
            alone.Add(RewriteAsync(Path.Combine(bench.RunFolder, "results.parquet"), bench.Scratch.PathOf("alone.parquet")).GetAwaiter().GetResult());
        }

        foreach (var (clock, seconds) in new (string, Func<Usage, double>)[] { ("wall time", usage => usage.WallSeconds), ("CPU", usage => usage.CpuSeconds) })
        {
            double Median(List<Usage> rounds) => rounds.Select(seconds).Order().ElementAt(Bench.Repeats / 2);
            Bench.Show($"Sweep, whole process, {clock}", Median(ours), "s");
            Bench.Show($"Parquet.Net, writing alone, {clock}", Median(alone), "s");
            Bench.Show("Sweep against Parquet.Net, with Sweep's start-up", Median(ours) / Median(alone));
            Bench.Show("the same with start-up on neither side", (Median(ours) - Median(startUp)) / Median(alone));
        }
    }

    private static async Task<Usage> RewriteAsync(string source, string target)
    {
        var (schema, groups) = await ReadAsync(source);
        File.Delete(target);
        GC.Collect();
        var (cpu, wall) = (Environment.CpuUsage.TotalTime, Stopwatch.StartNew());
        await using (var file = File.Create(target))
        {
            await WriteAsync(schema, groups, file);
            file.Flush(flushToDisk: true);
        }

        return new Usage((Environment.CpuUsage.TotalTime - cpu).TotalSeconds, wall.Elapsed.TotalSeconds, 0, "");
    }

    private static async Task WriteAsync(ParquetSchema schema, List<Columns> groups, Stream file)
    {
        await using var writer = await ParquetWriter.CreateAsync(schema, file);
        foreach (var (eta, zeta, r0, status) in groups)
        {
            using var group = writer.CreateRowGroup();
            await group.WriteAsync<double>(schema.DataFields[0], eta.AsMemory());
            await group.WriteAsync<double>(schema.DataFields[1], zeta.AsMemory());
            await group.WriteAsync<double>(schema.DataFields[2], r0.AsMemory());
            await group.WriteAsync(schema.DataFields[3], status);
        }
    }

    private static async Task<(ParquetSchema, List<Columns>)> ReadAsync(string path)
    {
        await using var reader = await ParquetReader.CreateAsync(path);
        var (fields, groups) = (reader.Schema.DataFields, new List<Columns>());
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            var rows = (int)group.RowCount;
            var columns = new Columns(new double[rows], new double[rows], new double?[rows], [.. Enumerable.Repeat("ok", rows)]);
            await group.ReadAsync<double>(fields[0], columns.Eta.AsMemory());
            await group.ReadAsync<double>(fields[1], columns.Zeta.AsMemory());
            await group.ReadAsync<double>(fields[2], columns.R0.AsMemory());
            groups.Add(columns);
        }

        return (new ParquetSchema(fields[0], fields[1], fields[2], new DataField<string>("status")), groups);
    }

    private sealed record Columns(double[] Eta, double[] Zeta, double?[] R0, string[] Status);
}
