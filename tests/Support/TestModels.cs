using System.Text;

namespace Sweep.Tests.Support;

/// <summary>Model texts that several test projects use.</summary>
internal static class TestModels
{
    /// <summary>An SEIR model with births, deaths and a dense contact matrix. Sixteen groups make 64 states.</summary>
    public static string AgeStructured(int groups = 16)
    {
        var text = new StringBuilder(
            "# SEIR by age, with contacts that fall off with the difference in age. Time in days.\n");
        void Line(FormattableString line) => text.Append(FormattableString.Invariant(line)).Append('\n');

        var ages = Enumerable.Range(1, groups).ToArray();
        foreach (var i in ages)
        {
            var contacts = string.Join(
                " + ", ages.Select(j => FormattableString.Invariant($"{Contact(i, j):R}*I{j}/N{j}")));
            Line($"N{i} = {GroupSize(i)}");
            Line($"force{i} = beta*({contacts})");
            Line($"dS{i}/dt = mu*N{i} - force{i}*S{i} - mu*S{i}");
            Line($"dE{i}/dt = force{i}*S{i} - (sigma + mu)*E{i}");
            Line($"dI{i}/dt = sigma*E{i} - (gamma + mu)*I{i}");
            Line($"dR{i}/dt = gamma*I{i} - mu*R{i}");
            Line($"new E{i} = force{i}*S{i}");
            Line($"S{i}(0) = N{i} - 10");
            Line($"I{i}(0) = 10");
        }

        Line($"infected {string.Join(", ", ages.Select(i => $"E{i}, I{i}"))}");
        Line($"beta = 0.05\nsigma = 0.25\ngamma = 0.14\nmu = 4e-5");
        return text.ToString();
    }

    /// <summary>The daily contacts of a person in group i with group j, both counted from 1.</summary>
    public static double Contact(int i, int j) => 2.0 / (1 + Math.Abs(i - j) + (0.1 * j));

    public static double GroupSize(int i) => 1e6 + (5e4 * i);
}
