using System.Text;
using Sweep.Models.Binding;
using Sweep.Models.Syntax;
using Sweep.Models.Text;

namespace Sweep.Models;

/// <summary>Rewrites a model's text with other values, and keeps its comments and layout.</summary>
internal sealed class ModelRewriter(Model model)
{
    private readonly SortedDictionary<int, (int End, string Text)> edits = [];
    private readonly List<string> added = [];

    public string With(IReadOnlyDictionary<string, double> values, Func<string, string>? tablePath)
    {
        // A bare name goes first, so that an element which is given a value of its own keeps it.
        foreach (var (name, value) in model.Inputs.Check(values)
            .OrderBy(pair => model.Inputs.GroupOf(pair.Key) is not null))
        {
            Set(name, Spelling.Number(value));
        }

        if (model.OutsideInfected.Count > 0)
        {
            var infected = model.States.Where(state => state.IsInfected).Select(state => state.Symbol);
            added.Add("infected " + string.Join(", ", infected.Select(model.Names.TextOf)));
            foreach (var (start, end) in model.Statements.Where(s => s.Kind == StatementKind.Infected)
                .Select(s => s.Extent))
            {
                edits[start] = (end, "");
            }
        }

        foreach (var path in tablePath is null ? [] : TablePaths())
        {
            edits.TryAdd(
                path.Place.Offset, (path.Place.Offset + path.Verbatim.Length + 2, $"\"{tablePath!(path.Verbatim)}\""));
        }

        return Apply();
    }

    private IEnumerable<Quoted> TablePaths() =>
        from statement in model.Statements
        from part in statement.Formulas.SelectMany(formula => formula.Parts())
        where part is Invocation { Name: "table" or "series" or "steps", Arguments: [Quoted, ..] }
        select (Quoted)part.Children.First();

    private void Set(string input, string number)
    {
        var (named, element, atStart) = model.Scope.Resolve(input)!.Value;
        var lines = atStart ? named.About.GetValueOrDefault(StatementKind.InitialValue) : named.Lines;
        var isBare = element == Scope.AllElements;
        var own = lines?.All.Where(line => isBare || (line == lines[element] && line.FreeIndices.Count == 0)) ?? [];
        foreach (var statement in own.Select(line => line.Statement))
        {
            edits[statement.Value.Place.Offset] = (statement.ValueEnd, number);
        }

        var elements = isBare
            ? Enumerable.Range(0, named.Shape.Count).Where(each => lines?[each] is null)
            : own.Any() ? [] : [element];
        foreach (var left in elements.Select(each => $"{named.Shape.WrittenNameOf(each)}{(atStart ? "(0)" : "")} = "))
        {
            added.RemoveAll(line => line.StartsWith(left, StringComparison.Ordinal));
            added.Add(left + number);
        }
    }

    private string Apply()
    {
        var text = new StringBuilder();
        var read = 0;
        foreach (var (start, edit) in edits.Where(edit => edit.Key >= read))
        {
            text.Append(model.Text, read, start - read).Append(edit.Text);
            read = edit.End;
        }

        text.Append(model.Text.AsSpan(read));
        return added.Count == 0 ? text.ToString() : $"{text.ToString().TrimEnd()}\n\n{string.Join('\n', added)}\n";
    }
}
