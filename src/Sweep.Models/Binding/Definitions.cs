using Sweep.Models.Syntax;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Binding;

/// <summary>
/// Binds each element of a definition, and each initial value, once and when it is first needed. So a matrix that
/// only sums read is never written out, and one element may use another of the same name.
/// </summary>
internal sealed class Definitions(ScopeBinder binder)
{
    /// <summary>
    /// A chain of definitions may be as long as the file, so past this depth its far end is bound first.
    /// </summary>
    private const int MaxDepth = 150;

    private readonly Dictionary<Element, Expr> bound = [];

    /// <summary>The elements whose binding has begun, each needed by the one before it.</summary>
    private readonly List<Element> path = [];
    private readonly HashSet<Element> onPath = [];
    private bool isSupplying;

    /// <summary>The numbers of the states with initial values, each after those whose initial values it uses.</summary>
    public List<int> InitialOrder { get; } = [];

    /// <summary>The elements of definitions that have been bound, by their names as a formula writes them.</summary>
    public IEnumerable<(string Name, Expr Value)> Bound => bound.Where(pair => !pair.Key.Of.Shape.IsState)
        .Select(pair => (pair.Key.Of.Shape.WrittenNameOf(pair.Key.Number), pair.Value));

    /// <summary>How many elements are being bound.</summary>
    public int Unfinished => path.Count;

    /// <summary>The formula of an element of a definition or, for a state, of its initial value.</summary>
    public Expr ValueOf(Declaration named, int element) =>
        bound.GetValueOrDefault(new(named, element)) ?? Supply(() => Enter(new(named, element)));

    public void RequireInitialValue(Declaration state, int element)
    {
        if (state.LineOf(StatementKind.InitialValue, element) is not null)
        {
            ValueOf(state, element);
        }
    }

    /// <summary>Runs a binding, and supplies it with the definitions that lie too deep for the stack.</summary>
    public Expr Supply(Func<Expr> bind)
    {
        if (isSupplying)
        {
            return bind();
        }

        isSupplying = true;
        try
        {
            while (true)
            {
                if (Attempt(bind) is { } result)
                {
                    return result;
                }
            }
        }
        finally
        {
            // A definition that failed becomes a plain variable, so that its fault is reported only once.
            path.ForEach(failed => bound[failed] = Expr.Variable(failed.Name));
            path.Clear();
            onPath.Clear();
            isSupplying = false;
        }
    }

    private Expr? Attempt(Func<Expr> bind)
    {
        try
        {
            while (path.Count > 0)
            {
                Finish(path[^1]);
            }

            return bind();
        }
        catch (TooDeepException)
        {
            return null;
        }
    }

    private Expr Enter(Element element)
    {
        if (bound.TryGetValue(element, out var value))
        {
            return value;
        }

        if (!onPath.Add(element))
        {
            throw Cycle(element);
        }

        path.Add(element);
        return binder.Depth > MaxDepth ? throw new TooDeepException() : Finish(element);
    }

    private Expr Finish(Element element)
    {
        var line = element.Line;
        var value = binder.BindRightSide(line.Statement.Value, line.ValuesAt(element.Number));
        if (element.Of.Shape.IsState)
        {
            InitialOrder.Add(element.Of.FirstState + element.Number);
        }

        path.RemoveAt(path.Count - 1);
        onPath.Remove(element);
        return bound[element] = value;
    }

    private InputException Cycle(Element start)
    {
        var through = path.SkipWhile(element => element != start).Skip(1).Select(element => element.Name).ToList();
        var place = start.Line.Statement.Place;
        var message = $"'{start.Name}' is defined by itself";
        return through.Count == 0
            ? place.Error(message, start.Of.Shape.IsState ? "" : $"for a state, write d{start.Name}/dt = …")
            : place.Error($"{message}, through {Spelling.List(through)}", "give one of them a number");
    }

    private sealed record Element(Declaration Of, int Number)
    {
        public string Name => Of.Shape.IsState ? State.InitialNameOf(Of.Shape.NameOf(Number)) : Of.Shape.NameOf(Number);

        public Line Line => (Of.Shape.IsState ? Of.LineOf(StatementKind.InitialValue, Number) : Of.Lines[Number])!;
    }

    private sealed class TooDeepException : Exception;
}
