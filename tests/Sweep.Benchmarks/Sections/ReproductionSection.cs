namespace Sweep.Benchmarks.Sections;

/// <summary>R0 alone, against NumPy's batched <c>eigvals(F @ inv(V))</c>.</summary>
internal static class ReproductionSection
{
    public static void Run(Bench bench)
    {
        const int Side = 15_000;
        var study = IntegrationSections.EtaZetaGrid(Side) + "[outputs]\nR0 = \"R0\"\n";
        var times = Bench.Medians(() => bench.Microseconds(study, Side * Side), () => Bench.Numbers(bench.RunPython("seihcrd.py", "r0"))[0]);
        Bench.Show("Sweep", 1000 * times[0], "ns");
        Bench.Show("batched NumPy", 1000 * times[1], "ns");
        Bench.Show("Sweep is faster by", times[1] / times[0]);
    }
}
