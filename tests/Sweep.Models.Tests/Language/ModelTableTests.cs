using static Sweep.Models.Tests.Language.Examined;

namespace Sweep.Models.Tests.Language;

public sealed class ModelTableTests
{
    private const string Head = "index i, j = young, '65+'\nx' = 0\n";
    private const string Column = Head + "N[i] = table(\"t.csv\", people)";
    private const string Matrix = Head + "C[i, j] = table(\"t.csv\")";

    [Theory]
    [InlineData(Column, "age,people\nyoung,1\n65+,2", "1 2")]
    [InlineData(Column, "Census\n\npeople;age\n2,0;65 +\n1,0;young", "1 2")]
    [InlineData(Column, "people,area\n1,7\n2,8", "1 2")]
    [InlineData(Head + "N[i] = 10*table('t.csv')", "1\n2", "10 20")]
    [InlineData(Matrix, "1,2\n3,4", "1 2 3 4")]
    [InlineData(Matrix, ",65+,young\n65+,4,3\nyoung,2,1", "1 2 3 4")]
    [InlineData(Matrix, "V1,V2\n1,2\n3,4", "1 2 3 4")]
    [InlineData(Head + "C[i, j] = table('t.csv', n)", "from,to,n\n65+,young,3\nyoung,young,1\n65+,65+,4\nyoung,65+,2",
        "1 2 3 4")]
    [InlineData("index k = 1..3\nx' = 0\nN[k] = table('t.csv', n)", "stage,n\n3,7\n1,5\n2,6", "5 6 7")]
    public void A_table_is_matched_by_its_labels_or_else_by_position(string text, string table, string values) =>
        Assert.Equal(values, string.Join(' ', WithTable(text, table).Parameters.Select(parameter => parameter.Value)));

    [Theory]
    [InlineData(Column, "age,people\nyoung,1\nold,2", 3, "'old' is not a label of the index i")]
    [InlineData(Column, "age,people\nchild,1\nold,2", 2, "'child' is not a label")]
    [InlineData(Column, "age,people\nyoung,1\nyoung,2", 3, "repeated, after line 2")]
    [InlineData(Column, "age,people\nyoung,1", 2, "no row for the label '65+'")]
    [InlineData(Column, "age,people\nyoung,1\n65+,", 3, "no value")]
    [InlineData(Column, "people\n1\n2\n3", 4, "3 rows, and the index i has 2 labels")]
    [InlineData(Matrix, "1,2,0\n3,4,0", 1, "3 columns")]
    [InlineData(Matrix, "age,young,old\nyoung,1,2\n65+,3,4", 1, "'old' is not a label")]
    [InlineData(Matrix, "65+,young\n4,3\n2,1", 1, "label both sides")]
    [InlineData("index i = table('t.csv', age)\nx' = 0", "age,n\na,1\nb,2\na,3", 4, "repeated, after line 2")]
    [InlineData("x' = series('t.csv', day, r)", "day,r\n0,1\n0,2", 3, "same time as line 2")]
    [InlineData("origin 2021-07-01\nx' = series('t.csv', day, r)", "day,r\n44390,1", 2, "number for a date")]
    public void A_table_of_the_wrong_shape_is_refused_at_its_line(string text, string table, int line, string advice) =>
        Assert.Equal("t.csv", AssertRefused(() => WithTable(text, table), line, advice).File);

    [Fact]
    public void A_fault_in_a_large_matrix_is_the_only_one_that_its_sums_lead_to()
    {
        const string Model = "index i, j = 1..1024\nC[i, j] = table('t.csv')\n"
            + "x[i]' = sum(j, C[i, j]*x[j]*x[j]*x[j]*x[j]*x[j]*x[j]*x[j]*x[j])";

        var refusal = Assert.Throws<InputException>(() => WithTable(Model, "1,2\n3,4"));

        Assert.Equal("t.csv", Assert.Single(refusal.Diagnostics).File);
    }

    [Theory]
    [InlineData("x' = series('t.csv', date, r)", "add a line such as origin 2021-07-03")]
    [InlineData("x' = series('t.csv', r, rate)", "has no column 'rate'")]
    [InlineData("x' = series(file, date, r)", "in quotes")]
    [InlineData("x' = table('t.csv', r)", "an index on the left")]
    [InlineData("x(0) = steps('t.csv', r, r)\nx' = 0", "changes with time")]
    public void A_table_that_is_wrongly_asked_for_is_refused_in_the_model(string text, string advice) =>
        AssertRefused(() => WithTable(text, "date,r\n2021-07-03,1\n2021-07-05,2"), 1, advice);

    [Theory]
    [InlineData(0, 10, 10)]
    [InlineData(3, 15, 10)]
    [InlineData(6, 30, 30)]
    [InlineData(99, 20, 20)]
    public void A_series_joins_its_values_and_steps_hold_them(double time, double joined, double held)
    {
        var model = WithTable(
            "origin 2021-07-01\nx' = series('t.csv', date, r)\ny' = steps('t.csv', date, r)",
            "date,r\n2021-07-09,20\n2021-07-03,10\n2021-07-05,NA\n2021-07-07,30");

        AssertClose([joined, held], model.Rates(time));
    }

    [Fact]
    public void An_index_picks_the_column_of_a_series() =>
        AssertClose([2, 1], WithTable("index i = b, a\nx[i]' = steps('t.csv', t, i)", "t,a,b\n0,1,2").Rates());

    [Fact]
    public void Paths_start_from_the_folder_of_the_model_and_each_file_is_kept_once()
    {
        using var folder = new ScratchFolder();
        Directory.CreateDirectory(folder.PathOf("data"));
        folder.Write("data/ages.csv", "age,people\n0–4,5\n5+,6");
        var path = folder.Write(
            "m.model",
            "index i = table(\"data\\ages.csv\", age)\nS[i]' = N['0-4']\nN[i] = table(\"data\\ages.csv\", people)");

        var model = Model.Load(path);

        Assert.Equal("S[0–4] S[5+]", model.StateNames());
        Assert.Equal([5, 5], model.Rates());
        Assert.Equal("data\\ages.csv", model.Files.Single().Path);
    }
}
