using System.Globalization;
using System.Text.RegularExpressions;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Generated;

/// <summary>
/// A model made from a seed: chains of stages, groups, strains, vaccines, clinics, vectors and reservoirs, in closed
/// and open populations. Each parameter knows its units, so that the same model can be written in others.
/// </summary>
internal sealed class GeneratedModel
{
    private readonly Random random;
    private readonly List<(string From, string To, string Rate, bool IsInfection)> flows = [];
    private readonly List<(string Name, double Value, bool IsRate, int People)> parameters = [];
    private readonly List<string> otherLines = [];

    public GeneratedModel(int seed)
    {
        random = new Random(seed);
        var shape = random.Next(10);
        var groups = shape < 2 ? random.Next(2, 4) : 1;
        var strains = shape is 2 or 3 ? 2 : 1;
        var demography = random.Next(5);
        IsClosed = demography < 2;
        var stages = groups * strains > 1 ? 2 : 4;
        var latent = random.Next(stages - 1 + (strains == 1 ? 1 : 0));
        var immune = random.Next(stages + 2);
        var isLiving = Chance(0.3);
        Parameter("N", Between(1, 1e6), people: 1);
        Rate("gamma", Between(0.02, 2));
        Rate("mu", Between(2e-6, 0.02));
        Rate("beta", ValueOf("gamma") * Between(0.3, 8));
        for (var group = 0; group < groups; group++)
        {
            AddGroup(
                group,
                groups,
                strains,
                latent,
                immune,
                demography,
                isLiving,
                hasVector: shape == 4,
                hasReservoir: shape == 5);
        }
    }

    /// <summary>Whether the hosts of each group keep their number.</summary>
    public bool IsClosed { get; }

    /// <summary>The hosts' states, group by group.</summary>
    public List<List<string>> Groups { get; } = [];

    public List<string> Infected { get; } = [];

    public Dictionary<string, double> Values => parameters.ToDictionary(p => p.Name, p => p.Value);

    public override string ToString() => string.Join('\n', Lines(1, 1));

    /// <summary>The same model in other units, with its lines shuffled and a prefix on every name.</summary>
    public Model Disguised(double time, double people, string prefix)
    {
        var lines = Lines(time, people).ToArray();
        random.Shuffle(lines);
        return Model.Parse(
            Regex.Replace(string.Join('\n', lines), @"\b(?!infected\b|new\b)[A-Za-z]\w*", name => prefix + name.Value));
    }

    private IEnumerable<string> Lines(double time, double people)
    {
        foreach (var state in flows.SelectMany(flow => new[] { flow.From, flow.To }).OfType<string>().Distinct())
        {
            yield return $"{state}' = 0"
                + string.Concat(
                    flows.Select(flow =>
                        flow.To == state ? $" + {flow.Rate}" : flow.From == state ? $" - {flow.Rate}" : ""));
            if (flows.Where(flow =>
                flow.IsInfection && flow.To == state).Select(flow => flow.Rate).ToList() is [_, ..] infections)
            {
                yield return $"new {state} = {string.Join(" + ", infections)}";
            }
        }

        yield return $"infected {string.Join(", ", Infected)}";
        var declarations = parameters.Select(p => string.Create(
            CultureInfo.InvariantCulture,
            $"{p.Name} = {p.Value * (p.IsRate ? time : 1) * Math.Pow(people, p.People):R}"));
        foreach (var line in otherLines.Concat(declarations))
        {
            yield return line;
        }
    }

    private void AddGroup(
        int g,
        int groups,
        int strains,
        int latent,
        int immune,
        int demography,
        bool isLiving,
        bool hasVector,
        bool hasReservoir)
    {
        var s = $"S{g}";
        List<string> hosts = [s];
        Groups.Add(hosts);
        List<(string State, string Share)> susceptible = [(s, "1")];
        if (Chance(0.35))
        {
            hosts.Add($"V{g}");
            Flow(s, $"V{g}", $"{Rate($"phi{g}", Between(1e-4, 0.5))}*{s}");
            Flow($"V{g}", s, $"{Rate($"theta{g}", Between(1e-5, 0.05))}*V{g}");
            susceptible.Add(($"V{g}", Parameter($"leak{g}", Between(0.02, 0.8))));
        }

        string[] recovered = [.. Enumerable.Range(0, immune).Select(k => $"R{g}_{k}"), s];
        hosts.AddRange(recovered[..^1]);
        Chain(recovered, Rate($"w{g}", Between(2e-5, 0.2)));
        if (immune > 0 && Chance(0.25))
        {
            susceptible.Add((recovered[^2], Parameter($"again{g}", Between(0.05, 3))));
        }

        for (var strain = 0; strain < strains; strain++)
        {
            var i = $"I{g}_{strain}";
            string[] course = [.. Enumerable.Range(0, latent).Select(k => $"E{g}_{strain}_{k}"), i];
            hosts.AddRange(course);
            Infected.AddRange(course);
            Chain(course, Rate($"k{g}_{strain}", Between(0.02, 20)));
            Flow(i, recovered[0], $"gamma*{Parameter($"quick{g}_{strain}", Between(0.5, 2))}*{i}");
            if (Chance(0.25))
            {
                Flow(
                    i,
                    recovered[0],
                    $"{Rate($"care{g}_{strain}", Between(0.02, 2))}*{i}/(1 + "
                        + $"{i}/{Size($"beds{g}_{strain}", Between(1e-5, 0.1))})");
            }

            if (!IsClosed && Chance(0.5))
            {
                Flow(i, null, $"{Rate($"fatal{g}_{strain}", Between(1e-4, 0.1))}*{i}");
            }

            var contacts = Enumerable.Range(0, groups).Select(h =>
                $"{Parameter($"c{g}_{h}_{strain}", h == g ? 1 : Between(1e-3, 1))}"
                    + $"*I{h}_{strain}/{(isLiving ? $"H{h}" : "N")}");
            var force = hasVector
                ? AddVector(i, isLiving)
                : $"({string.Join(" + ", contacts)}{(hasReservoir ? AddReservoir(i) : "")})";
            force += random.Next(8) switch
            {
                0 => $"/(1 + {i}/{Size($"caution{g}_{strain}", Between(1e-4, 0.3))})",
                1 => $"*(1 + {i}/{Size($"dose{g}_{strain}", Between(3e-3, 1))})",
                _ => "",
            };
            susceptible.ForEach(from =>
                flows.Add((from.State, course[0], $"{from.Share}*beta*{force}*{from.State}", true)));
            otherLines.Add($"{i}(0) = N/{random.Next(5, 1000)}");
        }

        if (strains > 1 && Chance(0.6))
        {
            Flow($"I{g}_0", $"I{g}_1", $"{Rate("takeover", ValueOf("gamma") * Between(0.1, 30))}*I{g}_0*I{g}_1/N");
        }

        otherLines.Add($"H{g} = {string.Join(" + ", hosts)}");
        otherLines.Add(Chance(0.5) ? $"{s}(0) = N - I{g}_0(0)" : $"{s}(0) = N");
        if (demography > 0)
        {
            Flow(
                null,
                s,
                demography switch
                {
                    1 => $"mu*H{g}",
                    4 => $"{Rate($"births{g}", ValueOf("mu") * Between(1.5, 100))}*H{g}",
                    _ => "mu*N",
                });
            hosts.ForEach(host =>
                Flow(host, null, demography == 4 ? $"(mu + (births{g} - mu)*H{g}/N)*{host}" : $"mu*{host}"));
        }
    }

    private string AddVector(string infectious, bool isLiving)
    {
        var hosts = isLiving ? "H0" : "N";
        Rate("nu", Between(0.02, 0.5));
        Flow(null, "U", Chance(0.5) ? "nu*(U + W)" : "nu*N");
        flows.Add(("U", "W", $"{Rate("bite", ValueOf("nu") * Between(0.3, 10))}*U*{infectious}/{hosts}", true));
        Flow("U", null, "nu*U");
        Flow("W", null, "nu*W");
        Infected.Add("W");
        otherLines.Add("U(0) = 2*N");
        otherLines.Add("W(0) = N/50");
        return $"W/{hosts}";
    }

    private string AddReservoir(string infectious)
    {
        Size("K", Between(1e-2, 1e4));
        Flow(null, "B", $"{Rate("shed", Between(1e-3, 1))}*K*{infectious}/N");
        Flow("B", null, $"{Rate("decay", Between(0.01, 1))}*B");
        if (Chance(0.6))
        {
            Flow(
                null,
                "B",
                $"{Rate("breed", Between(0.003, 1))}*B*({Parameter("allee", Between(3, 1000))}*B/K - 1)*(1 - B/K)");
        }

        Infected.Add("B");
        return $" + {Parameter("drink", Between(1e-4, 1))}*B/(K + B)";
    }

    private void Chain(string[] states, string rate)
    {
        foreach (var (from, to) in states.Zip(states.Skip(1)))
        {
            Flow(from, to, $"{rate}*{from}");
        }
    }

    private void Flow(string from, string to, string rate) => flows.Add((from, to, rate, false));

    private string Rate(string name, double value) => Parameter(name, value, isRate: true);

    private string Size(string name, double share) => Parameter(name, share * ValueOf("N"), people: 1);

    private string Parameter(string name, double value, bool isRate = false, int people = 0)
    {
        parameters.Add((name, value, isRate, people));
        return name;
    }

    private double ValueOf(string name) => parameters.Find(p => p.Name == name).Value;

    private double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

    private bool Chance(double probability) => random.NextDouble() < probability;
}
