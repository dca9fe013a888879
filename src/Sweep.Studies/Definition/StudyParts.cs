using System.Security.Cryptography;
using Sweep.Analysis.Trajectories;
using Sweep.Numerics.Sampling;

namespace Sweep.Studies.Definition;

/// <summary>An input that is drawn, from a distribution truncated to its range or else from a table.</summary>
internal sealed record UncertainInput(string Name, Distribution? Distribution)
{
    /// <summary>Its column of the table, whose rows it shares with the other inputs from there.</summary>
    public double[] Rows { get; init; } = [];

    public string File { get; init; } = "";

    /// <summary>The distribution or the table, in words that follow "drawn from".</summary>
    public string Source => Distribution?.ToString() ?? "the rows of " + File;
}

/// <summary>How draws are made. <paramref name="Indices"/> asks for Sobol indices, in a study without axes.</summary>
internal sealed record SamplingPlan(long Draws, SamplingMethod Method, long Seed, bool Indices);

/// <summary>
/// The formulas of <c>[bands]</c> as they were written, and bound at every multiple of <c>every</c> and at the end
/// time.
/// </summary>
internal sealed record Bands(IReadOnlyList<string> Labels, SeriesRequest Series);

/// <summary>A file that a study was read from.</summary>
/// <param name="Role"><c>study</c>, <c>model</c>, the section that names it, or <see cref="RoleOfTable"/>.</param>
/// <param name="Name">The path by which messages refer to it.</param>
/// <param name="Content">Its bytes.</param>
internal sealed record StudyFile(string Role, string Name, byte[] Content)
{
    public const string StudyRole = "study", ModelRole = "model";
    public const string ScenariosRole = "scenarios", DataRole = "data", SamplingRole = "sampling";

    /// <summary>The role of a table that the model reads from this path.</summary>
    public static string RoleOfTable(string path) => "table:" + path;

    public string Sha256 => Convert.ToHexStringLower(SHA256.HashData(Content));
}
