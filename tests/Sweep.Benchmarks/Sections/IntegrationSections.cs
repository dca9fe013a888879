using System.Globalization;
using System.Runtime.Intrinsics.X86;

namespace Sweep.Benchmarks.Sections;

/// <summary>Trajectories, against hand-vectorised C++, Boost.odeint, SciPy and Numba.</summary>
internal static class IntegrationSections
{
    private const string BedsAndDeaths = "[outputs]\nbeds = \"peak(H)\"\ndeaths = \"final(D)\"\n";

    public static void Rk4(Bench bench)
    {
        const int Side = 1200;
        var study = EtaZetaGrid(Side) + "[solver]\nmethod = \"rk4\"\nstep = 0.1\n" + BedsAndDeaths;
        (string Name, string Flag, string Enabled)[] widths = [("AVX-512", "-mprefer-vector-width=512", "1"), ("AVX2", "-mno-avx512f", "0")];
        foreach (var (name, flag, enabled) in widths.Skip(Avx512F.IsSupported ? 0 : 1))
        {
            var peer = Compile(bench, "seihcrd", flag);
            var times = Bench.Medians(
                () => bench.Microseconds(study, Side * Side, ("DOTNET_EnableAVX512", enabled)), () => PeerTime(bench, peer, "rk4", "512"));
            Bench.Show($"Sweep, {name}", times[0], "µs");
            Bench.Show($"hand-vectorised C++, {name}", times[1], "µs");
            Bench.Show("Sweep's time against that of C++", times[0] / times[1]);
        }

        Bench.Show("the core's peak: one vector multiply-add every", 1000 * Bench.Median(() => PeerTime(bench, Compile(bench, "peak"))), "ns");
    }

    public static void Adaptive(Bench bench)
    {
        const int Side = 2500;
        var peer = Compile(bench, "seihcrd");
        var draws = $"""
            model = "seihcrd"
            until = 365
            [uncertain]
            eta = "uniform(0, 1)"
            zeta = "uniform(0, 1)"
            [sampling]
            method = "random"
            draws = {Side * Side}

            """;
        foreach (var (name, study) in new[] { ("grid", EtaZetaGrid(Side)), ("random", draws) })
        {
            var times = Bench.Medians(() => bench.Microseconds(study + BedsAndDeaths, Side * Side), () => PeerTime(bench, peer, name, "256"));
            Bench.Show($"Sweep, {name}", times[0], "µs");
            Bench.Show($"Boost.odeint dopri5, {name}", times[1], "µs");
            Bench.Show("Sweep is faster by", times[1] / times[0]);
        }

        CompareErrors(bench, EtaZetaGrid(64) + BedsAndDeaths, peer, "deaths", 64);
    }

    public static void AgeStructured(Bench bench)
    {
        const int Side = 900;
        var peer = Compile(bench, "ages");
        bench.Scratch.Write("ages.model", TestModels.AgeStructured());
        static string Study(int side, string rtol = "1e-8") => $$"""
            model = "ages.model"
            until = 365
            [grid]
            beta = { from = 0.02, to = 0.1, points = {{side}} }
            gamma = { from = 0.1, to = 0.2, points = {{side}} }
            [solver]
            rtol = {{rtol}}
            [outputs]
            recovered = "final({{string.Join(" + ", Enumerable.Range(1, 16).Select(group => $"R{group}"))}})"
            """;

        // At the peer's tolerance Sweep is far more accurate than it, so the tolerance that comes nearest to its error is timed too.
        string[] tolerances = ["1e-8", "1e-7"];
        var times = Bench.Medians(
            [() => PeerTime(bench, peer, "grid", "128"), .. tolerances.Select(rtol => (Func<double>)(() => bench.Microseconds(Study(Side, rtol), Side * Side)))]);
        Bench.Show("Boost.odeint dopri5 at 1e-8", times[0], "µs");
        foreach (var (rtol, time) in tolerances.Zip(times.Skip(1)))
        {
            Bench.Show($"Sweep at {rtol}", time, "µs");
            Bench.Show("Sweep is faster by", times[0] / time);
            CompareErrors(bench, Study(24, rtol), peer, "recovered", 24);
        }

        double Seconds(string study) => bench.RunStudy(study, ["--no-report"]).WallSeconds;
        var runs = Bench.Medians(() => Seconds(Study(2)), () => Seconds(EtaZetaGrid(2) + "[outputs]\nsame = \"eta\""));
        Bench.Show("a whole run of four scenarios", runs[0], "s");
        Bench.Show("a whole run with nothing to integrate", runs[1], "s");
        Bench.Show("so reading, checking and compiling the model take", runs[0] - runs[1], "s");
    }

    public static void Python(Bench bench)
    {
        foreach (var (mode, name) in new[] { ("solve_ivp", "SciPy solve_ivp, 1e-8"), ("odeint", "SciPy odeint, 1e-8"), ("numba", "Numba, RK4") })
        {
            Bench.Show(name, Bench.Median(() => Bench.Numbers(bench.RunPython("seihcrd.py", mode))[0]), "µs");
        }
    }

    public static void FirstExample(Bench bench)
    {
        var peer = Compile(bench, "seihcrd");
        var study = File.ReadAllText(Repository.Example("eta-zeta.toml")).Replace("\"data/", $"\"{Repository.Example("data")}/");
        var times = Bench.Medians(() => bench.RunStudy(study, ["--workers", "2"]).WallSeconds, () => PeerTime(bench, peer, "grid", "501") * 501 * 501 / 2e6);
        Bench.Show("sweep run examples/eta-zeta.toml, wall time", times[0], "s");
        Bench.Show("Boost.odeint's bare integrations, CPU time over two cores", times[1], "s");
        Bench.Show("Sweep's time against Boost's", times[0] / times[1]);
    }

    public static string EtaZetaGrid(int side) => $$"""
        model = "seihcrd"
        until = 365
        [grid]
        eta = { from = 0, to = 1, points = {{side}} }
        zeta = { from = 0, to = 1, points = {{side}} }

        """;

    /// <summary>The errors of the study's last output, against the peer at a far tighter tolerance.</summary>
    private static void CompareErrors(Bench bench, string study, string peer, string mode, int side)
    {
        double[] Peer(string tolerance) => Bench.Numbers(bench.Run(peer, [mode, $"{side}", tolerance]).Output);
        var truth = Peer("1e-13");
        double WorstError(IEnumerable<double> values) => values.Zip(truth, (value, exact) => Math.Abs((value / exact) - 1)).Max();

        bench.RunStudy(study, ["--no-report"]);
        var ours = WorstError(File.ReadLines(Path.Combine(bench.RunFolder, "results.csv")).Skip(1)
            .Select(row => double.Parse(row.Split(',')[^2], CultureInfo.InvariantCulture)));
        var theirs = WorstError(Peer("1e-8"));
        Bench.Show($"Sweep's worst relative error in {mode}", ours, "");
        Bench.Show($"Boost.odeint's worst relative error in {mode}", theirs, "");
        Bench.Show("Sweep's error against Boost's", ours / theirs);
    }

    private static string Compile(Bench bench, string name, string flag = "-mprefer-vector-width=512")
    {
        var program = bench.Scratch.PathOf(name + flag);
        if (!File.Exists(program))
        {
            bench.Run("g++", ["-O3", "-march=native", flag, "-ffp-contract=fast", Bench.Peer(name + ".cpp"), "-o", program]);
        }

        return program;
    }

    private static double PeerTime(Bench bench, string peer, params string[] arguments) => Bench.Numbers(bench.Run(peer, arguments).Output)[0];
}
