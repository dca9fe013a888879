using Sweep.Analysis;
using Sweep.Models.Syntax;
using Sweep.Reporting.Typesetting;

namespace Sweep.Reporting.Equations;

/// <summary>
/// R0, the disease-free state or the elasticities as formulas, with the abbreviations that they are first to use.
/// </summary>
/// <param name="Heading">What the formulas give.</param>
/// <param name="Formulas">Each one's name and its text in the model language.</param>
internal sealed record FormulaPart(string Heading, IReadOnlyList<KeyValuePair<string, string>> Formulas)
{
    public IReadOnlyList<KeyValuePair<string, string>> Where { get; private init; } = [];

    /// <summary>Whether the names are those of the parameters that the elasticities belong to.</summary>
    public bool IsElasticities { get; private init; }

    public static IEnumerable<FormulaPart> Of(ModelFormulas formulas)
    {
        FormulaPart[] parts =
        [
            new("R0 as a formula", formulas.R0 is { } r0 ? [new("R0", r0)] : []),
            Known("The disease-free state", formulas.DiseaseFree),
            Known("The elasticities of R0", formulas.Elasticities) with { IsElasticities = true },
        ];
        var unshown = formulas.Where.ToList();
        foreach (var part in parts.Where(part => part.Formulas.Count > 0))
        {
            // An abbreviation comes before any that uses it, so one pass from the last finds all that are needed.
            var needed = part.Formulas.SelectMany(formula => Names(formula.Value)).ToHashSet();
            foreach (var (_, text) in Enumerable.Reverse(unshown).Where(pair => needed.Contains(pair.Key)))
            {
                needed.UnionWith(Names(text));
            }

            yield return part with { Where = unshown.FindAll(pair => needed.Contains(pair.Key)) };
            unshown.RemoveAll(pair => needed.Contains(pair.Key));
        }
    }

    public IEnumerable<EquationBlock> Blocks()
    {
        static Equation Line(MathNode left, string text) => new(left, "=", Typesetter.Terms(Parsed(text)));
        MathNode Left(string name) =>
            IsElasticities ? new Subscript(new Identifier("Υ"), Symbols.OfInput(name)) : Symbols.OfInput(name);
        yield return new EquationBlock(Heading + ":", [.. Formulas.Select(pair => Line(Left(pair.Key), pair.Value))]);
        if (Where.Count > 0)
        {
            yield return new EquationBlock("where", [.. Where.Select(pair => Line(Symbols.Of(pair.Key), pair.Value))]);
        }
    }

    private static FormulaPart Known(string heading, IReadOnlyDictionary<string, string?> formulas) => new(
        formulas.Values.Contains("0") ? heading + ", leaving out the zeros" : heading,
        [.. formulas
            .Where(pair => pair.Value is not (null or "0"))
            .Select(pair => KeyValuePair.Create(pair.Key, pair.Value!))]);

    private static Formula Parsed(string text) => FormulaParser.Parse(text, default);

    private static IEnumerable<string> Names(string text) =>
        Parsed(text).Parts().OfType<Reference>().Select(reference => reference.Name);
}
