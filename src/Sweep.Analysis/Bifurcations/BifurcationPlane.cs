using Sweep.Models;

namespace Sweep.Analysis.Bifurcations;

/// <summary>A model's bifurcations as two parameters move, and the outcome in each region between them.</summary>
public sealed class BifurcationPlane
{
    internal BifurcationPlane(Model model, IReadOnlyDictionary<string, double> set, string parameter, string with)
    {
        Model = model;
        Set = set;
        Parameter = parameter;
        With = with;
    }

    /// <summary>The model whose bifurcations these are.</summary>
    public Model Model { get; }

    /// <summary>The parameters and initial values that were given in place of the model's own.</summary>
    public IReadOnlyDictionary<string, double> Set { get; }

    /// <summary>The name of the first parameter or initial value that moves.</summary>
    public string Parameter { get; }

    /// <summary>The name of the second.</summary>
    public string With { get; }

    /// <summary>The first parameter's present value.</summary>
    public double Value { get; internal init; }

    /// <summary>The second parameter's present value.</summary>
    public double WithValue { get; internal init; }

    /// <summary>R0 at the present values; null if it is undefined.</summary>
    public double? R0 { get; internal init; }

    /// <summary>The least value of the first parameter that is shown.</summary>
    public double From { get; internal init; }

    /// <summary>The greatest value of the first parameter that is shown.</summary>
    public double To { get; internal init; }

    /// <summary>The least value of the second parameter that is shown.</summary>
    public double WithFrom { get; internal init; }

    /// <summary>The greatest value of the second parameter that is shown.</summary>
    public double WithTo { get; internal init; }

    /// <summary>The threshold curves, then the fold curves, then the Hopf curves.</summary>
    public IReadOnlyList<PlaneCurve> Curves { get; internal init; } = [];

    /// <summary>The points at which those curves begin or change their nature.</summary>
    public IReadOnlyList<CodimensionTwoPoint> Points { get; internal init; } = [];

    /// <summary>
    /// The outcome at evenly spaced values that include both ends: rows by rising <see cref="With"/>, and columns by
    /// rising <see cref="Parameter"/>. It is null where it is not known.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<Outcome?>> Outcomes { get; internal init; } = [];

    /// <summary>
    /// False if a curve could not be followed to its end, or may be missing; <see cref="Notes"/> then says where.
    /// </summary>
    public bool IsComplete { get; internal init; } = true;

    /// <summary>Sentences on what is missing or assumed, and why.</summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];
}
