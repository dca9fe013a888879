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

    /// <summary>A power of a positive number that a kernel may get a tenth wrong: enough to choose a step size.</summary>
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
}
