using Sweep.Models.Syntax;
using Sweep.Models.Text;

namespace Sweep.Models.Binding;

/// <summary>
/// Checks that a model's statements fit together: each said once, and each about a state that exists.
/// </summary>
internal static class Declarations
{
    public static Scope Check(SourceText source, IReadOnlyList<Statement> statements)
    {
        var states = statements.Where(s => s.Kind == StatementKind.Equation).ToList();
        if (states.Count == 0)
        {
            throw Place.Whole(
                source.File, "the model has no equations", "write one such as dI/dt = beta*S*I - gamma*I");
        }

        CheckCount(states, ModelLimits.States, "states");
        CheckCount([.. statements.Where(s => s.Kind == StatementKind.Parameter)], ModelLimits.Parameters, "parameters");

        var faults = new Faults();
        var first = new Dictionary<(StatementKind?, string), Statement>();
        var stateNames = states.Select(s => s.Name).ToHashSet();
        var infected = statements.Where(s => s.Kind == StatementKind.Infected).Select(s => s.Name).ToHashSet();
        foreach (var statement in statements)
        {
            faults.Try(() =>
            {
                var key = (Declares(statement) ? null : (StatementKind?)statement.Kind, statement.Name);
                if (!first.TryAdd(key, statement))
                {
                    throw Repeated(statement, first[key]);
                }

                CheckSubject(statement, stateNames, infected);
            });
        }

        faults.ThrowIfAny();
        return new Scope(statements.Where(Declares));
    }

    private static bool Declares(Statement statement) =>
        statement.Kind is StatementKind.Equation or StatementKind.Parameter or StatementKind.Definition;

    private static void CheckCount(List<Statement> statements, int limit, string what)
    {
        if (statements.Count > limit)
        {
            throw statements[limit].Place.Error(
                $"the model has {Spelling.Count(statements.Count)} {what}, more than the limit of {Spelling.Count(limit)}");
        }
    }

    private static void CheckSubject(Statement statement, HashSet<string> states, HashSet<string> infected)
    {
        var name = statement.Name;
        if (!Declares(statement) && !states.Contains(name))
        {
            throw statement.Place.Error(
                $"'{name}' is not a state",
                Spelling.Suggest(name, states, $"a state needs an equation, d{name}/dt = …"));
        }

        if (statement.Kind == StatementKind.NewInfections && infected.Count > 0 && !infected.Contains(name))
        {
            throw statement.Place.Error(
                $"'{name}' has new infections but is not an infected state", "add it to the 'infected' line");
        }
    }

    private static InputException Repeated(Statement again, Statement first)
    {
        var name = again.Name;
        var line = FormattableString.Invariant($"on line {first.Place.Line}");
        return (first.Kind, again.Kind) switch
        {
            (StatementKind.Equation, StatementKind.Equation) =>
                again.Place.Error($"'{name}' already has an equation, {line}", "keep one of them"),
            (StatementKind.Equation, _) or (_, StatementKind.Equation) =>
                again.Place.Error(
                    $"'{name}' is both a state and a value, here and {line}",
                    $"write an initial value as {name}(0) = …"),
            (StatementKind.InitialValue, _) =>
                again.Place.Error($"'{name}' already has an initial value, {line}", "keep one of them"),
            (StatementKind.Infected, _) =>
                again.Place.Error($"'{name}' is already listed as infected, {line}", "list it once"),
            (StatementKind.NewInfections, _) =>
                again.Place.Error($"'{name}' already has new infections, {line}", "add the terms up in one line"),
            (StatementKind.DiseaseFreeValue, _) =>
                again.Place.Error($"'{name}' already has a disease-free value, {line}", "keep one of them"),
            _ => again.Place.Error($"'{name}' is already defined, {line}", "keep one of them"),
        };
    }
}
