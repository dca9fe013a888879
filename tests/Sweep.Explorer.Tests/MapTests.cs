using System.Text.Json;
using CsCheck;
using Sweep.Explorer.Maps;

namespace Sweep.Explorer.Tests;

public sealed class MapTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Each_grid_is_the_start_of_one_order_that_has_every_cell_once() =>
        Gen.Select(Gen.Int[2, 210], Gen.Int[1, 140]).Check(40, size =>
        {
            var (columns, rows) = size;
            var grids = new NestedGrids(columns, rows);

            Assert.Equal(Enumerable.Range(0, columns * rows).ToArray(), grids.Order.Order().ToArray());
            Assert.All(grids.Grids, grid => Assert.Equal(
                grid.Rows.SelectMany(row => grid.Columns.Select(column => (row * columns) + column)).ToArray(),
                grids.Order.Take(grid.Cells).Order().ToArray()));
        });

    [Fact]
    public async Task Sliders_and_axes_move_the_map_and_compile_nothing()
    {
        using var client = new Client(folder.Write("m.model", Samples.Sir));
        var first = await client.Map(new { points = 41, critical = false });
        Assert.Equal("beta", (string)first.Picture["x"]["name"]);
        Assert.Equal("cover", (string)first.Picture["y"]["name"]);
        Assert.All(first.Cells, cell => Near.Absolute(cell.X * (1 - cell.Y) / 0.2, cell.Value, 1e-12));
        Assert.NotEmpty(first.Curve("R0 = 1"));
        Assert.All(first.Curve("R0 = 1"), point => Near.Absolute(0.2, point.X * (1 - point.Y), 1e-3));

        var moved = await client.Map(new
        {
            points = 33,
            critical = false,
            x = Client.Axis("gamma", 1e-3, 10, log: true),
            set = new Dictionary<string, double> { ["beta"] = 0.8, ["N"] = 500, ["I(0)"] = 20 },
        });
        Assert.All(moved.Cells, cell => Near.Relative(0.4 * (1 - cell.Y) / cell.X, cell.Value, 1e-12));
        Near.Relative(0.1, moved.Cells[16].X, 1e-14);
        Assert.Equal(480, (double)moved.Picture["followers"]["S(0)"]);
        Assert.Equal((int)first.Json["compiled"], (int)moved.Json["compiled"]);
    }

    [Fact]
    public async Task An_initial_value_and_an_element_follow_what_moves_within_an_output()
    {
        using var client = new Client(folder.Write("m.model", """
            index i = a, b
            S[i] -> I[i]: q[i]*S[i]*sum(I)
            I[i] -> S[i]: I[i]
            infected I
            q[i] = 0.01
            N = 100
            spare = 1
            S[i](0) = N/2 - I[i](0)
            I[i](0) = 1
            """));
        var edits = new { formulas = new[] { "threshold(N)", "threshold(q)" } };
        Task<Reply> Curve(string output, object x, object set) =>
            client.Map(new { output, x, y = (object)null, set, points = 5, critical = false }, edits);

        var byN = await Curve("threshold(N)", Client.Axis("q", 0.01, 0.05), new { });
        Assert.All(byN.Cells, cell => Near.Relative(1 / cell.X, cell.Value, 1e-8));
        var byQ = await Curve("threshold(q)", Client.Axis("N", 10, 50), new { });
        Assert.All(byQ.Cells, cell => Near.Relative(1 / cell.X, cell.Value, 1e-8));
        var r0 = await Curve("R0", Client.Axis("q", 0.01, 0.05), new Dictionary<string, double> { ["q[b]"] = 0.1 });
        Assert.All(r0.Cells, cell => Near.Relative(50 * (cell.X + 0.1), cell.Value, 1e-8));
    }

    [Theory]
    [InlineData("R0", "beta")]
    [InlineData("R0", "sigma")]
    [InlineData("regime(beta)", "beta")]
    public async Task The_critical_curve_is_where_the_endemic_branch_folds(string output, string across)
    {
        using var client = new Client("sisv");
        var x = across == "beta" ? Client.Axis("beta", 1, 5) : Client.Axis("sigma", 0.1, 0.4);
        var map = await client.Map(new { output, points = 41, x, y = Client.Axis("phi", 0.1, 0.6) });

        // The least beta at which the model's quadratic for I has a root.
        static double Fold(double sigma, double phi) =>
            1.01 - ((0.02 + (sigma * phi)) / sigma) + (2 * Math.Sqrt(1.01 * (1 - sigma) * phi / sigma));
        Assert.InRange(map.Curve("R0 = R0c").Count, 41, 82);
        foreach (var (value, phi) in map.Curve("R0 = R0c"))
        {
            Near.Relative(across == "beta" ? value : 3, Fold(across == "beta" ? 0.2 : value, phi), 1e-3);
        }
    }

    [Fact]
    public async Task A_model_without_R0_has_a_map_that_tells_failed_cells_from_missing_ones()
    {
        using var client = new Client(folder.Write("m.model", "dx/dt = r*x^2\nr = 1\nx(0) = 1"));
        var edits = new { until = 1, formulas = new[] { "first_time(x > 2)", "nonsense(x)" } };
        var line = new { points = 4, x = Client.Axis("r", 0.2, 1.4), y = (object)null, output = "final(x)" };
        var map = await client.Map(line, edits);

        Assert.False((bool)map.Picture["hasR0"]);
        Assert.All(map.Cells[..2], cell => Near.Relative(1 / (1 - cell.X), cell.Value, 1e-6));
        Assert.True(double.IsNaN(map.Cells[3].Value));
        Assert.NotEmpty(map.Picture["failures"].AsArray());
        Assert.Contains("nonsense", (string)(await client.Describe(edits)).Json["notes"][0], StringComparison.Ordinal);

        var plane = await client.Map(
            new { points = 4, line.x, y = Client.Axis("x(0)", 0.5, 2), output = "first_time(x > 2)" }, edits);
        Assert.Contains(
            "missing (no such value)", plane.Picture["areas"].AsArray().Select(area => (string)area["name"]));
    }

    [Fact]
    public async Task Draws_give_a_chance_until_their_input_is_moved()
    {
        folder.Write("m.model", Samples.Sir);
        using var client = new Client(folder.Write("s.toml", """
            model = "m.model"
            grid = { cover = [0, 0.5], gamma = [0.1, 0.2, 0.4] }
            uncertain = { beta = "uniform(0, 1)" }
            sampling = { draws = 1000 }
            outputs = { R0 = "R0", spreads = "R0 > 1" }
            """));

        // A Latin hypercube has one draw in each thousandth of the range.
        var chance = await client.Map(new { });
        Assert.Equal("P(spreads)", (string)chance.Picture["name"]);
        Assert.All(chance.Cells, cell => Near.Absolute(1 - (cell.Y / (1 - cell.X)), cell.Value, 1.01e-3));
        var median = await client.Map(new { output = "R0", draws = 0 });
        Assert.All(median.Cells, cell => Near.Relative(0.5 * (1 - cell.X) / cell.Y, cell.Value, 1e-12));
        var moved = await client.Map(new { output = "R0", set = new { beta = 0.3 } });
        Assert.All(moved.Cells, cell => Near.Relative(0.3 * (1 - cell.X) / cell.Y, cell.Value, 1e-12));
    }

    [Fact]
    public async Task A_slow_map_shows_progress_and_stops_when_the_page_leaves()
    {
        // It would take days to finish, so only being cancelled can end it.
        folder.Write("m.model", Samples.Sir);
        using var client = new Client(folder.Write("s.toml", """
            model = "m.model"
            until = 100
            grid = { beta = { from = 0, to = 1, points = 2 }, cover = { from = 0, to = 1, points = 2 } }
            uncertain = { gamma = "uniform(0.1, 0.2)" }
            sampling = { draws = 4096 }
            solver = { method = "rk4", step = 1e-4 }
            outputs = { spared = "final(S)" }
            """));
        using (var response = await client.Send("map", new { view = await client.View(new { points = 801 }) }))
        {
            var step = (await Client.Next(await response.Content.ReadAsStreamAsync())).Json;
            Assert.False((bool)step["isDone"]);
            Assert.InRange((double)step["progress"], 0, 0.5);
            Assert.Equal(1, client.Server.Session.Answering);
        }

        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(4));
        while (client.Server.Session.Answering > 0)
        {
            await Task.Delay(10, patience.Token);
        }

        var next = await client.Map(new { output = "R0", points = 2, draws = 0 });
        Near.Relative(1 / 0.15, next.Cells[1].Value, 1e-12);
    }

    [Fact]
    public async Task A_scenario_has_its_outputs_trajectory_equilibria_and_diagram()
    {
        using var client = new Client("sisv");
        var view = await client.View(new { x = Client.Axis("beta", 1, 5), y = Client.Axis("phi", 0, 1) });
        var parts = (await client.Ask("scenario", new { view, point = new[] { 3, 0.3 } }))
            .ToDictionary(reply => (string)reply.Json["part"], reply => reply.Json);

        Near.Relative(3 * 0.08 / 0.32 / 1.01, Samples.Number((string)parts["outputs"]["table"][0][1]), 1e-5);
        Assert.Equal(["", "stable", "unstable", "stable"], parts["equilibria"]["table"][1].Deserialize<string[]>());
        Assert.Contains("The states of sisv", (string)parts["trajectory"]["figures"][0], StringComparison.Ordinal);
        Assert.Contains("against beta", (string)parts["bifurcation"]["figures"][0], StringComparison.Ordinal);
    }
}
