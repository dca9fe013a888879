using System.Text;
using Sweep.Models.Tables;

namespace Sweep.Models.Tests.Tables;

public sealed class MatrixTableTests
{
    [Theory]
    [InlineData("1.5,2\n3,4", null, null)]
    [InlineData("1,5;2\r\n3;4\r\n", null, null)]
    [InlineData("  1.5   2\n  3     4", null, null)]
    [InlineData("1.5, 2,\n3, 4,\nSource: a survey", null, null)]
    [InlineData(",young,old\nyoung,1.5,2\nold,3,4", "young old", "young old")]
    [InlineData("Contacts a day\n\nage\tyoung\told\nyoung\t1.5\t2\nold\t3\t4", "young old", "young old")]
    [InlineData("\"young\" \"old\"\n\"young\" 1.5 2\n\"old\" 3 4", "young old", "young old")]
    [InlineData(",,,\n,,young,old\n,young,1.5,2\n,old,3,4", "young old", "young old")]
    [InlineData("# by age\nyoung,old\n1.5,2\n3,4", null, "young old")]
    [InlineData("young,1.5,2\nold,3,4", "young old", null)]
    [InlineData("age,0-4,5+\n0-4,1.5,2\n5+,3,4", "0-4 5+", "0-4 5+")]
    [InlineData("age,0,5\n0,1.5,2\n5,3,4", "0 5", "0 5")]
    [InlineData(",1,2\n1,1.5,2\n2,3,4", "1 2", "1 2")]
    [InlineData("1,2\n1.5,2\n3,4", null, "1 2")]
    public void A_matrix_reads_the_same_however_it_was_saved(string text, string? rowLabels, string? columnLabels)
    {
        var matrix = Read(text, 2);

        Assert.Equal([1.5, 2, 3, 4], matrix.Values);
        Assert.Equal((2, 2), (matrix.Rows, matrix.Columns));
        Assert.Equal(rowLabels?.Split(' '), matrix.RowLabels);
        Assert.Equal(columnLabels?.Split(' '), matrix.ColumnLabels);
    }

    [Fact]
    public void A_matrix_that_is_too_large_keeps_its_shape()
    {
        var matrix = Read("5,2,1\n2,6,2\n1,2,4", 2);

        Assert.Equal((3, 3), (matrix.Rows, matrix.Columns));
    }

    [Theory]
    [InlineData("1,2,3\n4,,6\n7,8,9", "m.csv:2: this row has no entry in column '2'")]
    [InlineData("1,2,3\n4,5\n7,8,9", "m.csv:2: this row has no entry in column '3'")]
    [InlineData("1,2,3\n4,5,6,0\n7,8,9", "m.csv:2: this row has more entries")]
    [InlineData("1,2,3\n4o,5,6\n7,8,9", "m.csv:2: '4o' in column '1' is not a number")]
    [InlineData("a,b", "has no numbers")]
    public void A_bad_entry_is_refused_with_its_line(string text, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(() => Read(text, 3)).Message, StringComparison.Ordinal);

    [Fact]
    public void Damaged_matrices_are_read_or_refused_and_nothing_else()
    {
        var random = new Random(1);
        for (var i = 0; i < 1000; i++)
        {
            var text = Mutations.Of("Title\n,a,b\na,1.5,2\nb,3,4\nNote", random);
            var fault = Record.Exception(() => Read(text, i % 3 == 0 ? null : i % 3));

            Assert.True(fault is null or InputException, $"{fault}\n{text}");
        }
    }

    private static MatrixTable Read(string text, int? size) =>
        MatrixTable.Read(new TableSource("m.csv", Encoding.UTF8.GetBytes(text)), size, size);
}
