using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Studies.Tables;
using Sweep.Studies.Toml;

namespace Sweep.Fitting.Definition;

/// <summary>Reads <c>[observe]</c>, and checks the data against the noise that it names.</summary>
internal sealed class ObserveSection(IReadOnlyList<TomlValue> entries)
{
    private static readonly OrderedDictionary<string, (NoiseKind Kind, string[] Arguments)> Noises =
        new(StringComparer.OrdinalIgnoreCase)
        {
            ["poisson"] = (NoiseKind.Poisson, ["x"]),
            ["negbin"] = (NoiseKind.NegBin, ["x", "k"]),
            ["normal"] = (NoiseKind.Normal, ["x", "sd"]),
            ["lognormal"] = (NoiseKind.LogNormal, ["x", "sd"]),
        };

    private readonly List<Invocation> calls = Faults.Select(entries, Parse);

    public IReadOnlyList<TomlValue> Entries => entries;

    /// <summary>Every name that the formulas refer to.</summary>
    public HashSet<string> Names =>
        [.. calls.SelectMany(call => call.Parts()).OfType<Reference>().Select(reference => reference.Name)];

    public List<Comparison> Bind(OutputBinder binder, Model model) => Faults.Select(entries.Zip(calls), pair =>
    {
        var (entry, call) = pair;
        var (kind, roles) = Noises[call.Name];
        var arguments = call.Arguments.Zip(roles, WithoutName).ToList();
        if (arguments is [_, Reference { Name: var name } noise]
            && FreeInputs.IsOutsideModel(name, model) && !binder.ExtraNames.Contains(name))
        {
            var addition = $"to fit it, add {name} = {{ from = 0.01, to = 1000, scale = \"log\" }} under [fit]";
            throw noise.Place.Error($"'{name}' is not defined", Spelling.Suggest(name, binder.ExtraNames, addition));
        }

        var size = arguments.Count > 1 ? binder.BindSeries(arguments[1]) : 1;
        return size.IsConstant && !(size.Value > 0)
            ? throw arguments[1].Place.Error($"the {roles[1]} of {call.Name} must be above 0")
            : new Comparison(entry.Key, kind, binder.BindSeries(arguments[0]), size);
    });

    /// <summary>Refuses an observation that its noise could never give.</summary>
    public static void Check(Comparison comparison, StudyData data)
    {
        var values = data.Observations.Columns[comparison.Column];
        var noise = comparison.Kind.ToString().ToLowerInvariant();
        var faults =
            from row in Enumerable.Range(0, values.Length)
            let fault = Fault(comparison, values[row], noise)
            where fault is not null
            orderby data.Lines[row]
            select new Diagnostic(
                $"{Spelling.Number(values[row])} in column {Spelling.Quote(comparison.Column)} {fault?.Complaint}")
            {
                File = data.File,
                Line = data.Lines[row],
                Suggestion = fault?.Advice ?? "",
            };
        if (faults.FirstOrDefault() is { } first)
        {
            throw new InputException(first);
        }
    }

    private static (string Complaint, string Advice)? Fault(Comparison column, double y, string noise) => y switch
    {
        < 0 when column.IsCount =>
            ($"is negative, and {noise} needs counts", "correct it, leave it empty, or use normal(x, sd)"),
        > 0 when column.IsCount && !double.IsInteger(y) =>
            ($"is not a whole number, and {noise} needs counts", "give the counts themselves, or use lognormal(x, sd)"),
        <= 0 when column.Kind == NoiseKind.LogNormal =>
            ($"is not above 0, as {noise} needs", "for counts use negbin(x, k), and otherwise normal(x, sd)"),
        _ => null,
    };

    private static Invocation Parse(TomlValue entry)
    {
        var all = string.Join(", ", Noises.Keys.Select(Usage));
        var formula = FormulaParser.Parse(entry.Text("poisson(I)"), entry.Place).WithoutBrackets;
        if (formula is not Invocation call || !Noises.TryGetValue(call.Name, out var noise))
        {
            throw formula.Place.Error(
                "expected a distribution of the observations around a formula of the model",
                Spelling.Suggest((formula as Invocation)?.Name ?? "", Noises.Keys, "there are " + all));
        }

        return call.Arguments.Count == noise.Arguments.Length
            ? call
            : throw Functions.WrongArguments(call, Usage(call.Name));
    }

    private static Formula WithoutName(Formula argument, string role) => argument switch
    {
        NamedArgument named when named.Name == role => named.Value,
        NamedArgument named => throw named.Place.Error($"this argument is called '{role}'"),
        _ => argument,
    };

    private static string Usage(string name) => $"{name}({string.Join(", ", Noises[name].Arguments)})";
}
