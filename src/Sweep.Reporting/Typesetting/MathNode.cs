namespace Sweep.Reporting.Typesetting;

/// <summary>
/// A formula as it is to be printed, which can be written as MathML, as LaTeX or as a figure's label.
/// </summary>
internal abstract record MathNode;

/// <summary>One letter, or a word that is set upright.</summary>
internal sealed record Identifier(string Text) : MathNode;

internal sealed record Numeral(string Text) : MathNode;

/// <summary>An operator, a relation or a comma, as its Unicode character; or a word such as "and".</summary>
internal sealed record Sign(string Text) : MathNode
{
    /// <summary>The multiplication of two letters, which shows only as a thin space.</summary>
    public static Sign Adjoin { get; } = new("\u2062");

    public bool IsWord => char.IsLetter(Text[0]);
}

/// <summary>Words, which keep their spaces.</summary>
internal sealed record Prose(string Text) : MathNode;

internal sealed record Row(params IReadOnlyList<MathNode> Items) : MathNode
{
    public static Row Separated(IEnumerable<MathNode> items) =>
        new([.. items.SelectMany(item => new[] { new Sign(","), item }).Skip(1)]);
}

internal sealed record Fraction(MathNode Numerator, MathNode Denominator) : MathNode;

internal sealed record Subscript(MathNode Base, MathNode Script) : MathNode;

internal sealed record Superscript(MathNode Base, MathNode Script) : MathNode;

internal sealed record Radical(MathNode Inner) : MathNode;

internal sealed record Fenced(MathNode Inner, char Open = '(', char Close = ')') : MathNode;

internal sealed record Cases(MathNode Condition, MathNode Then, MathNode Otherwise) : MathNode;
