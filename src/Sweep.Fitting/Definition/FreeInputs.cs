using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Numerics.Sampling;
using Sweep.Studies.Definition;
using Sweep.Studies.Toml;

namespace Sweep.Fitting.Definition;

/// <summary>Reads <c>[fit]</c>.</summary>
internal static class FreeInputs
{
    private const string Example = "{ from = 0.1, to = 2 }";

    /// <param name="entries">The entries of the section.</param>
    /// <param name="model">The model.</param>
    /// <param name="observedNames">The names that <c>[observe]</c> uses, among which are those of its noise.</param>
    public static List<FreeInput> Read(
        IReadOnlyList<TomlValue> entries, Model model, IReadOnlySet<string> observedNames)
    {
        if (entries.Count > FitLimits.FreeInputs)
        {
            var limit = Spelling.Count(FitLimits.FreeInputs);
            throw entries[FitLimits.FreeInputs].KeyPlace.Error($"there are more free inputs than the limit of {limit}");
        }

        var names = new HashSet<string>();
        return Faults.Select(entries, entry =>
        {
            var isNoise = IsOutsideModel(entry.Key, model) && observedNames.Contains(entry.Key);
            var range = isNoise
                ? new ModelInput(entry.Key, double.NegativeInfinity, double.PositiveInfinity)
                : model.Inputs.Get(entry.Key, entry.KeyPlace);
            return names.Add(range.Name)
                ? Read(entry, range) with { IsNoise = isNoise }
                : throw entry.KeyPlace.Error($"'{range.Name}' is already fitted", "keep one of them");
        });
    }

    public static bool IsOutsideModel(string name, Model model) =>
        name != "t" && model.Inputs.Find(name) is null && !model.Inputs.IsOtherName(name);

    private static FreeInput Read(TomlValue entry, ModelInput range)
    {
        var keys = (entry.Content as TomlTable ?? throw entry.Expected("its bounds", $"{entry.Key} = {Example}"))
            .WithOnly(["from", "to", "scale", "prior"], Advice);
        var first = keys.Required("from", "0.1");
        var last = keys.Required("to", "2");
        var from = range.Check(first.Number(), first.Place);
        var to = range.Check(last.Number(), last.Place);
        var isLog = keys["scale"]?.Choice(("linear", false), ("log", true)) ?? false;
        if (!(from < to && double.IsFinite(to - from)))
        {
            throw last.Place.Error("'to' must be above 'from'", "widen the bounds, or put the value under [set]");
        }

        if (isLog && from <= 0)
        {
            throw first.Place.Error("both bounds of a log scale must be above 0");
        }

        var prior = keys["prior"] is { } given
            ? DistributionParser.Parse(given.Text("normal(2, 1)"), given.Place, new ModelInput(range.Name, from, to))
            : new Distribution(isLog ? DistributionKind.LogUniform : DistributionKind.Uniform, [from, to], from, to);
        return new FreeInput(range, from, to, isLog, prior);
    }

    private static string? Advice(string key) => key switch
    {
        "start" or "init" or "initial" or "guess" or "value" => "a fit needs no starting value, only 'from' and 'to'",
        "points" => "a fit needs no grid, only 'from' and 'to'",
        "min" or "max" or "lower" or "upper" => "the bounds are called 'from' and 'to'",
        _ => null,
    };
}
