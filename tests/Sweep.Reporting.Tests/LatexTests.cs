using System.Diagnostics;
using Sweep.Models;

namespace Sweep.Reporting.Tests;

public sealed class LatexTests
{
    private static readonly string Compiler = (Environment.GetEnvironmentVariable("PATH") ?? "")
        .Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, "pdflatex")).FirstOrDefault(File.Exists);

    [Fact]
    public void Flows_are_added_up_into_equations()
    {
        var text = LatexDocument.Of(
            Model.Parse("index i = a, b\nS[i] -> I[i]: beta0*S[i]/N\nI[i] -> : g - N\nbeta0 = 2e-3\ng = 1\nN = 1"));
        Assert.Contains(@"\frac{d S_{i}}{d t} &= - \frac{\beta_{0} \, S_{i}}{N}", text, StringComparison.Ordinal);
        Assert.Contains(@"&= \frac{\beta_{0} \, S_{i}}{N} - \left( g - N \right)", text, StringComparison.Ordinal);
        Assert.Contains(@"$\beta_{0}$ & $0.002$", text, StringComparison.Ordinal);
    }

    [Fact]
    public void R0_is_given_as_a_formula() => Assert.Contains(
        @"R_{0} &= \frac{\beta}{\gamma}",
        LatexDocument.Of(
            Model.Parse("I' = beta*(1 - I)*I - gamma*I\ninfected I\nnew I = beta*(1 - I)*I\nbeta = 2\ngamma = 1")),
        StringComparison.Ordinal);

    [Fact]
    public void A_comment_stays_text()
    {
        var text = LatexDocument.Of(Model.Parse("x' = -k*x\nk = 1 # \\input{a} 5% & β_1 界"));
        Assert.Contains(@"$\backslash$input$\{$a$\}$ 5\% \& $\beta$\_1 {[}U+754C{]}", text, StringComparison.Ordinal);
    }

    /// <summary>
    /// The documents' bodies are compiled as one, since starting the compiler takes most of the time.
    /// </summary>
    [LatexFact]
    public void Every_model_compiles_within_the_margins()
    {
        var letters = string.Concat(
            Enumerable.Range(0x20, 0x3E0).Where(code => code is < 0x7F or > 0xA0).Select(code => (char)code + " "));
        Model[] models =
        [
            .. Model.BuiltInNames.Concat(Directory.GetFiles(Repository.Example(""), "*.model")).Select(Model.Load),
            Model.Parse(TestModels.AgeStructured(12), "a_b & c"),
            Model.Parse(
                $"# {letters}\nΩ' = if(t < 1 and not Ω > 2, floor(Ω)^2, -abs(界_α^Alpha))\n界_α = -1e-7\nAlpha = 1"),
        ];
        var parts = models
            .Select(model => LatexDocument.Of(model).Split([@"\begin{document}", @"\end{document}"], default))
            .ToList();
        using var folder = new ScratchFolder();
        var bodies = string.Concat(parts.Select(part => part[1]));
        folder.Write("all.tex", $@"{parts[0][0]}\hfuzz=6pt\begin{{document}}{bodies}\end{{document}}");

        string[] arguments = ["-halt-on-error", "-interaction=nonstopmode", "all.tex"];
        using var process = Process.Start(new ProcessStartInfo(Compiler, arguments)
        {
            WorkingDirectory = folder.Root,
            RedirectStandardOutput = true,
        });
        var log = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        Assert.True(process.ExitCode == 0 && !log.Contains("Overfull", StringComparison.Ordinal), log);
    }

    private sealed class LatexFactAttribute : FactAttribute
    {
        public LatexFactAttribute() => Skip = Compiler is null ? "pdflatex is not installed." : null;
    }
}
