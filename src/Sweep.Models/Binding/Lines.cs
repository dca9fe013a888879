using Sweep.Models.Syntax;

namespace Sweep.Models.Binding;

/// <summary>
/// The lines of one kind about one name. For each element, the line that names it most narrowly wins.
/// </summary>
internal sealed class Lines
{
    // The line of every element, where it is the only one. A large table then needs no entry for each.
    private readonly Line? sole;
    private readonly Line?[] winners = [];

    public Lines(IEnumerable<Statement> statements, IndexedName shape, IndexBinder binder)
    {
        All = [.. statements.Select(statement => new Line(statement, shape, binder))];
        if (All is [] or [{ IsGeneral: true }])
        {
            sole = All.SingleOrDefault();
            return;
        }

        winners = new Line?[shape.Count];

        // Lines such as x[1, j] and x[i, 1] cross, and only a line within both settles the element that they share.
        var crossings = new Dictionary<int, List<Line>>();
        foreach (var line in All.OrderByDescending(line => line.Count).ThenByDescending(line => line.FreeIndices.Count))
        {
            Line? beaten = null;
            foreach (var element in line.Elements)
            {
                if (winners[element] is { } other && (other != beaten || crossings.ContainsKey(element)))
                {
                    var rivals = crossings.GetValueOrDefault(element, [other]);
                    if (rivals.Find(rival => rival.IsWithin(line) && line.IsWithin(rival)) is { } same)
                    {
                        throw Repeated(line.Statement, same.Statement);
                    }

                    if (rivals.TrueForAll(line.IsWithin))
                    {
                        crossings.Remove(element);
                        beaten = other;
                    }
                    else
                    {
                        crossings[element] = [.. rivals, line];
                    }
                }

                winners[element] = line;
            }
        }

        if (crossings.Count > 0 && All[0].Statement.Kind != StatementKind.Infected)
        {
            var (element, rivals) = crossings.First();
            throw rivals[^1].Statement.Place.Error(
                $"{shape.WrittenNameOf(element)} is given both here and {rivals[0].Statement.Place.OnLine}",
                "add a line for that element alone");
        }
    }

    public IReadOnlyList<Line> All { get; }

    /// <summary>The line of an element, if it has one.</summary>
    public Line? this[int element] => winners.Length > 0 ? winners[element] : sole;

    /// <summary>The first element without a line, or −1.</summary>
    public int FirstMissing => All.Count == 0 ? 0 : Array.IndexOf(winners, null);

    /// <summary>The elements for which one of the lines wins.</summary>
    public IEnumerable<int> WonBy(Line line) =>
        line == sole ? line.Elements : line.Elements.Where(element => winners[element] == line);

    public static InputException Repeated(Statement again, Statement first)
    {
        var name = again.Name + (again.Subscripts.Count > 0 ? $"[{FormulaText.Of(again.Subscripts)}]" : "");
        var (complaint, advice) = again.Kind switch
        {
            StatementKind.Equation => ("already has an equation", "keep one of them"),
            StatementKind.InitialValue => ("already has an initial value", "keep one of them"),
            StatementKind.Infected => ("is already listed as infected", "list it once"),
            StatementKind.NewInfections => ("already has new infections", "add the terms up in one line"),
            StatementKind.DiseaseFreeValue => ("already has a disease-free value", "keep one of them"),
            _ => ("is already defined", "keep one of them"),
        };
        return again.Place.Error($"'{name}' {complaint}, {first.Place.OnLine}", advice);
    }
}
