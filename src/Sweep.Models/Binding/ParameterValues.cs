using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>The numbers and ranges of the parameters of one name. A large table has no object for each entry.</summary>
internal sealed class ParameterValues
{
    private readonly Declaration declaration;
    private readonly double[] values;
    private readonly Dictionary<Line, Interval> ranges = [];

    /// <summary>The line for all elements, whose range and comment serve a narrower line that has none.</summary>
    private readonly Line? general;

    // What the ranges of all the elements have in common.
    private Interval shared = Interval.Any;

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
        var value = values.AsSpan().ContainsAnyExcept(values[0]) ? double.NaN : values[0];
        Whole = new Parameter(declaration.Name, value, shared.Low, shared.High, general?.Statement.Comment ?? "");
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
            var (minimum, maximum) = StatedRangeOf(line) ?? UsualRangeOf(values[element]);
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
        try
        {
            if (declaration.Lines.All.Any(line => line.Statement.Kind == StatementKind.Parameter))
            {
                declaration.Parameters = new ParameterValues(declaration, binder);
            }
        }
        finally
        {
            // After a fault the other lines are still checked, and without a table each sum would be written out.
            var shape = declaration.Shape;
            if (declaration.Kind == StatementKind.Parameter && shape.Sets.Count > 1
                && !binder.Scope.IsSetByEvent(declaration.Name))
            {
                var values = declaration.Parameters?.values ?? new double[shape.Count];
                declaration.Table = new NumberTable(shape.Name, values, [.. shape.Sets.Select(set => set.Labels)]);
            }
        }
    }

    private static Interval RangeOf(Statement statement)
    {
        static double End(Formula end) => end is Literal literal ? literal.Value : Constants.Evaluate(end);
        var (low, high) = statement.Range!.Value;
        return End(low) <= End(high)
            ? new Interval(End(low), End(high))
            : throw low.Place.Error("this range is empty", "write the lower end first");
    }

    private static Interval UsualRangeOf(double value) => value >= 0 ? Interval.NonNegative : Interval.Any;

    private Interval? StatedRangeOf(Line line) =>
        ranges.TryGetValue(line, out var range) || (general is not null && ranges.TryGetValue(general, out range))
            ? range
            : null;

    private void Read(Line line, ScopeBinder binder)
    {
        var valueAt = ReaderOf(line, binder);
        var stated = StatedRangeOf(line);
        foreach (var element in declaration.Lines.WonBy(line))
        {
            // Adding zero turns -0 into 0, which would otherwise be printed with its sign.
            var value = values[element] = valueAt(element) + 0;
            var (minimum, maximum) = stated ?? UsualRangeOf(value);
            if (!double.IsFinite(value) || value < minimum || value > maximum)
            {
                var input = new ModelInput(declaration.Shape.NameOf(element), minimum, maximum);
                throw line.Statement.Value.Place.Error(
                    double.IsFinite(value) ? input.Refusal(value) : "this is not a finite number");
            }

            if (minimum > shared.Low || maximum < shared.High)
            {
                shared = new Interval(Math.Max(minimum, shared.Low), Math.Min(maximum, shared.High));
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
}
