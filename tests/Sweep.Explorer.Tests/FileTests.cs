namespace Sweep.Explorer.Tests;

public sealed class FileTests : IDisposable
{
    private const string Table = "day,level\n0,1\n10,3\n";

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("k = series(\"FILE\", day, level)")]
    [InlineData("k = steps(\"FILE\", day, level)")]
    [InlineData("index i = table(\"FILE\", day)")]
    [InlineData("index i = 1..2\nk[i] = table(\"FILE\", level)")]
    public async Task An_edited_model_reads_only_the_tables_that_the_explorer_was_started_with(string line)
    {
        folder.Write("known.csv", Table);
        var other = folder.Write("other.csv", Table).Replace('\\', '/');
        using var client = new Client(folder.Write("m.model", Samples.Sir + "\nc = steps(\"known.csv\", day, level)"));
        Task<Reply> Edit(string file) =>
            client.Describe(new { model = $"{Samples.Sir}\n{line.Replace("FILE", file, StringComparison.Ordinal)}" });

        // A file that does not exist gets the same words, so an edit cannot even tell which do.
        foreach (var file in new[] { "other.csv", other, "absent.csv", "known.csv/../other.csv", "m.model" })
        {
            Assert.Matches("^the explorer reads only the files", (await Edit(file)).Problem);
        }

        Assert.Null((await Edit("known.csv")).Problem);
        Assert.Null((await Edit("./known.csv")).Problem);
    }

    [Fact]
    public async Task Only_a_built_in_model_can_take_the_place_of_a_built_in_one()
    {
        var file = folder.Write("m.model", Samples.Sir);
        using var client = new Client(null);
        using var ofFile = new Client(file);

        Assert.Equal("sisv", (string)(await client.Describe(new { builtIn = "sisv" })).Json["name"]);
        Assert.Equal("seihcrd", (string)(await client.Describe(new { builtIn = file })).Json["name"]);
        Assert.Equal("m", (string)(await ofFile.Describe(new { builtIn = "sisv" })).Json["name"]);
    }

    [Fact]
    public async Task A_change_on_the_disk_is_picked_up_and_a_broken_one_leaves_the_last_good_map()
    {
        const string Study = "model = 'm.model'\n[grid]\ncover = [0, 0.5]\n[outputs]\nR0 = 'R0'\n";
        folder.Write("m.model", Samples.Sir);
        folder.Write("n.model", Samples.Sir);
        using var client = new Client(folder.Write("s.toml", Study));
        async Task Expect(int revision, double r0, string problem = null)
        {
            Assert.Equal(revision, await client.Revision());
            Near.Relative(r0, (await client.Map(new { })).Cells[0].Value, 1e-12);
            var first = (await client.Describe()).Json["disk"]["problems"].AsArray().FirstOrDefault();
            var text = first is null ? "" : $"{first["file"]}:{first["line"]}: {first["message"]}";
            Assert.Matches(problem ?? "^$", text);
        }

        await Expect(0, 2.5);
        folder.Write("m.model", Samples.Sir.Replace("0.5", "0.7", StringComparison.Ordinal));
        await Expect(1, 3.5);
        folder.Write("m.model", Samples.Sir.Replace("gamma*I", "gama*I", StringComparison.Ordinal));
        await Expect(2, 3.5, "m.model:3: 'gama' is not defined");
        Assert.Contains("gama", (string)(await client.Describe()).Json["disk"]["text"], StringComparison.Ordinal);

        // Many editors remove a file before they write it.
        File.Delete(folder.PathOf("m.model"));
        await Expect(2, 3.5, "gama");
        folder.Write("m.model", Samples.Sir);
        await Expect(3, 2.5);
        folder.Write("s.toml", Study + "[set]\ngamma = 0.1\n");
        await Expect(4, 5);
        folder.Write("s.toml", Study.Replace("m.model", "n.model", StringComparison.Ordinal));
        await Expect(5, 5, "s.toml:1: the explorer reads only the files");
    }

    [Fact]
    public async Task An_edit_has_its_errors_at_their_line_drops_what_no_longer_applies_and_writes_nothing()
    {
        folder.Write("m.model", Samples.Sir);
        using var client = new Client(folder.Write("s.toml", """
            model = "m.model"
            until = 50
            set = { gamma = 0.25 }
            grid = { beta = [1, 2], cover = [0, 0.5] }
            outputs = { R0 = "R0", spared = "final(S)", over = "final(R)" }
            """));

        var broken = await client.Describe(new { model = Samples.Sir + "\n\nx = 1 +" });
        Assert.Equal(13, (int)broken.Json["problems"][0]["line"]);

        var model = Samples.Sir.Replace("gamma", "g", StringComparison.Ordinal)
            .Replace("R:", "Z:", StringComparison.Ordinal);
        var notes = (await client.Describe(new { model })).Json["notes"].ToJsonString();
        Assert.Matches("values of gamma are left out.*over.* is left out", notes);
        Near.Relative(5, (await client.Map(new { }, new { model })).Cells[0].Value, 1e-12);
        Near.Relative(4, (await client.Map(new { })).Cells[0].Value, 1e-12);

        var request = new { edits = new { model }, view = await client.View(new { }), format = "study" };
        Assert.Equal("s-view.zip", (string)(await client.Ask("download", request))[^1].Json["name"]);
        Assert.Equal(2, Directory.GetFileSystemEntries(folder.Root).Length);
        Assert.Equal(Samples.Sir, File.ReadAllText(folder.PathOf("m.model")));
    }
}
