using System.Globalization;
using System.Text.Json.Nodes;
using Microsoft.VisualBasic.FileIO;
using Sweep.Studies.Chunks;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;
using Sweep.Studies.Sections;

namespace Sweep.Studies.Tests.Results;

/// <summary>A study taken from its chunks to its result files, with no actors between.</summary>
internal sealed class FinishedRun : IDisposable
{
    private readonly ScratchFolder folder = new();

    public FinishedRun(Study study, RowFormat format = RowFormat.Csv, int? lanes = null)
        : this(new ChunkPlan(study), format, lanes)
    {
    }

    public FinishedRun(ChunkPlan plan, RowFormat format = RowFormat.Csv, int? lanes = null)
    {
        var compiled = new CompiledStudy(plan, lanes);
        var encoder = EncoderOf(compiled, format);
        using var assembler = new ResultAssembler(plan, format, new WorkFolder(folder.Root));
        while (assembler.NextChunk < compiled.Plan.ChunkCount)
        {
            var payload = encoder.Encode(assembler.NextChunk);
            Assert.InRange(payload.Length, 1, compiled.Plan.MaxPayloadBytes(format));
            assembler.Add(payload);
        }

        Results = assembler.Finish();
    }

    public RunResults Results { get; }

    public string Root => folder.Root;

    public JsonNode Summary => JsonNode.Parse(File.ReadAllText(PathOf(ResultFiles.Summary)));

    /// <summary>
    /// A study of a model with three free parameters and no epidemic, whose outputs are plain formulas.
    /// </summary>
    public static Study OfFormulas(string text, string scenarios = "")
    {
        using var inputs = new ScratchFolder();
        inputs.Write(
            "free.model",
            "dS/dt = x*S^2\nS(0) = 1\nx = 0 in [-inf, inf]\ny = 0 in [-inf, inf]\nz = 0 in [-inf, inf]\n");
        inputs.Write("scenarios.csv", scenarios);
        return Study.Parse("model = 'free.model'\n" + text, folder: inputs.Root);
    }

    public static ChunkEncoder EncoderOf(CompiledStudy compiled, RowFormat format) =>
        new(compiled, Section.Of(compiled.Plan, format));

    public static byte[] Payload(ChunkPlan plan, RowFormat format, long chunk) =>
        EncoderOf(new CompiledStudy(plan), format).Encode(chunk);

    public static List<Row> ReadCsv(string path)
    {
        using var reader = new TextFieldParser(path) { Delimiters = [","] };
        var names = reader.ReadFields();
        var rows = new List<Row>();
        while (reader.ReadFields() is { } fields)
        {
            Assert.Equal(names.Length, fields.Length);
            rows.Add(new Row(names.Zip(fields).ToDictionary()));
        }

        return rows;
    }

    public string PathOf(string file) => folder.PathOf(file);

    public string Header(string file) => File.ReadLines(PathOf(file)).First();

    public List<Row> Rows(string file = ResultFiles.CsvRows) => ReadCsv(PathOf(file));

    public void Dispose() => folder.Dispose();
}

internal sealed record Row(Dictionary<string, string> Text)
{
    public double this[string column] => Text[column] == ""
        ? double.NaN
        : double.Parse(Text[column], CultureInfo.InvariantCulture);
}
