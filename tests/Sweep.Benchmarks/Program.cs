using Sweep.Benchmarks;
using Sweep.Benchmarks.Sections;

(string Name, Action<Bench> Run)[] sections =
[
    ("rk4", IntegrationSections.Rk4),
    ("adaptive", IntegrationSections.Adaptive),
    ("groups", IntegrationSections.Groups),
    ("ready", ReadySection.Run),
    ("python", IntegrationSections.Python),
    ("r0", ReproductionSection.Run),
    ("r0-groups", ReproductionSection.Groups),
    ("thresholds", EquilibriumSections.Thresholds),
    ("endemic", EquilibriumSections.Endemic),
    ("periodic", PeriodicSection.Run),
    ("r0c", BifurcationSection.Run),
    ("branches", EquilibriumSections.OtherBranches),
    ("bands", BandSection.Run),
    ("fit", FitSections.Search),
    ("posterior", FitSections.Posterior),
    ("start-up", StartUpSection.Run),
    ("workers", WorkerSections.TwoWorkers),
    ("nodes", WorkerSections.TwoNodes),
    ("leases", LeaseSection.Run),
    ("parquet", ParquetSection.Run),
    ("memory", ScaleSections.Memory),
    ("size", ScaleSections.Size),
    ("sampled", ScaleSections.Sampled),
    ("eta-zeta", IntegrationSections.FirstExample),
    ("explore", ExplorerSection.Run),
];

var names = Array.ConvertAll(sections, section => section.Name);
if (args is not [var tool, var release, .. var wanted] || wanted.Except(names).Any())
{
    Console.Error.WriteLine($"usage: scripts/bench [{string.Join("] [", names)}]");
    return 2;
}

using var scratch = new ScratchFolder();
var bench = new Bench(tool, release, scratch);
foreach (var (name, run) in sections.Where(section => wanted.Length == 0 || wanted.Contains(section.Name)))
{
    Console.WriteLine($"\n{name}");
    run(bench);
}

return 0;
