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
    /// <returns>The diagram. Check <see cref="BifurcationDiagram.IsComplete"/>: a branch that is lost does not throw.</returns>
    /// <exception cref="InputException">A name or value is not the model's, or the model does not say how infection enters.</exception>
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

    private static Dictionary<string, double> Require(Model model, IReadOnlyDictionary<string, double>? set)
    {
        model.RequireInfection("a bifurcation diagram");
        model.RequireEquilibria("a bifurcation diagram");
        var values = model.Inputs.Check(set);
        new ModelFamily(model, values, []).RequireStart();
        return values;
    }
}
