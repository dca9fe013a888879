using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Sweep.Analysis;
using Sweep.Fitting;
using Sweep.Fitting.Posteriors;
using Sweep.Models;
using Sweep.Numerics.Sampling;

namespace Sweep.Benchmarks.Sections;

/// <summary>
/// Fits beside SciPy and emcee, whose likelihood Numba compiles. The studies are a made-up outbreak in a school and
/// the Indonesia example, or else every fit in the folder that <c>SWEEP_BENCH_FITS</c> names.
/// </summary>
internal static partial class FitSections
{
    private const int Starts = 8000;
    private const int PeerStarts = 200;
    private const int Draws = 100_000;

    private const string SchoolModel = """
        S -> I: beta*S*I/N
        I -> R: gamma*I
        infected I
        beta = 1.7
        gamma = 0.5
        N = 800
        S(0) = N - I(0)
        I(0) = 1
        """;

    private const string SchoolStudy = """
        model = "school.model"
        data = { file = "school.csv", time = "day" }
        observe.in_bed = "negbin(I, 1/dispersion)"
        outputs.R0 = "R0"
        [fit]
        beta = { from = 0.1, to = 10, scale = "log", prior = "normal(2, 1)" }
        gamma = { from = 0.01, to = 5, scale = "log", prior = "normal(0.5, 0.5)" }
        dispersion = { from = 1e-4, to = 10, scale = "log", prior = "gamma(1, 0.2)" }
        """;

    /// <summary>A start has converged if it ends within 0.01 of the best log-likelihood.</summary>
    public static void Search(Bench bench)
    {
        foreach (var path in Studies(bench))
        {
            var (study, peer) = Prepare(bench, path, $"[search]\nstarts = {Starts}");
            var seconds = Bench.Median(() => Run(bench, study));
            var fit = JsonNode.Parse(File.ReadAllText(Path.Combine(bench.RunFolder, "fit.json")));
            var ours = 1e3 * seconds / (double)fit["starts_at_best"];
            var found = Bench.Numbers(bench.RunPython("fit.py", peer, "starts", $"{PeerStarts}"));
            var theirs = 1e3 * found[0] / found[2];
            var name = Path.GetFileNameWithoutExtension(path);
            Bench.Show($"{name}: Sweep, for each converged start", ours, "ms");
            Bench.Show("  SciPy's L-BFGS-B with Numba", theirs, "ms");
            Bench.Show("  Sweep's starts that converge", 100 * (double)fit["starts_at_best"] / Starts, "%");
            Bench.Show("  SciPy's", 100 * found[2] / PeerStarts, "%");
            Bench.Show("  their best log-likelihoods differ by", Math.Abs(found[1] - (double)fit["loglik"]), "");
            Bench.Show("  Sweep is faster by", theirs / ours);
        }
    }

    /// <summary>Sweep's time is that of the whole fit. The peer counts the effective samples of both.</summary>
    public static void Posterior(Bench bench)
    {
        foreach (var path in Studies(bench))
        {
            var (study, peer) = Prepare(bench, path, $"[posterior]\ndraws = {Draws}");
            var seconds = Bench.Median(() => Run(bench, study));

            // The rows go through every chain of every population before the next step of any.
            var draws = Path.Combine(bench.RunFolder, "posterior.csv");
            var chains = Population.Count * Population.Chains;
            var found = Bench.Numbers(bench.RunPython("fit.py", peer, "emcee", draws, $"{chains}"));
            var ours = 1e6 * seconds / found[2];
            var theirs = 1e6 * found[0] / found[1];
            Bench.Show($"{Path.GetFileNameWithoutExtension(path)}: Sweep, for each effective sample", ours, "µs");
            Bench.Show("  emcee with Numba", theirs, "µs");
            Bench.Show("  effective samples in Sweep's 100,000 draws", found[2], "");
            Bench.Show("  their means differ by", found[3], "posterior standard deviations");
            Bench.Show("  Sweep is faster by", theirs / ours);
        }
    }

    private static IEnumerable<string> Studies(Bench bench) =>
        Environment.GetEnvironmentVariable("SWEEP_BENCH_FITS") is { Length: > 0 } folder
            ? Directory.GetFiles(Path.GetFullPath(folder), "*.toml").Order(StringComparer.Ordinal)
            : [School(bench), Path.Combine(Repository.Root, "examples", "indonesia-fit.toml")];

    /// <summary>Two weeks of daily counts, scattered about the model with negative binomial noise.</summary>
    private static string School(Bench bench)
    {
        const int Days = 14;
        const double Size = 12;
        var model = Model.Parse(SchoolModel);
        var random = new RandomStream(1);
        double Count(int day) => random.Poisson(Simulation.Run(model, day)["I"][^1] * random.Gamma(Size) / Size);
        var rows = Enumerable.Range(1, Days).Select(day => $"{day},{Count(day)}\n");
        bench.Scratch.Write("school.csv", "day,in_bed\n" + string.Concat(rows));
        bench.Scratch.Write("school.model", SchoolModel);
        return bench.Scratch.Write("school.toml", SchoolStudy);
    }

    /// <summary>Writes a study with a section in place of its search and posterior, and the peer's module.</summary>
    private static (string Study, string Peer) Prepare(Bench bench, string path, string section)
    {
        string FromAnywhere(Match named)
        {
            var file = Path.Combine(Path.GetDirectoryName(path), named.Value);
            return File.Exists(file) ? file : named.Value;
        }

        var text = FileNames().Replace(EffortSections().Replace(File.ReadAllText(path), ""), FromAnywhere);
        var study = bench.Scratch.Write("fit.toml", $"{text}\n{section}\n");
        return (study, bench.Scratch.Write("study.py", NumbaStudy.Of(Fit.Load(study).Definition)));
    }

    private static double Run(Bench bench, string study) =>
        bench.Run(bench.Tool, ["fit", study, "--out", bench.RunFolder, "--overwrite", "--no-report"]).CpuSeconds;

    [GeneratedRegex(@"^\[(search|posterior)\][^\[]*", RegexOptions.Multiline)]
    private static partial Regex EffortSections();

    [GeneratedRegex("(?<=\\b(model|file) *= *\")[^\"]+")]
    private static partial Regex FileNames();
}
