namespace Sweep.Symbolic;

/// <summary>What an <see cref="Expr"/> computes. Conditions are 1 or 0, and any value but 0 counts as true.</summary>
internal enum Op : byte
{
    Constant,
    Variable,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Power,

    /// <summary>
    /// A power of a positive number that a kernel may get a tenth wrong: enough to choose a step size.
    /// </summary>
    RoughPower,
    Exp,
    Log,
    Sqrt,
    Abs,
    Min,
    Max,
    Sin,
    Cos,
    Tanh,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Not,
    If,
    Floor,
    Ceil,

    /// <summary>a − b·floor(a/b), which has the sign of b.</summary>
    Mod,
    Tan,
    Asin,
    Acos,
    Atan,

    /// <summary>How much a formula has risen over a span of time. It must be rewritten before it is computed.</summary>
    Increase,

    /// <summary>A leaf that stands for a <see cref="TimeTable"/>.</summary>
    Table,

    /// <summary>Of a table and a point: the value of the last row at or before the point.</summary>
    Steps,

    /// <summary>
    /// Of a table and two points: the height at the first of the line that the table has at the second.
    /// </summary>
    Series,

    /// <summary>A leaf that stands for a <see cref="TableRow"/>, or for a <see cref="CallResult"/>.</summary>
    Row,

    /// <summary>A list of any number of formulas, which the products with all rows of a matrix share.</summary>
    Vector,

    /// <summary>The scalar product of a row and a vector.</summary>
    Dot,

    /// <summary>Of a <see cref="CallResult"/> and a vector of arguments: that result of a function.</summary>
    Call,
}
