using System.Runtime.Intrinsics.X86;

namespace Sweep.Benchmarks.Sections;

/// <summary>Trajectories, against hand-vectorised C++, Boost.odeint, SciPy and Numba.</summary>
internal static class IntegrationSections
{
    private const string BedsAndDeaths = "[outputs]\nbeds = \"peak(H)\"\ndeaths = \"final(D)\"\n";
    private const string WidestVectors = "-mprefer-vector-width=512";

    // A step of RK4 on the six states that the outputs need takes at least this many multiplications: 18 in each of the
    // four evaluations, one for each of five states in three trial points, and two for each of six in the new state.
    private const int MultiplicationsInStep = (4 * 18) + (3 * 5) + (2 * 6);
    private const int Rk4Steps = 3650;

    public static void Rk4(Bench bench)
    {
        if (Avx512F.IsSupported)
        {
            Rk4(bench, "AVX-512", lanes: 8, WidestVectors);
        }

        Rk4(bench, "AVX2", lanes: 4, "-mno-avx512f");
    }

    public static void Adaptive(Bench bench)
    {
        const int Side = 2200;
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
            var times = Bench.Medians(
                () => bench.Microseconds(study + BedsAndDeaths, Side * Side), () => PeerTime(bench, peer, name, "200"));
            Bench.Show($"Sweep, {name}", times[0], "µs");
            Bench.Show($"Boost.odeint dopri5, {name}", times[1], "µs");
            Bench.Show("Sweep is faster by", times[1] / times[0]);
        }

        CompareErrors(bench, EtaZetaGrid(64) + BedsAndDeaths, peer, "deaths", 64);
    }

    public static void Groups(Bench bench)
    {
        (int Groups, int Side, int PeerSide)[] sizes = [(16, 200, 24), (64, 110, 24), (256, 48, 8)];
        foreach (var (groups, side, peerSide) in sizes)
        {
            var peer = Compile(bench, "groups", $"-DGROUPS={groups}");
            var model = GroupsModel.Write(bench.Scratch, groups);
            string Study(int points) => model + $$"""
                [grid]
                q = { from = 0.02, to = 0.05, points = {{points}} }
                gamma = { from = 0.15, to = 0.25, points = {{points}} }
                [outputs]
                recovered = "final(R[1])"
                """;

            var times = Bench.Medians(
                () => bench.Microseconds(Study(side), side * side), () => PeerTime(bench, peer, "grid", $"{peerSide}"));
            Bench.Show($"Sweep, {4 * groups} states", times[0], "µs");
            Bench.Show($"Boost.odeint dopri5, {4 * groups} states", times[1], "µs");
            Bench.Show("Sweep is faster by", times[1] / times[0]);
            CompareErrors(bench, Study(peerSide / 2), peer, "recovered", peerSide / 2);
        }
    }

    public static void Python(Bench bench)
    {
        (string Mode, string Name)[] peers =
            [("solve_ivp", "SciPy solve_ivp, 1e-8"), ("odeint", "SciPy odeint, 1e-8"), ("numba", "Numba, RK4")];
        foreach (var (mode, name) in peers)
        {
            Bench.Show(name, Bench.Median(() => Bench.Numbers(bench.RunPython("seihcrd.py", mode))[0]), "µs");
        }
    }

    public static void FirstExample(Bench bench)
    {
        var peer = Compile(bench, "seihcrd");
        var study = File.ReadAllText(Repository.Example("eta-zeta.toml"))
            .Replace("\"data/", $"\"{Repository.Example("data")}/");
        var times = Bench.Medians(
            () => bench.RunStudy(study, ["--workers", "2"]).WallSeconds,
            () => PeerTime(bench, peer, "grid", "501") * 501 * 501 / 2e6);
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

    private static void Rk4(Bench bench, string name, int lanes, string flag)
    {
        const int Side = 800;
        var study = EtaZetaGrid(Side) + "[solver]\nmethod = \"rk4\"\nstep = 0.1\n" + BedsAndDeaths;
        var peer = Compile(bench, "seihcrd", flag);
        var peak = Compile(bench, "peak", flag);
        var times = Bench.Medians(
            () => bench.Microseconds(study, Side * Side, ("DOTNET_EnableAVX512", lanes == 8 ? "1" : "0")),
            () => PeerTime(bench, peer, "rk4", "320"),
            () => PeerTime(bench, peak));
        var least = times[2] * MultiplicationsInStep * Rk4Steps / lanes;
        Bench.Show($"Sweep, {name}", times[0], "µs");
        Bench.Show($"hand-vectorised C++, {name}", times[1], "µs");
        Bench.Show("Sweep's time against that of C++", times[0] / times[1]);
        Bench.Show("the core's peak: one vector multiply-add every", 1000 * times[2], "ns");
        Bench.Show($"a scenario at that rate, with {MultiplicationsInStep} of them in a step", least, "µs");
        Bench.Show("the share of the peak that Sweep's whole process reaches", 100 * least / times[0], "%");
    }

    /// <summary>The errors of the study's last output, against the peer at a far tighter tolerance.</summary>
    private static void CompareErrors(Bench bench, string study, string peer, string mode, int side)
    {
        double[] Peer(string tolerance) => Bench.Numbers(bench.Run(peer, [mode, $"{side}", tolerance]).Output);
        var truth = Peer("1e-13");
        var ours = Answers.Difference(Answers.Of(bench, study), truth);
        var theirs = Answers.Difference(Peer("1e-8"), truth);
        Bench.Show($"Sweep's worst relative error in {mode}", ours, "");
        Bench.Show($"Boost.odeint's worst relative error in {mode}", theirs, "");
        Bench.Show("Sweep's error against Boost's", ours / theirs);
    }

    private static string Compile(Bench bench, string name, string flag = WidestVectors)
    {
        var program = bench.Scratch.PathOf(name + flag);
        if (!File.Exists(program))
        {
            string[] options = ["-O3", "-march=native", "-ffp-contract=fast", WidestVectors, flag];
            bench.Run("g++", [.. options, Bench.Peer(name + ".cpp"), "-o", program]);
        }

        return program;
    }

    private static double PeerTime(Bench bench, string peer, params string[] arguments) =>
        Bench.Numbers(bench.Run(peer, arguments).Output)[0];
}
