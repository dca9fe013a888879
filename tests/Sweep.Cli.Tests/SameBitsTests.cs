using System.Text.RegularExpressions;

namespace Sweep.Cli.Tests;

public partial class SameBitsTests
{
    // Figures may differ in an unseen digit, and the first journal format's hash must fold constants as it always did.
    private static readonly string[] Exempt = ["Sweep.Reporting", "Format1Graph.cs", "bin", "obj"];

    [Fact]
    public void No_result_rests_on_a_function_that_the_system_picks_by_processor()
    {
        var source = Path.Combine(Repository.Root, "src");
        var files = Directory.GetFiles(source, "*.cs", SearchOption.AllDirectories)
            .Where(
                file => !Path.GetRelativePath(source, file).Split(Path.DirectorySeparatorChar).Intersect(Exempt).Any())
            .ToList();

        Assert.NotEmpty(files);
        Assert.Empty(files.SelectMany(file =>
            SystemFunction().Matches(File.ReadAllText(file))
                .Select(call => $"{Path.GetFileName(file)}: {call.Value}")));
    }

    [GeneratedRegex(
        @"\b(MathF?|double|Complex)\.(Exp\w*|Log\w*|Pow|Cbrt|RootN|A?(?i:sin|cos|tan)(h|2|Cos|Pi)?)\b|\bMathNet\.")]
    private static partial Regex SystemFunction();
}
