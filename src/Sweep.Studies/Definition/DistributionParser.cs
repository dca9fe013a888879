using Sweep.Models;
using Sweep.Models.Binding;
using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Numerics.Sampling;

namespace Sweep.Studies.Definition;

/// <summary>Reads a distribution such as <c>lognormal(median = 0.064, sigma = 0.2)</c>.</summary>
internal static class DistributionParser
{
    private static readonly Dictionary<string, DistributionKind> Kinds =
        Enum.GetValues<DistributionKind>()
            .ToDictionary(kind => kind.ToString().ToLowerInvariant(), StringComparer.OrdinalIgnoreCase);

    public static Distribution Parse(string text, Place place, ModelInput input)
    {
        if (FormulaParser.Parse(text, place) is not Invocation call)
        {
            throw place.Error("expected a distribution, such as uniform(0.1, 0.2)", "a fixed value goes under [set]");
        }

        if (!Kinds.TryGetValue(call.Name, out var kind))
        {
            throw call.Place.Error(
                $"{Spelling.Quote(call.Name)} is not a distribution",
                Spelling.Suggest(call.Name, Kinds.Keys, "there are " + Spelling.List(Kinds.Keys)));
        }

        var distribution = new Distribution(
            kind, ArgumentsOf(call, [.. Distribution.ArgumentNames(kind)]), input.Minimum, input.Maximum);
        return distribution.Problem() is { } problem ? throw call.Place.Error(problem) : distribution;
    }

    private static double[] ArgumentsOf(Invocation call, List<string> names)
    {
        var usage = $"{call.Name}({string.Join(", ", names)})";
        if (call.Arguments.Count != names.Count)
        {
            throw Functions.WrongArguments(call, usage);
        }

        var values = new double?[names.Count];
        foreach (var (position, argument) in call.Arguments.Index())
        {
            var named = argument as NamedArgument;
            var index = named is null ? position : names.IndexOf(named.Name);
            if (index < 0 || values[index] is not null)
            {
                throw argument.Place.Error(
                    index < 0 ? $"{call.Name} has no argument '{named!.Name}'" : $"'{names[index]}' is given twice",
                    "write " + usage);
            }

            values[index] = Constants.Evaluate(named?.Value ?? argument);
        }

        return Array.ConvertAll(values, value => value!.Value);
    }
}
