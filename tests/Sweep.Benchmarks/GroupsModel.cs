using System.Globalization;

namespace Sweep.Benchmarks;

/// <summary>An SEIRS model in many groups with a full contact matrix. It has four states for each group.</summary>
internal static class GroupsModel
{
    /// <summary>Writes the model and its table, and returns the first lines of a study of it over a year.</summary>
    public static string Write(ScratchFolder scratch, int groups)
    {
        var labels = Enumerable.Range(0, groups);
        var rows = labels.Select(i => string.Join(',', labels.Select(j => Contacts(i, j, groups))) + "\n");
        scratch.Write($"contacts-{groups}.csv", string.Concat(rows));
        scratch.Write(
            $"groups-{groups}.model",
            $"""
            index i, j = 1..{groups}
            S[i] -> E[i]: q*S[i]*sum(j, C[i, j]*I[j])
            E[i] -> I[i]: sigma*E[i]
            I[i] -> R[i]: gamma*I[i]
            R[i] -> S[i]: omega*R[i]
            infected E, I
            C[i, j] = table("contacts-{groups}.csv")
            q = 0.035
            sigma = 0.25
            gamma = 0.2
            omega = 0.003
            S[i](0) = 1 - 1e-5
            I[i](0) = 1e-5
            """);
        return $"model = \"groups-{groups}.model\"\nuntil = 365\n";
    }

    private static string Contacts(int i, int j, int groups)
    {
        var contacts = 1 + (3 * Math.Exp(-Math.Abs(i - j) / 3.0)) + (0.1 * (((7 * i) + (3 * j)) % 5));
        return (contacts * 8 / groups).ToString("R", CultureInfo.InvariantCulture);
    }
}
