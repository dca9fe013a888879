using System.Globalization;

namespace Sweep.Explorer.Tests;

internal static class Samples
{
    /// <summary>R0 = beta (1 - cover) N / (1000 gamma), but for the ten who are infected at first.</summary>
    public const string Sir = """
        # A closed epidemic.
        S -> I: beta*(1 - cover)*S*I/1000
        I -> R: gamma*I
        infected I
        dfe S = S(0) + I(0)
        beta = 0.5             # transmission
        cover = 0 in [0, 1]
        gamma = 0.2
        N = 1000
        S(0) = N - I(0)
        I(0) = 10
        """;

    /// <summary>A column of a result file, with NaN for an empty cell. No cell may hold a comma.</summary>
    public static double[] Column(string file, string name)
    {
        var rows = File.ReadLines(file).Select(line => line.Split(',')).ToList();
        var column = Array.IndexOf(rows[0], name);
        return [.. rows.Skip(1).Select(row => row[column] == "" ? double.NaN : Number(row[column]))];
    }

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
