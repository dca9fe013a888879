using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>The numbers and ranges of the parameters of one name. A large table has no object for each entry.</summary>
internal sealed class ParameterValues
{
    private readonly Declaration declaration;
    private readonly double[] values;
    private readonly Dictionary<Line, (double Minimum, double Maximum)> ranges = [];

    /// <summary>The line for all elements, whose range and comment serve a narrower line that has none.</summary>
    private readonly Line? general;

    private ParameterValues(Declaration declaration, ScopeBinder binder)
    {
        this.declaration = declaration;
        values = new double[declaration.Shape.Count];
        var lines = declaration.Lines.All.Where(line => line.Statement.Kind == StatementKind.Parameter).ToList();
        general = lines.Find(line => line.IsGeneral);
        foreach (var line in lines.Where(line => line.Statement.Range is not null))
        {
            ranges[line] = RangeOf(line.Statement);
        }

        Faults.Check(lines, line => Read(line, binder));
        Whole = WholeOf();
    }

    /// <summary>
    /// The bare name as an input, within the ranges of all the elements. Its value is NaN unless they agree.
    /// </summary>
    public Parameter Whole { get; }

    public Parameter this[int element]
    {
        get
        {
            var line = declaration.Lines[element]!;
            var (minimum, maximum) = RangeOf(line, values[element]);
            var comment = line.Statement.Comment is { Length: > 0 } own ? own : general?.Statement.Comment ?? "";
            return new Parameter(declaration.Shape.NameOf(element), values[element], minimum, maximum, comment)
            {
                Group = declaration.Group,
            };
        }
    }

    /// <summary>Evaluates those elements of a name that are parameters.</summary>
    public static void Fill(Declaration declaration, ScopeBinder binder)
    {
        if (declaration.Lines.All.Any(line => line.Statement.Kind == StatementKind.Parameter))
        {
            declaration.Parameters = new ParameterValues(declaration, binder);
        }

        var sets = declaration.Shape.Sets;
        if (declaration.Kind == StatementKind.Parameter && sets.Count > 1
            && !binder.Scope.IsSetByEvent(declaration.Name))
        {
            declaration.Table = new NumberTable(
                declaration.Name, declaration.Parameters!.values, [.. sets.Select(set => set.Labels)]);
        }
    }

    private static (double, double) RangeOf(Statement statement)
    {
        static double End(Formula end) => end is Literal literal ? literal.Value : Constants.Evaluate(end);

        var (low, high) = statement.Range!.Value;
        return End(low) <= End(high)
            ? (End(low), End(high))
            : throw low.Place.Error("this range is empty", "write the lower end first");
    }

    private (double Minimum, double Maximum) RangeOf(Line line, double value) =>
        ranges.TryGetValue(line, out var range) || (general is not null && ranges.TryGetValue(general, out range))
            ? range
            : (value >= 0 ? 0 : double.NegativeInfinity, double.PositiveInfinity);

    private void Read(Line line, ScopeBinder binder)
    {
        var formula = line.Statement.Value;
        var valueAt = ReaderOf(line, binder);
        foreach (var element in line.Elements.Where(element => declaration.Lines[element] == line))
        {
            // Adding zero turns -0 into 0, which would otherwise be printed with its sign.
            var value = values[element] = valueAt(element) + 0;
            var (minimum, maximum) = RangeOf(line, value);
            if (!double.IsFinite(value) || value < minimum || value > maximum)
            {
                var input = new ModelInput(declaration.Shape.NameOf(element), minimum, maximum);
                throw formula.Place.Error(
                    double.IsFinite(value) ? input.Refusal(value) : "this is not a finite number");
            }
        }
    }

    private Func<int, double> ReaderOf(Line line, ScopeBinder binder)
    {
        var formula = line.Statement.Value;
        if (formula is Invocation { Name: "table" } call && line is { IsGeneral: true, FreeIndices.Count: > 0 })
        {
            var entries = binder.Scope.Tables.Entries(call, line.FreeIndices, declaration.Shape);
            return element => entries[element];
        }

        if (formula.Parts().Any(part => part is ListOf or Invocation { Name: "table" }))
        {
            return element => binder.BindRightSide(formula, line.ValuesAt(element)).Value;
        }

        var value = Constants.Evaluate(formula);
        return _ => value;
    }

    private Parameter WholeOf()
    {
        var minimum = double.NegativeInfinity;
        var maximum = double.PositiveInfinity;
        for (var element = 0; element < values.Length; element++)
        {
            var range = RangeOf(declaration.Lines[element]!, values[element]);
            minimum = Math.Max(minimum, range.Minimum);
            maximum = Math.Min(maximum, range.Maximum);
        }

        var value = values.AsSpan().ContainsAnyExcept(values[0]) ? double.NaN : values[0];
        return new Parameter(declaration.Name, value, minimum, maximum, general?.Statement.Comment ?? "");
    }
}
