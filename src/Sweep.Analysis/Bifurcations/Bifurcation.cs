using Sweep.Analysis.Scenarios;
using Sweep.Models;

namespace Sweep.Analysis.Bifurcations;

/// <summary>Traces bifurcation diagrams from a model alone, with no starting point or step size.</summary>
public static class Bifurcation
{
    /// <summary>Follows a model's equilibria as one parameter moves.</summary>
    /// <param name="model">A model with <c>infected</c> and <c>new</c> lines.</param>
    /// <param name="parameter">The parameter, or an initial value such as <c>S(0)</c>.</param>
    /// <param name="set">Values for parameters and initial values, in place of the model's own.</param>
    /// <param name="from">The least value to show. By default the range is chosen to hold every bifurcation.</param>
    /// <param name="to">The greatest value to show.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>
    /// The diagram. Check <see cref="BifurcationDiagram.IsComplete"/>: a branch that is lost does not throw.
    /// </returns>
    /// <exception cref="InputException">
    /// A name or value is not the model's, or the model does not say how infection enters.
    /// </exception>
    public static BifurcationDiagram Trace(
        Model model,
        string parameter,
        IReadOnlyDictionary<string, double>? set = null,
        double? from = null,
        double? to = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(parameter);
        var values = Require(model, set);
        var input = model.Inputs.Get(parameter);
        DiagramRange.Check(input, from, to);
        return new DiagramTracer(new ModelFamily(model, values, []), input.Name, cancellation).Trace(values, from, to);
    }

    /// <summary>Follows a model's threshold, folds and Hopf points as two parameters move.</summary>
    /// <param name="model">A model that has an R0.</param>
    /// <param name="parameter">The first parameter, or an initial value such as <c>S(0)</c>.</param>
    /// <param name="with">The second.</param>
    /// <param name="set">Values for parameters and initial values, in place of the model's own.</param>
    /// <param name="from">
    /// The least value of the first to show. By default the range is chosen to hold the curves.
    /// </param>
    /// <param name="to">The greatest value of the first to show.</param>
    /// <param name="withFrom">The least value of the second to show.</param>
    /// <param name="withTo">The greatest value of the second to show.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>
    /// The plane. Check <see cref="BifurcationPlane.IsComplete"/>: a curve that is lost does not throw.
    /// </returns>
    /// <exception cref="InputException">
    /// A name or value is not the model's, or the model does not say how infection enters.
    /// </exception>
    public static BifurcationPlane TracePlane(
        Model model,
        string parameter,
        string with,
        IReadOnlyDictionary<string, double>? set = null,
        double? from = null,
        double? to = null,
        double? withFrom = null,
        double? withTo = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(parameter);
        ArgumentNullException.ThrowIfNull(with);
        var values = Require(model, set);
        var first = model.Inputs.Get(parameter);
        var second = model.Inputs.Get(with);
        if (first.Name == second.Name)
        {
            throw new InputException($"a plane needs two different parameters, and both are {first.Name}");
        }

        DiagramRange.Check(first, from, to);
        DiagramRange.Check(second, withFrom, withTo);
        return new PlaneTracer(model, values, first, second, cancellation).Trace(from, to, withFrom, withTo);
    }

    private static Dictionary<string, double> Require(Model model, IReadOnlyDictionary<string, double>? set)
    {
        model.RequireInfection("a bifurcation diagram");
        model.RequireEquilibria("a bifurcation diagram");
        var values = model.Inputs.Check(set);
        new ModelFamily(model, values, []).RequireStart();
        return values;
    }
}
