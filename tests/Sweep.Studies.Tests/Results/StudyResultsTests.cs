using Sweep.Models;

namespace Sweep.Studies.Tests.Results;

public sealed class StudyResultsTests
{
    private const string Draws = "[uncertain]\nx = 'uniform(-1, 3)'\ny = 'normal(0, 1)'\n[sampling]\ndraws = 40\n";
    private const string Outputs = "[outputs]\nroot = 'sqrt(x)'\nsum = 'x + y'\n";
    private const string Bands = "[bands]\nof = ['S', '2*S']\nevery = 0.1\n";

    [Theory]
    [InlineData(Outputs)]
    [InlineData("scenarios.file = 'scenarios.csv'\ngrid.y = [1, 2, 3]\n" + Outputs)]
    [InlineData("scenarios.file = 'names.csv'\n" + Draws + Outputs)]
    [InlineData(Draws + Outputs)]
    [InlineData("until = 0.2\n" + Draws + "indices = true\n" + Outputs + Bands)]
    public void Its_tables_are_the_files_of_a_run(string text)
    {
        var table = text.Contains("names.csv", StringComparison.Ordinal) ? "name,z\na,1\nb,2\n" : "x\n-1\n4\n";
        var study = FinishedRun.OfFormulas(text.Replace("names", "scenarios", StringComparison.Ordinal), table);
        using var run = new FinishedRun(study);

        var results = StudyResults.Of(study);

        Assert.Equal((run.Results.Scenarios, run.Results.Failed), (results.Scenarios, results.Failed));
        AssertSame(run, "results.csv", results.Rows);
        AssertSame(run, "sensitivity.csv", results.Sensitivity);
        AssertSame(run, "bands.csv", results.Bands);
    }

    [Fact]
    public void An_output_of_words_is_read_as_text_and_a_wrong_column_says_what_to_do()
    {
        var rows = StudyResults.Of(Study.Parse("model = 'sisv'\ngrid.beta = [1, 3, 5]\noutputs.way = 'regime(beta)'"))
            .Rows;

        // R0 is beta/4.04, and R0c is 0.696.
        Assert.Equal(["disease-free", "backward", "endemic"], rows.Text("way"));
        Assert.Contains("with Text", Assert.Throws<KeyNotFoundException>(() => rows["way"]).Message);
        Assert.Contains("the indexer", Assert.Throws<KeyNotFoundException>(() => rows.Text("beta")).Message);
        Assert.Contains("there are beta", Assert.Throws<KeyNotFoundException>(() => rows["R0"]).Message);
    }

    [Fact]
    public void Its_notes_say_what_was_inferred_and_what_may_be_a_slip()
    {
        using var folder = new ScratchFolder();
        folder.Write("m.model", "S -> I: b*S*I\nI -> S: I\nb = 2\nidle = 1\nS(0) = 1");

        var notes = StudyResults.Of(Study.Parse("model = 'm.model'\noutputs.R0 = 'R0'", folder: folder.Root)).Notes;

        Assert.Contains(notes, note => note.Contains("inferred", StringComparison.Ordinal));
        Assert.Contains(notes, note => note.Contains("'idle' is unused", StringComparison.Ordinal));
    }

    [Fact]
    public void It_refuses_more_rows_than_memory_should_hold_and_stops_when_cancelled()
    {
        static Study Line(int points) =>
            FinishedRun.OfFormulas($"grid.x = {{ from = 0, to = 1, points = {points} }}\n{Outputs}");

        var refusal = Assert.Throws<InputException>(() => StudyResults.Of(Line(40_000_000)));
        Assert.Contains("into a folder", refusal.Message);
        Assert.Throws<ArgumentOutOfRangeException>(() => StudyResults.Of(Line(2), workers: 0));
        Assert.Throws<OperationCanceledException>(() => StudyResults.Of(Line(2), cancellation: new(canceled: true)));
    }

    private static void AssertSame(FinishedRun run, string file, ResultTable table)
    {
        Assert.Equal(File.Exists(run.PathOf(file)), table is not null);
        if (table is null)
        {
            return;
        }

        var rows = run.Rows(file);
        Assert.Equal(run.Header(file), string.Join(',', table.Columns));
        Assert.Equal(rows.Count, table.Count);
        foreach (var column in table.Columns)
        {
            if (column is "name" or "status" or "output" or "input" or "of")
            {
                Assert.Equal(rows.Select(row => row.Text[column]), table.Text(column));
            }
            else
            {
                Assert.Equal(rows.Select(row => row[column]), table[column]);
            }
        }
    }
}
