using System.Globalization;
using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>Explains an R0 that is low only because the susceptible drain away before any infection comes.</summary>
internal static class Depletion
{
    /// <summary>
    /// A note, if a state empties on the way to the disease-free state and infection spreads faster before that.
    /// </summary>
    public static IEnumerable<string> Notes(ReproductionProgram program)
    {
        var solver = program.CreateSolver();
        var free = program.System.Free;
        var start = new double[free.Count];
        solver.Solve();
        solver.GetStart(start);
        var flows = program.Family.Model.Flows;
        var susceptible = flows.Where(flow => flow.To is { IsInfected: true }).Select(flow => flow.From?.Symbol);
        var emptied =
            free.Where((_, i) => start[i] > 0 && solver.Free[i] == 0).Intersect(susceptible.OfType<Expr>()).ToList();
        if (emptied.Count == 0)
        {
            yield break;
        }

        solver.Matrices.Solve(solver.Inputs, start);
        if (!(solver.Matrices.Radius > 1 && solver.R0 < 1) && !(solver.Matrices.Radius > 0 && solver.R0 == 0))
        {
            yield break;
        }

        var receivers = flows
            .Where(
                flow => flow is { From: { } from, To: { IsInfected: false } to } && emptied.Contains(from.Symbol)
                    && !emptied.Contains(to.Symbol))
            .Select(flow => flow.To!.Name).Distinct().ToList();
        var fate = receivers.Count == 0 ? "dies out or leaves" : $"ends up in {Spelling.List(receivers)}";
        var first = solver.Matrices.Radius.ToString("g4", CultureInfo.InvariantCulture);
        yield return $"Without infection everyone in {Spelling.List(emptied.Select(state => state.Name))} {fate}, "
            + "and R0 describes the population after that. "
            + $"An outbreak can come first: the reproduction number Rt starts at {first}.";
    }
}
