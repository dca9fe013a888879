using System.Text;
using static Sweep.Studies.Tests.Tables.TableStudies;

namespace Sweep.Studies.Tests.Tables;

public sealed class ScenarioTableTests
{
    [Theory]
    [InlineData("name,eta,I(0)\n\"low, \"\"early\"\"\",0.2,1000\nNA,0.55,20")]
    [InlineData("Plans for 2021\n\n;Name ;ETA;i (0)\n1;\"low, \"\"early\"\"\";0,2;1.000\n2;NA;55%;20\n\nMade up")]
    [InlineData("```csv\nname,eta,I(0),Remarks\n,(1/day),people,\n\"low, \"\"early\"\"\",0.2,1000,as in 2020\n"
        + "NA,0.55,20,\nTotal,0.75,1020,\n```\n")]
    public void Each_row_is_a_named_scenario(string table)
    {
        var axis = Scenarios(table);

        Assert.Equal(["eta", "I(0)"], axis.Inputs);
        Assert.Equal(["low, \"early\"", "NA"], axis.Labels);
        Assert.Equal([0.2, 1000, 0.55, 20], [axis.Value(0, 0), axis.Value(0, 1), axis.Value(1, 0), axis.Value(1, 1)]);
    }

    [Theory]
    [InlineData("beta0\n1.125\n2.250")]
    [InlineData("beta0\n1,125\n2,25")]
    [InlineData("beta0\n-\n1.125\n2.25")]
    [InlineData("beta0,\n1.125,\n2.25,")]
    public void One_column_needs_no_separator_and_no_names(string table)
    {
        var axis = Scenarios(table);

        Assert.Equal((2, 1.125, 2.25, null), (axis.Count, axis[0], axis[1], axis.Labels));
    }

    [Fact]
    public void A_scenario_may_be_called_total() =>
        Assert.Equal(["none", "partial", "total"], Scenarios("name,eta\nnone,0\npartial,0.4\ntotal,0.9").Labels);

    [Fact]
    public void A_state_is_not_taken_for_a_parameter_in_another_case()
    {
        using var folder = new ScratchFolder();
        folder.Write("m.model", "R' = r*R\nr = 1");
        folder.Write("rows.csv", "R\n5");

        AssertRefused(
            () => Study.Parse("model = 'm.model'\nscenarios.file = 'rows.csv'\noutputs.x = 'r'", folder: folder.Root),
            "its initial value is \"R(0)\"");
    }

    [Fact]
    public void A_key_settles_the_code_page_of_names()
    {
        var table = CodePagesEncodingProvider.Instance.GetEncoding(1251).GetBytes("name,eta\nМосква,0.5");

        AssertRefused(() => Scenarios(table), "under [scenarios], add its code page");
        Assert.Equal(["Москва"], Scenarios(table, "encoding = 'windows-1251'").Labels);
        AssertRefused(() => Scenarios(table, "encoding = 'klingon'"), "not a known encoding");
    }

    [Theory]
    [InlineData("eta,zetta\n0,0", "table:1: the column 'zetta' is not a parameter of seihcrd; did you mean 'zeta'?")]
    [InlineData("nama,eta\nlow,0", "did you mean 'name'?")]
    [InlineData("eta,masks\n0,0.5", "'masks' is not a parameter")]
    [InlineData("eta,zeta\nlow,0.5\n0,0", "table:2: 'low' in column 'eta' is not a number")]
    [InlineData("eta,Eta\n0,0", "more than one column")]
    [InlineData("name\nlow", "no column is named after a parameter")]
    [InlineData("eta,zeta\n0,0\n0,2", "table:3: zeta = 2 is outside its range [0, 1]")]
    [InlineData("name,eta\nlow,0\nhigh,", "table:3: this scenario has no value in column 'eta'")]
    [InlineData("eta,zeta\n0,5,0,25", "this row has 4 cells")]
    public void What_is_no_scenario_is_refused(string table, string reason) =>
        AssertRefused(() => Scenarios(table), reason);

    [Theory]
    [InlineData("[grid]\neta = [0]")]
    [InlineData("[set]\neta = 0")]
    public void A_column_cannot_also_be_swept_or_set(string section) =>
        AssertRefused(() => Scenarios("eta\n0.5", section), "already a column of the scenario table");
}
