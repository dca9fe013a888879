using Parquet;
using Parquet.Schema;

namespace Sweep.Benchmarks.Sections;

/// <summary>A whole run written as Parquet, against Parquet.Net writing the same columns from memory.</summary>
internal static class ParquetSection
{
    private const int Side = 3163;

    public static void Run(Bench bench)
    {
        Usage RunGrid(int side) => bench.RunStudy(
            IntegrationSections.EtaZetaGrid(side) + "[outputs]\nR0 = \"R0\"\n", ["--format", "parquet", "--no-report"]);

        var written = Path.Combine(bench.RunFolder, "results.parquet");
        var times = Bench.Medians(
            () => RunGrid(2).CpuSeconds,
            () => RunGrid(Side).CpuSeconds,
            () => RewriteAsync(written, bench.Scratch.PathOf("alone.parquet")).GetAwaiter().GetResult());
        Bench.Show("Sweep, computing and writing 10 million rows", times[1], "s of CPU");
        Bench.Show("of which start-up", times[0], "s of CPU");
        Bench.Show("Parquet.Net, writing alone", times[2], "s of CPU");
        Bench.Show("Sweep takes", times[1] / times[2], "times the time");
    }

    private static async Task<double> RewriteAsync(string source, string target)
    {
        var (schema, groups) = await ReadAsync(source);
        File.Delete(target);
        GC.Collect();
        var before = Environment.CpuUsage.TotalTime;
        await using (var file = File.Create(target))
        {
            await WriteAsync(schema, groups, file);
            file.Flush(flushToDisk: true);
        }

        return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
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
        var fields = reader.Schema.DataFields;
        var groups = new List<Columns>();
        for (var index = 0; index < reader.RowGroupCount; index++)
        {
            using var group = reader.OpenRowGroupReader(index);
            var rows = (int)group.RowCount;
            string[] status = [.. Enumerable.Repeat("ok", rows)];
            var columns = new Columns(new double[rows], new double[rows], new double?[rows], status);
            await group.ReadAsync<double>(fields[0], columns.Eta.AsMemory());
            await group.ReadAsync<double>(fields[1], columns.Zeta.AsMemory());
            await group.ReadAsync<double>(fields[2], columns.R0.AsMemory());
            groups.Add(columns);
        }

        return (new ParquetSchema(fields[0], fields[1], fields[2], new DataField<string>("status")), groups);
    }

    private sealed record Columns(double[] Eta, double[] Zeta, double?[] R0, string[] Status);
}
