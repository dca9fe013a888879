using System.Diagnostics;
using Microsoft.Win32.SafeHandles;
using Sweep.Studies;
using Sweep.Studies.Formats;
using Sweep.Studies.Runs;

namespace Sweep.Cli.Tests.Runs;

/// <summary>Runs on disks and processors that lack something.</summary>
public sealed class FaultyDiskTests : IDisposable
{
    private static readonly (string, string) NoLocks = ("DOTNET_SYSTEM_IO_DISABLEFILELOCKING", "1");

    private readonly ScratchFolder scratch = new();

    private string Out => scratch.PathOf("out");

    private string[] Small => CommandFor(SampleStudies.Small);

    public void Dispose() => scratch.Dispose();

    [LinuxFact]
    public void A_sync_that_the_system_refuses_is_an_error()
    {
        using var closed = new SafeFileHandle(1 << 30, ownsHandle: false);

        Assert.Contains(
            "rows did not reach the disk", Assert.Throws<IOException>(() => Disk.Sync(closed, "rows")).Message);
    }

    [StraceFact]
    public void A_full_quota_that_only_fsync_reports_stops_the_run()
    {
        var rows = Path.Combine(Out, ".unfinished", "results.csv");
        string[] fault = ["-e", "trace=fsync", "-e", "inject=fsync:error=EDQUOT", "-P", rows];
        var stopped = Launch(["strace", "-f", "--seccomp-bpf", "-o", scratch.PathOf("trace"), .. fault], Small);

        Assert.Matches(
            "(?s)results.csv did not reach the disk: Disk quota exceeded.*same command continues",
            stopped.Expect(1).Error);
        Assert.Empty(SampleStudies.ResultsIn(Out));
        Assert.Contains("Ran 10", InProcess.Run(Small).Expect(0).Out);
    }

    [StraceFact]
    public void The_folder_is_synced_before_and_after_the_summary_is_moved_up()
    {
        var trace = scratch.PathOf("trace");
        Launch(
            ["strace", "-f", "--seccomp-bpf", "-y", "-o", trace, "-e", "trace=fsync,link,rename,linkat,renameat"],
            Small).Expect(0);

        Assert.Matches(
            @"(?s)/out/contours\.csv"".*fsync\(\d+<[^>]*/out>.*/out/summary\.json"".*fsync\(\d+<[^>]*/out>",
            File.ReadAllText(trace));
    }

    [LinuxFact]
    public void A_limit_on_the_size_of_files_is_named_and_loses_nothing()
    {
        // The runtime's own code would otherwise be mapped through a file, which the limit covers too.
        string[] limited = ["sh", "-c", "trap '' XFSZ; ulimit -f 64; DOTNET_EnableWriteXorExecute=0 exec \"$@\"", "sh"];
        var command = CommandFor(SampleStudies.Small.Replace("points = 5", "points = 5000"));

        Assert.Contains("results.csv has reached the limit on a file's size", Launch(limited, command).Expect(1).Error);
        Assert.Contains("Ran 10,000", InProcess.Run(command).Expect(0).Out);
    }

    [LinuxFact]
    public void Without_locks_a_run_says_so_keeps_others_out_and_does_not_outlive_its_process()
    {
        var endless = CommandFor(SampleStudies.Small.Replace("points = 5", "points = 1000000000"), "endless");
        using var first = new SweepProcess([.. endless, "--workers", "1", "--format", "none"], "", NoLocks);
        first.WaitFor("has no file locks");
        first.Signal("STOP");

        Assert.Contains(
            "is in use by another run", SweepProcess.Run([.. Small, "--overwrite"], "", NoLocks).Expect(1).Error);
        Assert.Contains("is in use by another run", InProcess.Run([.. Small, "--overwrite"]).Expect(1).Error);

        first.Kill();
        InProcess.Run([.. Small, "--overwrite"]).Expect(0);
        Assert.Empty(Directory.GetFiles(Out, ".lock*"));
    }

    [LinuxFact]
    public void A_run_without_locks_respects_one_that_has_them()
    {
        using var held = FolderLock.Take(Directory.CreateDirectory(Out).FullName);

        Assert.Contains("is in use by another run", SweepProcess.Run(Small, "", NoLocks).Expect(1).Error);
        Assert.Throws<RunException>(() => FolderLock.Take(Out));
    }

    [Fact]
    public void A_claim_from_another_machine_stands_until_the_user_deletes_it()
    {
        Directory.CreateDirectory(Out);
        var claim = scratch.Write(Path.Combine("out", ".lock@elsewhere@1@1@a"), "");

        Assert.Contains($"If that run has ended, delete '{claim}'", InProcess.Run(Small).Expect(1).Error);
        File.Delete(claim);
        InProcess.Run(Small).Expect(0);
    }

    [LinuxFact]
    public void Draws_and_log_axes_do_not_depend_on_the_functions_that_the_C_library_picks()
    {
        var command = CommandFor("""
            model = "seihcrd"
            grid.eta = { from = 0.013, to = 0.97, points = 3, scale = "log" }
            sampling.draws = 5000
            outputs.sum = "beta0 + beta1"
            [uncertain]
            beta0 = "gamma(30, 0.005)"
            beta1 = "beta(9, 91)"
            omega = "lognormal(0.064, 0.2)"
            zeta = "normal(0.5, 0.3)"
            """);
        InProcess.Run(command).Expect(0);
        var expected = SampleStudies.ResultsIn(Out);

        SweepProcess.Run(
            [.. command, "--overwrite"],
            "",
            ("GLIBC_TUNABLES", "glibc.cpu.hwcaps=-AVX2,-FMA,-FMA4,-AVX512F")).Expect(0);
        SampleStudies.AssertSameResults(expected, Out);
    }

    private static CliResult Launch(string[] launcher, string[] arguments)
    {
        var start = new ProcessStartInfo(launcher[0], [.. launcher[1..], "dotnet", SweepProcess.Assembly, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start);
        var output = process.StandardOutput.ReadToEndAsync();
        var error = process.StandardError.ReadToEnd();
        process.WaitForExit();
        return new CliResult(process.ExitCode, output.Result, error);
    }

    private string[] CommandFor(string study, string name = "study") =>
        ["run", scratch.Write(name + ".toml", study), "--out", Out, "--no-report"];

    private sealed class StraceFactAttribute : FactAttribute
    {
        public StraceFactAttribute() => Skip = File.Exists("/usr/bin/strace") ? null : "Needs strace.";
    }
}
