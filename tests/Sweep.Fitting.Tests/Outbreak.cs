using System.Globalization;
using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;
using Sweep.Models;

namespace Sweep.Fitting.Tests;

/// <summary>Makes fits from texts.</summary>
internal static class Outbreak
{
    /// <summary>A model whose one state is a + bt, so that its fits are regressions with closed forms.</summary>
    public const string Line = "dX/dt = b\na = 1\nb = 1 in [-inf, inf]\nX(0) = a";

    public const string Sir = """
        dS/dt = -beta*S*I/N
        dI/dt = beta*S*I/N - gamma*I
        dC/dt = beta*S*I/N
        infected I
        new I = beta*S*I/N
        beta = 0.5
        gamma = 0.2
        N = 10000
        S(0) = N - I(0)
        I(0) = 5
        """;

    /// <summary>A table with the columns t and y, at the times 1, 2 and so on.</summary>
    public static string Table(params IEnumerable<double> values) => "t,y\n" + string.Concat(
        values.Select((value, i) => string.Create(CultureInfo.InvariantCulture, $"{i + 1},{value}\n")));

    public static Fit Of(string model, string table, string keys)
    {
        using var folder = new ScratchFolder();
        folder.Write("m.model", model);
        folder.Write("cases.csv", table ?? "");
        var data = table is null ? "" : "data = { file = 'cases.csv', time = 't' }";
        return Fit.Parse($"model = 'm.model'\n{data}\n{keys}", "f", folder.Root);
    }

    public static double LogLikelihood(FitDefinition fit, params double[] values)
    {
        var costs = new double[1];
        new FitEvaluator(new CompiledFit(fit, Kernels.Lanes.Default), default).Likelihood.Costs(values, costs);
        return -costs[0];
    }

    public static void AssertRefused(Func<object> read, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(read).Message, StringComparison.Ordinal);

    public static void AssertNote(this FitResult result, string text) =>
        Assert.True(
            result.Notes.Any(note => note.Contains(text, StringComparison.Ordinal)), string.Join('\n', result.Notes));
}
