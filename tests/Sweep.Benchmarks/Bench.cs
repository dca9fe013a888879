using System.Diagnostics;
using System.Globalization;

namespace Sweep.Benchmarks;

/// <summary>What a whole process used, and what it printed.</summary>
internal sealed record Usage(double CpuSeconds, double WallSeconds, double PeakMegabytes, string Output);

/// <summary>Runs the installed tool and its peers as processes, and prints how they compare.</summary>
internal sealed class Bench(string tool, string release, ScratchFolder scratch)
{
    public const int Repeats = 3;

    public string Tool => tool;

    /// <summary>The same bench with version 1.0.0 as its tool, for comparing with it.</summary>
    public Bench Release => new(release, release, scratch);

    public ScratchFolder Scratch => scratch;

    /// <summary>The folder that <see cref="RunStudy"/> writes to.</summary>
    public string RunFolder => scratch.PathOf("run");

    public static string Peer(string name) =>
        Path.Combine(Repository.Root, "tests", "Sweep.Benchmarks", "Peers", name);

    public static double Median(Func<double> measure) => Medians(measure)[0];

    /// <summary>The measurements take turns, so that a slow spell of the machine falls on all of them.</summary>
    public static double[] Medians(params Func<double>[] measures)
    {
        var rounds = Enumerable.Range(0, Repeats)
            .Select(_ => Array.ConvertAll(measures, measure => measure()))
            .ToArray();
        return [.. measures.Select((_, i) => rounds.Select(round => round[i]).Order().ElementAt(Repeats / 2))];
    }

    public static void Show(string what, double value, string unit = "times") =>
        Console.WriteLine($"  {what,-62} {Figure(value),9} {unit}");

    /// <summary>Runs a study's text into an empty <see cref="RunFolder"/>.</summary>
    public Usage RunStudy(string study, string[] options, params (string Name, string Value)[] environment)
    {
        if (Directory.Exists(RunFolder))
        {
            Directory.Delete(RunFolder, recursive: true);
        }

        return Run(tool, ["run", scratch.Write("study.toml", study), "--out", RunFolder, .. options], environment);
    }

    /// <summary>Whole-process CPU for each scenario, start-up included, with no rows and no report.</summary>
    public double Microseconds(string study, double scenarios, params (string Name, string Value)[] environment) =>
        1e6 * RunStudy(study, ["--format", "none", "--no-report"], environment).CpuSeconds / scenarios;

    /// <summary>Runs a peer on Debian's Python with one thread, since idle BLAS threads would add CPU time.</summary>
    public string RunPython(string script, params string[] arguments)
    {
        string[] unset = ["-u", "OPENBLAS_CORETYPE", "-u", "OPENBLAS_L2_SIZE"];
        string[] command = [.. unset, "/usr/bin/python3", Peer(script), .. arguments];
        return Run("/usr/bin/env", command, ("OPENBLAS_NUM_THREADS", "1")).Output;
    }

    /// <summary>Runs a program in the scratch folder under GNU time. It must succeed.</summary>
    public Usage Run(string program, string[] arguments, params (string Name, string Value)[] environment)
    {
        var report = scratch.PathOf($"usage-{Guid.NewGuid():N}");
        var start = new ProcessStartInfo("/usr/bin/time", ["-o", report, "-f", "%U %S %e %M", program, .. arguments])
        {
            WorkingDirectory = scratch.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (var (name, value) in environment)
        {
            start.Environment[name] = value;
        }

        using var process = Process.Start(start);
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            var printed = errors.Result + output.Result;
            throw new InvalidOperationException($"{program} ended with {process.ExitCode}: {printed}");
        }

        var used = Numbers(File.ReadAllText(report));
        return new Usage(used[0] + used[1], used[2], used[3] / 1024, output.Result);
    }

    public static double[] Numbers(string text) => Array.ConvertAll(
        text.Split((char[])null, StringSplitOptions.RemoveEmptyEntries),
        word => double.Parse(word, CultureInfo.InvariantCulture));

    private static string Figure(double value) =>
        value.ToString(Math.Abs(value) >= 1000 ? "N0" : "G3", CultureInfo.InvariantCulture);
}
