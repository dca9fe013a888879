using System.Text;
using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;
using Sweep.Fitting.Jobs;
using Sweep.Fitting.Solvers;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Studies.Definition;
using Sweep.Studies.Jobs;

namespace Sweep.Fitting;

/// <summary>A checked fit: a model, the inputs to estimate, and the data or the goal that decide them.</summary>
public sealed class Fit
{
    private Fit(StudyDocument document) => Definition = FitReader.Read(document);

    /// <summary>The model that it fits.</summary>
    public Model Model => Definition.Model;

    internal FitDefinition Definition { get; }

    /// <summary>Reads a fit's file, with the model and the data that it names.</summary>
    /// <param name="path">The file's path. The paths within it start from its folder.</param>
    /// <param name="set">
    /// Values of inputs that are not fitted, which replace those of the model and of <c>[set]</c>.
    /// </param>
    /// <exception cref="InputException">A file is missing or not valid, or a value is not allowed.</exception>
    public static Fit Load(string path, IReadOnlyDictionary<string, double>? set = null) =>
        new(StudyDocument.Open(StudyFolder.Open(path), FitReader.Keys, set));

    /// <summary>Reads a fit from its text.</summary>
    /// <param name="text">The fit, in TOML.</param>
    /// <param name="name">The name that the fit and its error messages go by.</param>
    /// <param name="folder">The folder that its paths start from; by default the current one.</param>
    /// <exception cref="InputException">The fit, or a file that it names, is not valid.</exception>
    public static Fit Parse(string text, string name = "fit", string folder = "")
    {
        var file = new StudyFile(StudyFile.StudyRole, name + ".toml", Encoding.UTF8.GetBytes(text));
        return new(StudyDocument.Open(new StudyFolder(file, folder), FitReader.Keys, set: null));
    }

    /// <summary>Fits on the calling thread, and writes no file. The numbers are those of <c>sweep fit</c>.</summary>
    /// <exception cref="InputException">
    /// The data are impossible, or the model fails, at every point that was tried.
    /// </exception>
    public FitResult Solve(CancellationToken cancellation = default)
    {
        using var engine = new SerialEngine();
        return Solve(new Rounds(new CompiledFit(Definition, Lanes.Default), engine, cancellation), cancellation);
    }

    /// <summary>Reads a fit's file with the values of <c>--set</c>, each <c>name=value</c>.</summary>
    internal static Fit Load(string path, IEnumerable<string> assignments) =>
        new(StudyDocument.Open(StudyFolder.Open(path), FitReader.Keys, inputs => inputs.ParseSettings(assignments)));

    internal static FitResult Solve(Rounds rounds, CancellationToken cancellation)
    {
        var solution = rounds.Compiled.Fit.Goal is null
            ? new LikelihoodSolver(rounds, cancellation).Solve()
            : GoalSolver.Solve(rounds, cancellation);
        return new FitResult(rounds.Compiled, solution, cancellation);
    }
}
