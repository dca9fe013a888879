using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>
/// Binds formulas of a model's states, parameters, definitions, initial values and time. It serves one thread.
/// </summary>
internal class ScopeBinder : IndexBinder
{
    private static readonly string[] ModelFunctions = [.. Functions.Names, "sum", "table", "series", "steps"];

    private readonly Sums sums;
    private readonly Dictionary<(Declaration, bool AtStart), Expr> totals = [];
    private readonly Dictionary<Invocation, Func<IndexValues, double>> tables = new(ReferenceEqualityComparer.Instance);

    public ScopeBinder(Scope scope)
        : base(scope.Indices)
    {
        Scope = scope;
        sums = new Sums(scope, this);
        Definitions = new Definitions(this);
    }

    public Scope Scope { get; }

    public Definitions Definitions { get; }

    /// <summary>The indices of the left side, which lists and tables follow. It is null within a sum.</summary>
    private IndexValues? LeftSide { get; set; }

    /// <summary>Binds the right side of a statement, for one element of its left side.</summary>
    public Expr BindRightSide(Formula formula, IndexValues values) =>
        WithLeftSide(values, () => Definitions.Supply(() => Bind(formula, values)));

    /// <summary>Binds a formula that has one value for a whole run; <paramref name="role"/> says what it is.</summary>
    public Expr BindFixed(Formula formula, IndexValues values, string role)
    {
        var bound = BindRightSide(formula, values);
        CheckFixed(formula, role);
        return bound;
    }

    public void CheckFixed(Formula formula, string role)
    {
        if (Scope.FirstMovingPart(formula) is var (place, name))
        {
            throw place.Error(
                $"{role} cannot use '{name}', which changes with time",
                Scope.KindOf(name) == StatementKind.Equation
                    ? $"its initial value is {name}(0)"
                    : "use parameters and initial values");
        }
    }

    /// <summary>Adds a formula up over some indices, with the others at <paramref name="values"/>.</summary>
    public Expr Sum(IReadOnlyList<string> summed, Formula body, IndexValues values) =>
        WithLeftSide(null, () => Definitions.Supply(() => sums.Over(summed, body, values)));

    protected override bool IsFunction(Invocation call) =>
        base.IsFunction(call) && !Scope.IsInitialValue(call) && !Scope.IsPresentValue(call);

    protected override Expr BindName(Reference reference) => reference.Name == "t" ? Expr.Time
        : Indices.Contains(reference.Name) ? base.BindName(reference)
        : BindNamed(reference, atStart: false);

    protected override Expr BindElement(Subscripted element) => BindNamed(element, element.AtStart);

    protected override Expr BindCall(Invocation call)
    {
        if (Scope.IsInitialValue(call) || Scope.IsPresentValue(call))
        {
            return BindNamed(call, call.IsAtStart);
        }

        if (Scope.Moves(call.Name)
            && call.Arguments is [Chain { Operands: [Reference { Name: "t" }, ..], Operators: ["-", ..] }])
        {
            throw call.Bracket.Error(
                "a model cannot have a delay",
                $"add a state for the time spent waiting or, if this is a product, write '{call.Name}*('");
        }

        return call.Name switch
        {
            "sum" when call.Arguments is [var only] && IsWholeName(only) => Total(Scope.Find(only.Head)!, only),
            "sum" => Sum(SummedIndices(call), call.Arguments[^1], Values),
            "table" => BindTable(call),
            "series" or "steps" => BindSeries(call),
            _ when call.Name == "t" || Scope.Find(call.Name) is not null =>
                throw call.Bracket.Error($"'{call.Name}' is not a function", $"to multiply, write '{call.Name}*('"),
            _ => throw NotAFunction(call, ModelFunctions),
        };
    }

    protected override Expr BindList(ListOf list)
    {
        if (LeftSide is not { IsEmpty: false } left)
        {
            return base.BindList(list);
        }

        Formula item = list;
        var indices = left.All.ToList();
        if (indices is [{ Set.Count: 1 }, _] && list.Items[0] is not (ListOf or Bracketed))
        {
            // A matrix of one row, [[1, 2]], was read as a list in brackets.
            indices.RemoveAt(0);
        }

        foreach (var index in indices)
        {
            var items = item is ListOf inner ? inner.Items : [item.WithoutBrackets];
            if (items.Count != index.Set.Count)
            {
                var expected = $"the index {index.Name} has {Spelling.Count(index.Set.Count, "label")}";
                throw item.Place.Error(
                    $"this has {Spelling.Count(items.Count, "value")}, and {expected}",
                    indices.Count > 1 ? "write a matrix row by row, as in [[1, 2], [3, 4]]" : "give one for each");
            }

            item = items[index.Position];
        }

        return item is ListOf
            ? throw item.Place.Error("this list has more levels than the left side has indices")
            : WithLeftSide(null, () => Bind(item));
    }

    private Expr BindNamed(Formula written, bool atStart)
    {
        var named = Scope.Find(written.Head) ?? throw (written.Head == "t" || Indices.Contains(written.Head)
            ? written.Place.Error($"'{written.Head}' has no index", $"to multiply, write '{written.Head}*['")
            : Scope.Undefined(written, []));
        var element = ElementOf(named.Shape, written, Values);
        return atStart && !named.Shape.IsState && written is Subscripted
            ? throw written.Place.Error($"'{named.Name}' is not a state, so it has no initial value", "remove the (0)")
            : ValueOf(named, element, atStart);
    }

    private Expr ValueOf(Declaration named, int element, bool atStart)
    {
        if (atStart)
        {
            Definitions.RequireInitialValue(named, element);
            return Expr.Variable(State.InitialNameOf(named.Shape.NameOf(element)));
        }

        return named.Shape.IsState || named.IsParameter(element)
            ? Expr.Variable(named.Shape.NameOf(element))
            : Definitions.ValueOf(named, element);
    }

    private bool IsWholeName(Formula formula) => formula is Invocation call
        ? Scope.IsInitialValue(call) || Scope.IsPresentValue(call)
        : formula is Reference name && Scope.Find(name.Name) is not null;

    private Expr Total(Declaration named, Formula written)
    {
        var atStart = written is Invocation call && Scope.IsInitialValue(call);
        if (!totals.TryGetValue((named, atStart), out var total))
        {
            Spend(named.Shape.Count, written.Place);
            total = Expr.Sum(
                Enumerable.Range(0, named.Shape.Count).Select(element => ValueOf(named, element, atStart)));
            totals[(named, atStart)] = total;
        }

        return total;
    }

    private Expr BindTable(Invocation call)
    {
        if (LeftSide is not { IsEmpty: false } left)
        {
            throw call.Place.Error(
                "a table needs a line of its own with an index on the left",
                "write it as in N[i] = table(\"ages.csv\", people)");
        }

        if (!tables.TryGetValue(call, out var entryAt))
        {
            var shape = new IndexedName("", [.. left.All.Select(index => index.Set)]);
            var entries = Scope.Tables.Entries(call, [.. left.All.Select(index => index.Name)], shape);
            tables[call] = entryAt = values =>
                entries[shape.ElementAt([.. values.All.Select(index => index.Position)])];
        }

        return entryAt(left);
    }

    private Expr BindSeries(Invocation call)
    {
        if (call.Arguments.Count is not (3 or 4))
        {
            throw Functions.WrongArguments(
                call, $"{call.Name}(\"file.csv\", time, column), with the names of two columns");
        }

        // An index in place of the column picks the column that its label heads.
        var column = call.Arguments[2] is Reference index && Values.Find(index.Name) is { } value
            ? new Quoted(index.Place, value.Label)
            : call.Arguments[2];
        var table = Scope.Tables.Series(call.Arguments[0], call.Arguments[1], column);
        var time = call.Arguments.Count == 4 ? Bind(call.Arguments[3]) : Expr.Time;
        return call.Name == "series" ? Expr.Series(table, time) : Expr.Steps(table, time);
    }

    private Expr WithLeftSide(IndexValues? left, Func<Expr> bind)
    {
        var outer = LeftSide;
        LeftSide = left;
        try
        {
            return bind();
        }
        finally
        {
            LeftSide = outer;
        }
    }
}
