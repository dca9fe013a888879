namespace Sweep.Cli.Tests;

public sealed class ReportFolderTests
{
    private const string Slipped =
        "S' = -b*S*I - g*I\nI' = b*S*I - g*I\ninfected I\nnew I = b*S*I\nb = 2\ng = 1\nS(0) = 1";

    public static TheoryData<string> Commands => ["analyze", "simulate --until 1", "bifurcate --param b"];

    [Theory]
    [MemberData(nameof(Commands))]
    public void A_report_replaces_its_like_and_nothing_else(string command)
    {
        using var folder = new ScratchFolder();
        string[] line = [.. command.Split(' '), folder.Write("my.model", Slipped), "--out", folder.Root];
        var page = folder.Write("report.html", "<p>My thesis</p>");

        Assert.Contains("not a report of Sweep's", InProcess.Run(line).Expect(2).Error, StringComparison.Ordinal);
        Assert.Equal("<p>My thesis</p>", File.ReadAllText(page));

        File.Delete(page);
        InProcess.Run(line).Expect(0);
        InProcess.Run(line).Expect(0);
        Assert.Contains("Check line 1 of ", File.ReadAllText(page), StringComparison.Ordinal);
    }

    [Fact]
    public void The_report_of_a_study_has_the_warnings_and_is_not_replaced()
    {
        using var folder = new ScratchFolder();
        folder.Write("my.model", Slipped);
        InProcess.Run(
            "run", folder.Write("s.toml", "model = 'my.model'\noutputs.R0 = 'R0'"), "--out", folder.PathOf("run"))
            .Expect(0);

        Assert.Contains(
            "results of a study",
            InProcess.Run("analyze", "sir", "--out", folder.PathOf("run")).Expect(2).Error,
            StringComparison.Ordinal);
        Assert.Contains(
            "Check line 1 of ", File.ReadAllText(folder.PathOf("run/report.html")), StringComparison.Ordinal);
    }
}
