namespace Sweep.Symbolic.Algebra;

/// <summary>A formula cannot be had, and the message says why, as a clause.</summary>
internal class NoFormulaException(string reason) : Exception(reason);

/// <summary>A formula would take too much work, and be too long to read.</summary>
internal sealed class FormulaTooLongException() : NoFormulaException("it would be too long to read");

/// <summary>
/// Bounds exact algebra by the terms that it handles. Unlike a time limit, that is the same on every machine.
/// </summary>
internal sealed class Budget(int terms)
{
    public int Left { get; set; } = terms;

    public void Spend(int count)
    {
        Left -= count;
        if (Left < 0)
        {
            throw new FormulaTooLongException();
        }
    }
}
