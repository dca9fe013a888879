using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Numerics.Sampling;
using Sweep.Studies.Tables;
using Sweep.Studies.Toml;

namespace Sweep.Studies.Definition;

/// <summary>Reads the sections that give inputs their values. Each input may appear in only one of them.</summary>
internal sealed class ScenarioSections(StudyDocument document)
{
    private readonly Model model = document.Model;
    private readonly TomlTable root = document.Root;
    private readonly Dictionary<string, string> claims = [];

    public List<Axis> Axes { get; } = [];

    public List<UncertainInput> Uncertain { get; } = [];

    public SamplingPlan? Sampling { get; private set; }

    public Dictionary<string, double> Set { get; } = [];

    /// <summary>What the results should say of how their scenarios were made.</summary>
    public List<string> Notes { get; } = [];

    public void ReadTable()
    {
        if (root["scenarios"]?.Table().WithOnly(TableSection.Keys) is { } section)
        {
            var rows = ScenarioTable.Read(document.OpenTable(StudyFile.ScenariosRole, section), model.Inputs);
            Axes.Add(Axis.OfTable(rows.Inputs, rows.Columns, rows.Labels));
            foreach (var input in Axes[0].Inputs)
            {
                claims[input] = "a column of the scenario table";
            }
        }
    }

    public void ReadGrid() => Faults.Check(Entries("grid", StudyLimits.Axes, "axes"), entry =>
    {
        var input = Claim(entry, "an axis of [grid]");
        Axes.Add(entry.Content switch
        {
            List<TomlValue> { Count: 0 } =>
                throw entry.Place.Error("this list is empty", "an axis needs at least one value"),
            List<TomlValue> values when HasDecimalCommas(values) =>
                throw entry.Place.Error(
                    "this list seems to have decimal commas",
                    "write [0.1, 0.2] or, for whole numbers, put a space after every comma"),
            List<TomlValue> values =>
                Axis.OfList(input.Name, [.. values.Select(value => input.Check(value.Number(), value.Place))]),
            TomlTable range => Axis.OfRange(
                input.Name, ReadRange(range.WithOnly(["from", "to", "points", "scale"], RangeAdvice), input)),
            _ => throw entry.Expected(
                "a list or a range",
                "[0.1, 0.2] or { from = 0, to = 1, points = 101 }; a single value goes under [set]"),
        });
    });

    public void ReadUncertain() =>
        Faults.Check(Entries("uncertain", SamplingLimits.MaxInputs, "uncertain inputs"), entry =>
        {
            var input = Claim(entry, "uncertain");
            var distribution = DistributionParser.Parse(entry.Text("uniform(0.1, 0.2)"), entry.Place, input);
            Uncertain.Add(new UncertainInput(input.Name, distribution));
        });

    /// <summary>It comes last, since every other section overrides a table of draws.</summary>
    public void ReadSampling()
    {
        var hasDistributions = root["uncertain"]?.Content is TomlTable { Values.Count: > 0 };
        if (root["sampling"] is not { } heading)
        {
            if (hasDistributions)
            {
                throw root["uncertain"]!.KeyPlace.Error(
                    "uncertain inputs need a number of draws", "add a [sampling] section with draws = 1000");
            }

            return;
        }

        var section = heading.Table().WithOnly(["draws", "method", "seed", "indices", .. TableSection.Keys]);
        var table = TableSection.Keys.Any(key => section[key] is not null) ? ReadDrawTable(section) : null;
        if (!hasDistributions && table?.Inputs is null or [])
        {
            throw heading.KeyPlace.Error("there is nothing to draw", table is null
                ? "add an [uncertain] section, such as beta = \"uniform(0.1, 0.2)\""
                : "every input in this table is already set or varied by the study, so it would not be used");
        }

        var draws = table is null ? section.Required("draws", "1000") : section["draws"];
        (string, SamplingMethod)[] methods =
        [
            ("lhs", SamplingMethod.LatinHypercube), ("sobol", SamplingMethod.Sobol), ("random", SamplingMethod.Random),
        ];
        Sampling = new SamplingPlan(
            draws?.WholeNumber(1, SamplingLimits.MaxDraws) ?? table!.Rows,
            section["method"]?.Choice(methods) ?? SamplingMethod.LatinHypercube,
            section["seed"]?.WholeNumber(long.MinValue, long.MaxValue) ?? 0,
            section["indices"]?.Flag() ?? false);
        if (Sampling.Draws > table?.Rows)
        {
            Notes.Add($"The {Spelling.Count(Sampling.Draws)} draws repeat the table's {Spelling.Count(table.Rows)} "
                + "rows, so standard errors and p-values are too small.");
        }
    }

    public void ReadSet()
    {
        var overrides = document.Settings.ToList();
        Faults.Check(overrides.Where(setting => claims.ContainsKey(setting.Name)), setting => throw setting.Place.Error(
            $"'{setting.Name}' cannot be set, because it is {claims[setting.Name]}", "remove it from the study first"));
        Faults.Check(root["set"]?.Table().Values ?? [], entry =>
        {
            var input = Claim(entry, "fixed by [set]");
            Set[input.Name] = input.Check(entry.Number(), entry.Place);
        });
        overrides.ForEach(setting => Set[setting.Name] = setting.Value);
    }

    /// <summary>TOML reads [0,1, 0,2] as four whole numbers. Only the spacing shows that two were meant.</summary>
    private static bool HasDecimalCommas(List<TomlValue> values)
    {
        bool IsTight(int i) => values[i].Place is { Source.Text: var text, Offset: var at } && text[at - 1] == ','
            && char.IsAsciiDigit(text[at - 2]);
        var tight = Enumerable.Range(1, values.Count - 1).Where(IsTight).ToList();
        return values.TrueForAll(value => value.Content is long) && tight.Count >= 2
            && tight.Zip(tight.Skip(1)).All(pair => pair.Second > pair.First + 1);
    }

    private static string? RangeAdvice(string key) => key is "step" or "by"
        ? "give the number of points, both ends included"
        : null;

    private static AxisRange ReadRange(TomlTable range, ModelInput input)
    {
        var first = range.Required("from", "0");
        var last = range.Required("to", "1");
        var count = range.Required("points", "101");
        var from = input.Check(first.Number(), first.Place);
        var to = input.Check(last.Number(), last.Place);
        var points = (int)count.WholeNumber(1, StudyLimits.AxisPoints);
        var isLog = range["scale"]?.Choice(("linear", false), ("log", true)) ?? false;
        return (points == 1, from == to) switch
        {
            (true, false) => throw count.Place.Error(
                "one point cannot include both ends", "give at least 2, or a list of one value"),
            (false, true) =>
                throw last.Place.Error("'from' and 'to' are the same", "widen the range, or put the value under [set]"),
            _ when isLog && Math.Min(from, to) <= 0 =>
                throw (from <= 0 ? first : last).Place.Error("both ends of a log scale must be above 0"),
            _ => new AxisRange(from, to, points, isLog),
        };
    }

    private DrawTable ReadDrawTable(TomlTable section)
    {
        if (section["indices"] is { } indices && indices.Flag())
        {
            throw indices.KeyPlace.Error(
                "Sobol indices need inputs that are drawn independently, and the rows of a table are joint draws",
                "remove 'indices'; PRCC is still given");
        }

        string? ClaimOn(string input) => claims.GetValueOrDefault(input)
            ?? (Set.ContainsKey(input) ? "set for this run" : null)
            ?? (model.Inputs.GroupOf(input) is { } group ? ClaimOn(group) : null);
        var table = DrawTable.Read(document.OpenTable(StudyFile.SamplingRole, section), model.Inputs, ClaimOn);
        Uncertain.AddRange(table.Inputs);
        Notes.AddRange(table.Notes);
        return table;
    }

    private IReadOnlyList<TomlValue> Entries(string section, int limit, string what)
    {
        var entries = root[section]?.Table().Values ?? [];
        return entries.Count <= limit
            ? entries
            : throw entries[limit].KeyPlace.Error($"there are more {what} than the limit of {Spelling.Count(limit)}");
    }

    private ModelInput Claim(TomlValue entry, string role)
    {
        var input = model.Inputs.Get(entry.Key, entry.KeyPlace);
        return claims.TryAdd(input.Name, FormattableString.Invariant($"{role} (line {entry.KeyPlace.Line})"))
            ? input
            : throw entry.KeyPlace.Error($"'{input.Name}' is already {claims[input.Name]}", "keep one of them");
    }
}
