using Sweep.Models;
using Sweep.Studies.Chunks;
using Sweep.Studies.Definition;
using Sweep.Studies.Results;
using Sweep.Studies.Tests.Results;

namespace Sweep.Studies.Tests.Definition;

/// <summary>Studies of models with indices, tables and events.</summary>
public sealed class StructuredModelTests : IDisposable
{
    /// <summary>The groups do not mix, so R0 is the greatest C[i,i]·N[i]/gamma.</summary>
    private const string Groups = """
        index i, j = table("tables/ages.csv", age)
        S[i] -> I[i]: S[i]*sum(j, C[i, j]*I[j])
        I[i] -> R[i]: gamma*I[i]
        every 5 from 1: gamma = gamma*1.01
        N[i] = table("tables/ages.csv", people)
        C[i, j] = table("tables/contacts.csv")
        gamma = 2
        S[i](0) = N[i]
        I[i](0) = 0
        """;

    private const string Question = "model = 'm.model'\nuntil = 2\noutputs.R0 = 'R0'\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Elements_and_bare_names_are_inputs_and_columns()
    {
        using var run = new FinishedRun(Load("""
            outputs.start = "at(I['75+'] + 10*I[young], 0)"
            set = { "N['75+']" = 4, "I(0)" = 1e-9 }
            grid = { N = [1, 30], "C[young, young]" = [1, 3], "I[75+](0)" = [5e-9] }
            """));

        Assert.Equal("N,\"C[young,young]\",I[75+](0),R0,start,status", run.Header(ResultFiles.CsvRows));
        Assert.All(run.Rows(), row =>
        {
            Near.Relative(Math.Max(row["C[young,young]"] * row["N"], 5 * 4) / 2, row["R0"], 1e-8);
            Near.Relative(15e-9, row["start"], 1e-12);
        });
    }

    [Fact]
    public void A_packed_study_holds_its_models_tables()
    {
        var packed = Load("").Pack();
        Directory.Delete(folder.PathOf("tables"), recursive: true);

        using var run = new FinishedRun(Study.Unpack(packed));

        Near.Relative(5 * 20 / 2.0, run.Rows()[0]["R0"], 1e-8);
    }

    [Theory]
    [InlineData("gamma = 2", "gamma = 2 # recovery", true)]
    [InlineData("young,10", "young,10.0", true)]
    [InlineData("young,10", "young,11", false)]
    [InlineData("0,5", "0,6", false)]
    [InlineData("every 5", "every 6", false)]
    [InlineData("1.01", "1.02", false)]
    [InlineData("C = 1", "C = 2", false)]
    [InlineData("#infected", "infected", false)]
    public void Tables_events_bare_names_and_infected_states_are_part_of_the_meaning(
        string before, string after, bool isSame)
    {
        var more = before == "C = 1" ? "set.C = 1" : "#infected = ['I', 'R']";
        var original = Load(more);
        var edited = Load(more, text => text.Replace(before, after, StringComparison.Ordinal));

        Assert.Equal(isSame, StudyMeaning.AreSame(original, edited));
        Assert.NotEqual(original.Fingerprint, edited.Fingerprint);
    }

    [Fact]
    public void The_summary_says_what_was_inferred_only_where_the_results_rest_on_it()
    {
        using var inferred = new FinishedRun(Load(""));
        using var unused = new FinishedRun(Load("", text => text.Replace("'R0'", "'final(sum(I))'")));

        Assert.Contains("infected I", inferred.Summary["inferred"].AsArray().Select(line => (string)line));
        Assert.Equal(
            inferred.Results.Study.Inference.Sentences,
            inferred.Summary["notes"].AsArray().Select(note => (string)note));
        Assert.Null(unused.Summary["inferred"]);
        Assert.Null(unused.Results.Study.Inference);
    }

    [Theory]
    [InlineData("infected = ['X']", "s.toml:4")]
    [InlineData("infected = []", "must be a list of states")]
    [InlineData("infected = [1]", "must be a list of states")]
    [InlineData("[grid]\ninfected = ['I']", "move it above the first [section]")]
    [InlineData("set.'N[old]' = 1", "s.toml:4")]
    [InlineData("grid = { 'N[young]' = [1], 'N[ young ]' = [2] }", "is already an axis")]
    [InlineData("outputs.rise = 'peak(increase(sum(R)))'", "give a span of time")]
    public void A_slip_is_refused_at_its_line(string line, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Load(line)).Message);

    [Fact]
    public void Costly_scenarios_come_in_smaller_chunks_of_whole_vectors()
    {
        int SizeWith(string schedule) => new ChunkPlan(Load(
            "outputs.sick = 'peak(sum(I))'\ngrid.N = { from = 1, to = 2, points = 1000000 }",
            text => text.Replace("every 5", schedule))).Size;

        Assert.True(SizeWith("every 5") > 10 * SizeWith("every 1e-3"));
        Assert.Equal(8, SizeWith("every 1e-7"));
    }

    private Study Load(string more, Func<string, string> edit = null)
    {
        edit ??= text => text;
        Directory.CreateDirectory(folder.PathOf("tables"));
        folder.Write("tables/ages.csv", edit("age,people\nyoung,10\n75+,20"));
        folder.Write("tables/contacts.csv", edit("1,0\n0,5"));
        folder.Write("m.model", edit(Groups));
        return Study.Load(folder.Write("s.toml", edit(Question + more)));
    }
}
