using Sweep.Explorer.Subjects;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Models.Text;
using Sweep.Reporting.Text;
using Sweep.Studies.Definition;
using Sweep.Symbolic;

namespace Sweep.Explorer.Views;

/// <summary>The outputs on offer: the study's, those that the user added, and those that suit any model.</summary>
internal sealed class OutputList
{
    /// <summary>A longer sum of states makes a poor name for an output.</summary>
    private const int MaxSumLength = 40;

    private readonly Model model;
    private readonly OutputBinder binder;
    private readonly List<Output> bound = [];

    public OutputList(
        Subject subject, Model model, IReadOnlyList<string> formulas, string? transmission, List<string> notes)
    {
        this.model = model;
        binder = new OutputBinder(model);
        var all = subject.Outputs.Concat(formulas.Select(formula => new OutputText(formula.Trim(), formula)));
        foreach (var text in all.Select(WithUsableName))
        {
            if (TryAdd(text) is { } fault)
            {
                notes.Add($"The output {Spelling.Quote(text.Name)} is left out: {Workspace.Sentence(fault)}");
            }
        }

        // A suggestion that does not apply, such as R0 without infected states, is simply not made.
        foreach (var text in Suggestions(transmission))
        {
            TryAdd(text with { IsSuggested = true });
        }
    }

    public List<OutputText> Texts { get; } = [];

    /// <summary>An input as an argument of an output function.</summary>
    public static string Argument(Model model, string input) => model.Names.TextOf(Expr.Variable(input));

    /// <summary>An output that goes by its formula needs another name if a study would refuse that one.</summary>
    private OutputText WithUsableName(OutputText text, int index) => text.Name switch
    {
        var name when name != text.Formula.Trim() => text,
        var name when name.Length is 0 or > ModelLimits.NameLength - 2 || name.Any(char.IsControl) =>
            text with { Name = $"formula {index + 1}" },
        var name when name is "status" or "draw" || model.Inputs.Find(name) is not null =>
            text with { Name = $"({name})" },
        _ => text,
    };

    private IEnumerable<OutputText> Suggestions(string? transmission)
    {
        var infected = Captions.Infected(model).ConvertAll(row =>
            row.IsGroup ? row.TotalName : model.Names.TextOf(row.Items[0].Symbol));
        var first = Grouped.ByName(model.States, state => state.Name)[0];
        var sum = infected.Count > 0 ? string.Join(" + ", infected)
            : first.IsGroup ? first.TotalName
            : model.Names.TextOf(first.Items[0].Symbol);
        OutputText OfSum(string function) =>
            new($"{function}({(sum.Length <= MaxSumLength ? sum : "infected")})", $"{function}({sum})");
        OutputText Plain(string formula) => new(formula, formula);

        yield return Plain(model.Scope.KindOf("R0") is null ? "R0" : "R0()");
        yield return OfSum("peak");
        yield return OfSum("peak_time");
        yield return OfSum("final");
        yield return OfSum("endemic");
        yield return Plain("outcome()");
        if (transmission is not null)
        {
            yield return Plain($"R0c({Argument(model, transmission)})");
            yield return Plain($"regime({Argument(model, transmission)})");
        }
    }

    private Diagnostic? TryAdd(OutputText text)
    {
        if (Texts.Exists(other => other.Name == text.Name) || Texts.Count == StudyLimits.Outputs)
        {
            return null;
        }

        try
        {
            var output = binder.Bind(text.Name, text.Formula);
            bool IsSame(Output other) =>
                other.Formula.Equals(output.Formula) && other.Measures.SequenceEqual(output.Measures);
            if (!text.IsSuggested || (!bound.Exists(IsSame) && text.Name.Length <= ModelLimits.NameLength))
            {
                bound.Add(output);
                Texts.Add(text);
            }

            return null;
        }
        catch (InputException fault)
        {
            return fault.Diagnostics[0];
        }
    }
}
