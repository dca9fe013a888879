using Sweep.Models.Text;

namespace Sweep.Models.Syntax;

/// <summary>A formula as it was written. Its depth is limited, so it may be walked by recursion.</summary>
internal abstract record Formula(Place Place)
{
    public virtual IEnumerable<Formula> Children => [];

    public Formula WithoutBrackets => this is Bracketed brackets ? brackets.Inner.WithoutBrackets : this;

    /// <summary>The name that it starts with, if it is a name, an element or a call.</summary>
    public string? Head => (this as Reference)?.Name ?? (this as Subscripted)?.Name ?? (this as Invocation)?.Name;

    /// <summary>Its subscripts, if it is an element.</summary>
    public IReadOnlyList<Formula> OwnSubscripts => (this as Subscripted)?.Subscripts ?? [];

    /// <summary>Its text, if it is a bare or a quoted word.</summary>
    public string? Word => (this as Reference)?.Name ?? (this as Quoted)?.Text;

    /// <summary>This formula and every formula within it.</summary>
    public IEnumerable<Formula> Parts()
    {
        var pending = new Stack<Formula>([this]);
        while (pending.TryPop(out var part))
        {
            yield return part;
            foreach (var child in part.Children.Reverse())
            {
                pending.Push(child);
            }
        }
    }
}

internal sealed record Literal(Place Place, double Value, string Text) : Formula(Place);

internal sealed record Reference(Place Place, string Name) : Formula(Place);

/// <summary>Text in quotes: a label, or the name of a file or a column.</summary>
internal sealed record Quoted(Place Place, string Text) : Formula(Place)
{
    /// <summary>The text with no pasted character folded.</summary>
    public string Verbatim { get; init; } = Text;
}

/// <summary>A name with brackets: a function, <c>I(0)</c> or <c>I(t)</c>.</summary>
internal sealed record Invocation(Place Place, string Name, IReadOnlyList<Formula> Arguments, Place Bracket)
    : Formula(Place)
{
    public override IEnumerable<Formula> Children => Arguments;

    public bool IsAtStart => Arguments is [Literal { Value: 0 }];

    public bool IsAtTime => Arguments is [Reference { Name: "t" }];
}

/// <summary>An element of an indexed name: <c>S[i]</c>, <c>S[i](0)</c> or <c>S[i](t)</c>.</summary>
internal sealed record Subscripted(Place Place, string Name, IReadOnlyList<Formula> Subscripts, Place Bracket)
    : Formula(Place)
{
    public override IEnumerable<Formula> Children => Subscripts;

    public bool AtStart { get; init; }
}

/// <summary>Values in square brackets, one for each element of an index.</summary>
internal sealed record ListOf(Place Place, IReadOnlyList<Formula> Items) : Formula(Place)
{
    public override IEnumerable<Formula> Children => Items;
}

/// <summary>An argument given by name, which only a distribution takes.</summary>
internal sealed record NamedArgument(Place Place, string Name, Formula Value) : Formula(Place)
{
    public override IEnumerable<Formula> Children => [Value];
}

internal sealed record Bracketed(Place Place, Formula Inner) : Formula(Place)
{
    public override IEnumerable<Formula> Children => [Inner];
}

/// <summary>An operand after <c>-</c>, <c>+</c> or <c>not</c>.</summary>
internal sealed record Prefixed(Place Place, string Operator, Formula Operand) : Formula(Place)
{
    public override IEnumerable<Formula> Children => [Operand];
}

internal sealed record Power(Place Place, Formula Base, Formula Exponent) : Formula(Place)
{
    public override IEnumerable<Formula> Children => [Base, Exponent];
}

/// <summary>
/// Operands joined from the left by operators of one precedence, with <c>Operators[i]</c> after <c>Operands[i]</c>:
/// <c>* /</c>, <c>+ -</c>, <c>&lt; &lt;= &gt; &gt;= == !=</c>, <c>and</c> or <c>or</c>.
/// The two ends of a range of labels are joined by <c>..</c>.
/// </summary>
internal sealed record Chain(Place Place, IReadOnlyList<Formula> Operands, IReadOnlyList<string> Operators)
    : Formula(Place)
{
    public override IEnumerable<Formula> Children => Operands;

    public bool IsSum => Operators[0] is "+" or "-";

    public bool IsProduct => Operators[0] is "*" or "/";

    public bool IsComparison => Operators[0] is "<" or "<=" or ">" or ">=" or "==" or "!=";
}
