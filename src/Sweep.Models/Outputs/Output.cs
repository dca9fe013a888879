using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Outputs;

/// <summary>A named result of each scenario.</summary>
/// <param name="Name">The name of its column.</param>
/// <param name="Formula">
/// Its value, over parameters, initial values such as <c>I(0)</c> and <see cref="MeasureSymbol"/>.
/// </param>
/// <param name="Measures">The output functions that the formula calls.</param>
internal sealed record Output(string Name, Expr Formula, IReadOnlyList<Measure> Measures)
{
    /// <summary>Whether it serves a curve or figure alone, so that its failure is not the scenario's.</summary>
    public bool IsAuxiliary { get; init; }

    /// <summary>What is probably a slip in its formula.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; init; } = [];

    /// <summary>The measure, where the formula is one call and nothing else.</summary>
    public Measure? SoleMeasure => Measures.Count == 1 && Formula.Equals(MeasureSymbol(0)) ? Measures[0] : null;

    /// <summary>The words that the values 0, 1, … stand for; empty for a number.</summary>
    public IReadOnlyList<string> Categories => SoleMeasure?.Categories ?? [];

    /// <summary>Whether it is a condition, whose values 0 and 1 mean no and yes.</summary>
    public bool IsCondition => Formula.IsCondition;

    public static Output Of(string name, Measure measure) => new(name, MeasureSymbol(0), [measure]);

    /// <summary>The variable that stands for <c>Measures[index]</c> in the formula.</summary>
    public static Expr MeasureSymbol(int index) => Expr.Variable($"#measure{index}");
}
