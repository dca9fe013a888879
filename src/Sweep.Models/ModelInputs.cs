using Sweep.Models.Binding;
using Sweep.Models.Syntax;
using Sweep.Models.Text;

namespace Sweep.Models;

/// <summary>A value that a user gave to an input, and where.</summary>
internal readonly record struct Setting(string Name, double Value, Place Place);

/// <summary>
/// A model's inputs by name. It checks the names and values that users give. The bare name of an indexed parameter,
/// or <c>I(0)</c> of an indexed state, is one input that stands for all the elements.
/// </summary>
internal sealed class ModelInputs(string modelName, Scope scope)
{
    /// <summary>The elements of a larger table are found by their names, but not listed.</summary>
    private const int MaxListedElements = 4096;

    /// <summary>The plain and bare names, and then the elements.</summary>
    public IEnumerable<string> Names => BareNames.Concat(ElementNames);

    private IEnumerable<string> BareNames =>
        from named in Declared
        where named.Kind != StatementKind.Definition
        select NameOf(named, Scope.AllElements);

    private IEnumerable<string> ElementNames =>
        from named in Declared
        where named.Group is not null && named.Shape.Count <= MaxListedElements
        from element in Enumerable.Range(0, named.Shape.Count)
        where named.Shape.IsState || named.IsParameter(element)
        select NameOf(named, element);

    private IEnumerable<Declaration> Declared => scope.Declarations.Where(named => named.Parameters is not null)
        .Concat(scope.Declarations.Where(named => named.Shape.IsState));

    public ModelInput? Find(string name) => scope.Resolve(name) switch
    {
        ({ Shape.IsState: true } state, var element, true) => new(NameOf(state, element), 0, double.PositiveInfinity),
        _ => ParameterOf(name) is { } parameter ? new(parameter.Name, parameter.Minimum, parameter.Maximum) : null,
    };

    /// <summary>
    /// The declared value of a parameter; null for any other name, and NaN for a bare one whose elements differ.
    /// </summary>
    public double? ValueOf(string name) => ParameterOf(name)?.Value;

    /// <summary>
    /// The bare name of an element: <c>N</c> for <c>N[old]</c>, and <c>I(0)</c> for <c>I[old](0)</c>.
    /// </summary>
    public string? GroupOf(string name) =>
        scope.Resolve(name) is ({ Group: not null } named, >= 0, var atStart) && atStart == named.Shape.IsState
            ? NameOf(named, Scope.AllElements)
            : null;

    /// <summary>
    /// The input of that name, or an error at <paramref name="place"/> that says what was probably meant.
    /// </summary>
    public ModelInput Get(string name, Place place = default) =>
        Find(name) ?? throw place.Error(Refusal(name).Message, Refusal(name).Suggestion);

    /// <summary>Whether a name is that of a state or a definition.</summary>
    public bool IsOtherName(string name) => scope.Resolve(name) is (_, _, false) && Find(name) is null;

    /// <summary>Why a name is not that of an input.</summary>
    public (string Message, string Suggestion) Refusal(string typed)
    {
        var name = Typography.Bare(typed).Trim();
        var unknown = $"{Spelling.Quote(typed)} is not a parameter of {modelName}";
        if (IsOtherName(typed))
        {
            return scope.Resolve(typed)!.Value.Named.Shape.IsState
                ? ($"'{name}' is a state, not a parameter", $"its initial value is \"{name}(0)\"")
                : ($"'{name}' is a definition, so it cannot be set or swept",
                    "use the parameters in its formula, or give it a number in the model");
        }

        if (name.Contains('[') && scope.Find(name.Split('[')[0]) is { Group: { } group } named)
        {
            var elements = Enumerable.Range(0, Math.Min(group.Count, MaxListedElements))
                .Select(element => NameOf(named, element));
            return (unknown, "its elements are " + Spelling.List(elements));
        }

        return (unknown, Spelling.Suggest(name, Names, "there are " + Spelling.List(Names)));
    }

    /// <summary>
    /// Checks values given by a program, and returns them under the model's own spelling of their names.
    /// </summary>
    public Dictionary<string, double> Check(IReadOnlyDictionary<string, double>? values) => ByName(
        Faults.Select(values?.AsEnumerable() ?? [], pair => Checked(Get(pair.Key), pair.Value, default, default)));

    /// <summary>Reads the values of <c>--set</c>, each <c>name=value</c>.</summary>
    public Dictionary<string, double> Parse(IEnumerable<string> assignments, string option = "--set") =>
        ByName(ParseSettings(assignments, option));

    public List<Setting> ParseSettings(IEnumerable<string> assignments, string option = "--set") =>
        Faults.Select(assignments, assignment => ParseSetting(assignment, SourceText.OfOption(option, assignment)));

    private Setting ParseSetting(string assignment, Place place)
    {
        var equals = assignment.IndexOf('=', Math.Max(0, LabelsEnd(assignment)));
        if (equals < 0)
        {
            throw place.Error("expected name=value", "write it without spaces, as in --set beta=0.3");
        }

        if (assignment.AsSpan(equals + 1).Contains('=') && !assignment.AsSpan(equals + 1).Contains('('))
        {
            throw place.Error("this sets more than one value", "give each its own --set");
        }

        var valuePlace = place.Plus(equals + 1);
        var input = Get(assignment[..equals], place);
        return Checked(input, Constants.Parse(assignment[(equals + 1)..], valuePlace), place, valuePlace);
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

    /// <summary>Where the labels of a name end, since one such as <c>&gt;=65</c> may hold an equals sign.</summary>
    private static int LabelsEnd(string assignment) =>
        assignment.Split('=')[0].Contains('[') ? assignment.IndexOf(']') : 0;

    private static string NameOf(Declaration named, int element) =>
        (element == Scope.AllElements ? named.Name : named.Shape.NameOf(element)) + (named.Shape.IsState ? "(0)" : "");

    private Parameter? ParameterOf(string name) => scope.Resolve(name) switch
    {
        ({ Kind: StatementKind.Parameter } named, Scope.AllElements, false) => named.Parameters!.Whole,
        (var named, >= 0 and var element, false) when named.IsParameter(element) => named.Parameters![element],
        _ => null,
    };
}
