using System.Text.Json.Nodes;
using Parquet;
using Parquet.Serialization;
using Sweep.Studies.Chunks;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Studies.Tests.Results;

public class RowTests
{
    [Fact]
    public void Rows_come_in_order_with_the_last_axis_fastest()
    {
        using var run = new FinishedRun(
            FinishedRun.OfFormulas(
                "[grid]\nx = [2, 0.1]\ny = { from = 0, to = 1, points = 3 }\n[outputs]\nsum = 'x + y'"));

        Assert.Equal(
            "x,y,sum,status\n2,0,2,ok\n2,0.5,2.5,ok\n2,1,3,ok\n0.1,0,0.1,ok\n0.1,0.5,0.6,ok\n0.1,1,1.1,ok\n",
            File.ReadAllText(run.PathOf(ResultFiles.CsvRows)));
        var sum = run.Summary["outputs"]["sum"];
        Assert.Equal(
            (6, 0.1, 3, 1.55), ((int)sum["count"], (double)sum["min"], (double)sum["max"], (double)sum["p50"]));
        Assert.Equal("""{"x":2,"y":1}""", sum["argmax"].ToJsonString());
    }

    [Fact]
    public void A_study_with_nothing_varied_is_one_scenario()
    {
        using var run = new FinishedRun(FinishedRun.OfFormulas("[set]\nx = 3\n[outputs]\ntwice = '2*x'"));

        Assert.Equal("twice,status\n6,ok\n", File.ReadAllText(run.PathOf(ResultFiles.CsvRows)));
        Assert.Null(run.Summary["outputs"]["twice"]["sd"]);
    }

    [Fact]
    public void A_failed_scenario_keeps_its_row_and_a_missing_value_is_no_failure()
    {
        using var run = new FinishedRun(FinishedRun.OfFormulas(
            "until = 1\n[grid]\nx = [0, 0.5, 3]\n[outputs]\nend = 'final(S)'\nwhen = 'first_time(S > 1e300)'\ntwice = "
            + "'2*x'"));

        var rows = run.Rows();
        Assert.Equal(["ok", "ok", run.Results.Failures.Single().Reason], rows.Select(row => row.Text["status"]));
        Assert.Equal(("", "", "6"), (rows[1].Text["when"], rows[2].Text["end"], rows[2].Text["twice"]));
        Assert.Equal((3, 1), ((int)run.Summary["scenarios"], (int)run.Summary["failed"]));
        Assert.Equal([(2L, 1L), (0, 1), (3, 0)], run.Results.Outputs.Select(output => (output.Count, output.Failed)));
        Assert.Null(run.Summary["outputs"]["when"]["mean"]);
    }

    [Fact]
    public void Names_stay_text_in_a_spreadsheet()
    {
        const string Table = "name,x\n=1+1,1\n\"say \"\"no\"\", twice\",2\n@home,3\nβ-high,4\n";
        using var run = new FinishedRun(
            FinishedRun.OfFormulas("[scenarios]\nfile = 'scenarios.csv'\n[outputs]\nsame = 'x'", Table));

        Assert.Equal(["'=1+1", "say \"no\", twice", "'@home", "β-high"], run.Rows().Select(row => row.Text["name"]));
        Assert.Equal("=1+1", (string)run.Summary["outputs"]["same"]["argmin"]["name"]);
    }

    [Fact]
    public void Extremes_are_the_first_of_their_ties_across_chunks()
    {
        var study = FinishedRun.OfFormulas(
            "[grid]\nx = { from = 0, to = 4, points = 5 }\ny = { from = 0, to = 1, points = 70001 }\n[outputs]\ntop = "
            + "'min(x, 2) - abs(y - 0.5)'");
        using var run = new FinishedRun(study, RowFormat.None);

        Assert.True(new ChunkPlan(study).ChunkCount > 3);
        Assert.True(
            JsonNode.DeepEquals(JsonNode.Parse("""{"x":2,"y":0.5}"""), run.Summary["outputs"]["top"]["argmax"]));
        Assert.False(File.Exists(run.PathOf(ResultFiles.CsvRows)));
    }

    [Theory]
    [InlineData("[scenarios]\nfile = 'cases.csv'\n[uncertain]\nphi = 'uniform(0, 1)'\n[sampling]\ndraws = 40", "")]
    [InlineData("[grid]\nbeta = { from = 0, to = 3, points = 270 }\nphi = { from = 0, to = 1, points = 400 }", "#")]
    public async Task Parquet_holds_the_rows_of_the_csv(string varied, string slowOutputs)
    {
        using var folder = new ScratchFolder();
        folder.Write("cases.csv", "name,beta\nnone,0\nhigh,2\n");
        var outputs =
            $"R0 = 'R0'\nodd = 'log(beta - 1)'\n{slowOutputs}regime = 'regime(beta)'\n{slowOutputs}way = "
            + "'direction(phi)'";
        var study = Study.Parse($"model = 'sisv'\n{varied}\n[outputs]\n{outputs}", folder: folder.Root);
        using var csv = new FinishedRun(study);
        using var parquet = new FinishedRun(study, RowFormat.Parquet);

        await using var file = File.OpenRead(parquet.PathOf(ResultFiles.ParquetRows));
        var table = await ParquetSerializer.DeserializeUntypedAsync(file);

        var names = table.Schema.Fields.Select(field => field.Name).ToArray();
        var lines = table.Data.Select(
            row =>
                string.Join(',', names.Select(name => FormattableString.Invariant($"{row.GetValueOrDefault(name)}"))));
        Assert.Equal(File.ReadLines(csv.PathOf(ResultFiles.CsvRows)), lines.Prepend(string.Join(',', names)));
        Assert.Equal(
            File.ReadAllBytes(csv.PathOf(ResultFiles.Summary)), File.ReadAllBytes(parquet.PathOf(ResultFiles.Summary)));
    }

    [Fact]
    public async Task The_footer_is_as_parquet_thrift_asks()
    {
        var study = FinishedRun.OfFormulas("grid.x = { from = 0, to = 1, points = 500 }\noutputs.negative = '0 - x'");
        using var run = new FinishedRun(study, RowFormat.Parquet);
        var bytes = File.ReadAllBytes(run.PathOf(ResultFiles.ParquetRows));
        await using var reader = await ParquetReader.CreateAsync(run.PathOf(ResultFiles.ParquetRows));
        var chunks = reader.Metadata.RowGroups.Single().Columns;
        var x = chunks[0].MetaData;
        var negative = chunks[1].MetaData;
        var status = chunks[2].MetaData;

        Assert.Matches(@"^Sweep version \d+\.\d+\.\d+ \(build \w+\)$", reader.Metadata.CreatedBy);
        Assert.All(chunks, chunk => Assert.Equal(0, chunk.FileOffset));
        Assert.Equal(BitConverter.GetBytes(-0.0), x.Statistics.MinValue);
        Assert.Equal(BitConverter.GetBytes(0.0), negative.Statistics.MaxValue);

        // A page's header opens with its type as a Thrift field: 0 for data, and 2, doubled, for a dictionary.
        Assert.Null(x.DictionaryPageOffset);
        Assert.Equal(negative.DataPageOffset + negative.TotalCompressedSize, status.DictionaryPageOffset);
        Assert.Equal([0x15, 4], bytes.Skip((int)status.DictionaryPageOffset).Take(2));
        Assert.All(chunks, chunk => Assert.Equal([0x15, 0], bytes.Skip((int)chunk.MetaData.DataPageOffset).Take(2)));
    }

    [Fact]
    public async Task Each_row_group_has_its_own_statuses_and_bounds()
    {
        var study = FinishedRun.OfFormulas(
            "[grid]\nx = { from = 0, to = 19, points = 20 }\ny = { from = 1, to = 2, points = 80000 }\n[outputs]\nf = "
            + "'sqrt((x - 9)*(x - 12.5))'");
        using var run = new FinishedRun(study, RowFormat.Parquet);

        await using var reader = await ParquetReader.CreateAsync(run.PathOf(ResultFiles.ParquetRows));
        Assert.InRange(reader.RowGroupCount, 15, 25);
        var first = 0L;
        foreach (var group in reader.RowGroups)
        {
            var statuses = new string[group.RowCount];
            await group.ReadAsync(reader.Schema.DataFields[^1], statuses.AsMemory());
            Assert.True(
                statuses.Index().All(
                    row => (first + row.Index) / 80_000 is 10 or 11 or 12
                        ? row.Item == "not a finite number"
                        : row.Item == "ok"));
            var bounds = group.GetStatistics(reader.Schema.DataFields[0]);
            Assert.Equal(
                (first / 80_000, (first + statuses.Length - 1) / 80_000),
                ((long)(double)bounds.MinValue, (long)(double)bounds.MaxValue));
            first += statuses.Length;
        }

        Assert.Equal(run.Results.Scenarios, first);
    }

    [Theory]
    [InlineData(RowFormat.Csv, ResultFiles.CsvRows)]
    [InlineData(RowFormat.Parquet, ResultFiles.ParquetRows)]
    public void The_estimate_of_the_rows_is_near_their_size(RowFormat format, string file)
    {
        var study = Study.Parse(
            "model = 'seihcrd'\n[grid]\neta = { from = 0, to = 1, points = 201 }\nzeta = "
            + "{ from = 0, to = 1, points = 300 }\n[outputs]\nR0 = 'R0'");
        using var run = new FinishedRun(study, format);

        Near.Relative(new FileInfo(run.PathOf(file)).Length, RowSize.Estimate(study, format), 0.3);
    }
}
