using Sweep.Models.Binding;
using Sweep.Models.Syntax;
using Sweep.Models.Text;

namespace Sweep.Models;

/// <summary>A value that a user gave to an input, and where.</summary>
internal readonly record struct Setting(string Name, double Value, Place Place);

/// <summary>A model's inputs by name. It checks the names and values that users give.</summary>
internal sealed class ModelInputs(Model model)
{
    private readonly Dictionary<string, ModelInput> inputs = model.Parameters
        .Select(p => new ModelInput(p.Name, p.Minimum, p.Maximum))
        .Concat(model.States.Select(s => new ModelInput(s.InitialName, 0, double.PositiveInfinity)))
        .ToDictionary(input => input.Name);

    private readonly Dictionary<string, double> values = model.Parameters.ToDictionary(p => p.Name, p => p.Value);

    public IEnumerable<string> Names => inputs.Keys;

    public ModelInput? Find(string name) => inputs.GetValueOrDefault(Plain(name));

    /// <summary>The declared value of a parameter; null for any other name.</summary>
    public double? ValueOf(string name) => values.TryGetValue(name, out var value) ? value : null;

    /// <summary>
    /// The bare name of an element: <c>N</c> for <c>N[old]</c>, and <c>I(0)</c> for <c>I[old](0)</c>.
    /// </summary>
    public string? GroupOf(string name) => name.IndexOf('[') is > 0 and var open && inputs.ContainsKey(name)
        ? name[..open] + name[(name.LastIndexOf(']') + 1)..]
        : null;

    /// <summary>
    /// The input of that name, or an error at <paramref name="place"/> that says what was probably meant.
    /// </summary>
    public ModelInput Get(string name, Place place = default) =>
        Find(name) ?? throw place.Error(Refusal(name).Message, Refusal(name).Suggestion);

    /// <summary>Whether a name is that of a state or a definition.</summary>
    public bool IsOtherName(string name) =>
        model.Scope.KindOf(Plain(name)) is StatementKind.Equation or StatementKind.Definition;

    /// <summary>Why a name is not that of an input.</summary>
    public (string Message, string Suggestion) Refusal(string typed)
    {
        var name = Plain(typed);
        return model.Scope.KindOf(name) switch
        {
            StatementKind.Equation => ($"'{name}' is a state, not a parameter", $"its initial value is \"{name}(0)\""),
            StatementKind.Definition => ($"'{name}' is a definition, so it cannot be set or swept", "use the parameters in its formula, or give it a number in the model"),
            _ => ($"{Spelling.Quote(typed)} is not a parameter of {model.Name}", Spelling.Suggest(name, Names, "there are " + Spelling.List(Names))),
        };
    }

    /// <summary>
    /// Checks values given by a program, and returns them under the model's own spelling of their names.
    /// </summary>
    public Dictionary<string, double> Check(IReadOnlyDictionary<string, double>? values) =>
        ByName(
            Faults.Select(values?.AsEnumerable() ?? [], pair => Checked(Get(pair.Key), pair.Value, default, default)));

    /// <summary>Reads the values of <c>--set</c>, each <c>name=value</c>.</summary>
    public Dictionary<string, double> Parse(IEnumerable<string> assignments, string option = "--set") =>
        ByName(ParseSettings(assignments, option));

    public List<Setting> ParseSettings(IEnumerable<string> assignments, string option = "--set") =>
        Faults.Select(assignments, assignment => ParseSetting(assignment, SourceText.OfOption(option, assignment)));

    private Setting ParseSetting(string assignment, Place place)
    {
        var equals = assignment.IndexOf('=');
        if (equals < 0)
        {
            throw place.Error("expected name=value", "write it without spaces, as in --set beta=0.3");
        }

        if (assignment.AsSpan(equals + 1).Contains('=') && !assignment.AsSpan(equals + 1).Contains('('))
        {
            throw place.Error("this sets more than one value", "give each its own --set");
        }

        var valuePlace = place.Plus(equals + 1);
        return Checked(
            Get(assignment[..equals], place),
            Constants.Parse(assignment[(equals + 1)..], valuePlace),
            place,
            valuePlace);
    }

    public static Dictionary<string, double> ByName(IEnumerable<Setting> settings)
    {
        var values = new Dictionary<string, double>();
        foreach (var setting in settings)
        {
            if (!values.TryAdd(setting.Name, setting.Value))
            {
                throw setting.Place.Error($"'{setting.Name}' is set twice", "keep one value");
            }
        }

        return values;
    }

    private static Setting Checked(ModelInput input, double value, Place namePlace, Place valuePlace) =>
        new(input.Name, input.Check(value, valuePlace), namePlace);

    private static string Plain(string name) => Typography.Bare(name).Trim();
}
