using Sweep.Models.Syntax;
using Sweep.Models.Text;

namespace Sweep.Models.Binding;

/// <summary>Orders definitions and initial values so that each follows those that it uses.</summary>
internal static class DependencyOrder
{
    public static List<Statement> Of(IReadOnlyList<Statement> statements, Scope scope)
    {
        var byName = statements.Where(
            s => s.Kind is StatementKind.Definition or StatementKind.InitialValue).ToDictionary(NameOf);
        Queue<string> UsedBy(string name) => new(byName[name].Value.Parts()
            .Select(
                part => part is Invocation call && scope.IsInitialValue(call)
                    ? State.InitialNameOf(call.Name)
                    : scope.NameReadBy(part))
            .OfType<string>()
            .Where(byName.ContainsKey));

        // An explicit stack, because a chain of definitions may be as long as the file.
        var (order, isDone) = (new List<Statement>(), new Dictionary<string, bool>());
        var path = new Stack<(string Name, Queue<string> Unvisited)>([("", new Queue<string>(byName.Keys))]);
        while (path.Count > 1 || path.Peek().Unvisited.Count > 0)
        {
            if (!path.Peek().Unvisited.TryDequeue(out var next))
            {
                var finished = path.Pop().Name;
                isDone[finished] = true;
                order.Add(byName[finished]);
            }
            else if (isDone.TryAdd(next, false))
            {
                path.Push((next, UsedBy(next)));
            }
            else if (!isDone[next])
            {
                throw Cycle(
                    byName[next], [.. path.Select(step => step.Name).TakeWhile(name => name != next).Reverse()]);
            }
        }

        return order;
    }

    private static string NameOf(Statement statement) =>
        statement.Kind == StatementKind.InitialValue ? State.InitialNameOf(statement.Name) : statement.Name;

    private static InputException Cycle(Statement start, List<string> through) => through.Count == 0
        ? start.Place.Error(
            $"'{NameOf(start)}' is defined by itself", start.Kind == StatementKind.Definition
                ? $"for a state, write d{start.Name}/dt = …"
                : "")
        : start.Place.Error(
            $"'{NameOf(start)}' is defined by itself, through {Spelling.List(through)}", "give one of them a number");
}
