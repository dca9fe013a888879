using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Analysis.Checks;

/// <summary>
/// Warns where the conditions of van den Driessche and Watmough (2002) fail, without which R0 need not be a threshold.
/// </summary>
internal sealed class GenerationCheck(ReproductionProgram program, ReproductionSolver solver)
{
    private readonly Model model = program.Family.Model;
    private readonly IReadOnlyList<State> infected = program.System.Infected;

    public List<Diagnostic> Run()
    {
        var failure = solver.Solve();
        if (!(solver.R0 > 0) && EmptyPopulation() is { } empty)
        {
            var advice = $"add a line such as '{empty.InitialName} = 1000'";
            return [empty.Place.Diagnose("every state starts at zero, so there is nobody to infect", advice)];
        }

        if (!solver.HasDiseaseFreeState)
        {
            return [.. WithoutSteadyState(failure)];
        }

        // Where R0 is defined, the solver has checked all but the growth of a state that starts empty and stays so.
        if (failure == Failure.None)
        {
            var isProvenStable = solver.HasSteadyFormula && program.System.PinnedJacobians.Count == 0;
            return [.. InfectedPins(), .. isProvenStable ? [] : StabilityWithoutInfection()];
        }

        failure = solver.Matrices.Solve(solver.Inputs, solver.Free);
        var v = solver.Matrices.V.ToArray();
        var signs = Signs(solver.Matrices.F.ToArray(), v).ToList();
        return [.. InfectedPins(), .. signs.Count > 0 ? signs : Outflow(failure), .. StabilityWithoutInfection()];
    }

    // The first uninfected state, if every state starts at zero and none leaves it.
    private State? EmptyPopulation() =>
        program.Family.Initial.All(value => value.IsZero) && solver.FindDiseaseFreeState() == Failure.None
            && !solver.DiseaseFreeState.ContainsAnyExcept(0)
            ? model.States.FirstOrDefault(s => !s.IsInfected && !s.IsTally)
            : null;

    // Imported infection rules out a disease-free state by design, so that is no slip.
    private IEnumerable<Diagnostic> WithoutSteadyState(Failure failure)
    {
        var culprit = model.States.FirstOrDefault(s => s.Name == solver.Culprit);
        if (failure == Failure.PinnedStateNotAtRest)
        {
            yield return culprit!.DiseaseFreePlace.Diagnose(
                $"{culprit.Name} would not stay at this disease-free value, because its rate is not zero there",
                "correct it, or remove the line");
        }
        else if (failure == Failure.NoDiseaseFreeState && culprit is { IsInfected: false })
        {
            yield return culprit.Place.Diagnose(
                $"without infection {culprit.Name} never settles at a steady value, "
                    + "so there is no stable disease-free state",
                "check its inflows and outflows");
        }
    }

    private IEnumerable<Diagnostic> InfectedPins() =>
        from state in infected
        where state.DiseaseFreeValue is { } pin && !program.Family.Bind(pin).IsZero
        select state.DiseaseFreePlace.Diagnose(
            $"{state.Name} is infected, so its disease-free value is 0", "remove the line");

    private IEnumerable<Diagnostic> Signs(double[] f, double[] v)
    {
        for (var i = 0; i < infected.Count; i++)
        {
            var state = infected[i];
            var row = i * infected.Count;
            foreach (var cause in infected.Where((_, j) => f[row + j] < 0).Take(1))
            {
                yield return state.NewInfectionsPlace.Diagnose(
                    $"F has a negative entry: new infections of {state.Name} fall as {cause.Name} rises");
            }

            foreach (var cause in infected.Where((_, j) => j != i && v[row + j] > 0).Take(1))
            {
                yield return state.Place.Diagnose(
                    $"V is not an M-matrix: apart from new infections, a rise in {cause.Name} lowers {state.Name}",
                    "check the signs and the 'new' line");
            }
        }
    }

    private IEnumerable<Diagnostic> Outflow(Failure failure)
    {
        if (failure is Failure.SingularTransitions or Failure.UnstableTransitions)
        {
            var state = infected[solver.Matrices.FailedPivot];
            yield return failure == Failure.SingularTransitions
                ? state.Place.Diagnose(
                    $"V is singular: nobody in {state.Name} ever recovers or dies", "add recovery or death")
                : state.Place.Diagnose(
                    $"V is not an M-matrix: {state.Name} grows even without new infections",
                    "check the signs and the 'new' line");
        }
    }

    private IEnumerable<Diagnostic> StabilityWithoutInfection()
    {
        var states = model.States.Where(s => !s.IsInfected && !s.IsTally).ToList();
        var values = model.States.Select(s => s.Symbol).Zip(solver.DiseaseFreeState.ToArray()).ToDictionary();
        double[] Here(Expr[] formulas) =>
            ExprGraph.Evaluate(program.Family.Bind(formulas), variable => values.GetValueOrDefault(variable));

        var withoutInfection = infected.ToDictionary(s => s.Symbol, _ => Expr.Zero);
        var rates = ExprGraph.Substitute([.. states.Select(s => s.Rate)], withoutInfection);
        foreach (var (members, matrix) in SparseFormulas.Jacobian(rates, [.. states.Select(s => s.Symbol)]).Blocks())
        {
            var entries = matrix.Dense();
            var jacobian = Here(entries)
                .Zip(Here(TermSizes.Of(entries)), (entry, size) => TermSizes.IsRounding(entry, size) ? 0 : entry)
                .Chunk(members.Length)
                .ToArray();
            if (IsUnstable(jacobian, members.Length))
            {
                var state = states[members[FirstUnstable(jacobian)]];
                yield return state.Place.Diagnose(
                    $"the disease-free state is unstable even without infection: {state.Name} moves away from it, "
                        + "so R0 may not tell whether an outbreak grows",
                    "check its initial or 'dfe' value");
                yield break;
            }
        }
    }

    private static bool IsUnstable(double[][] matrix, int order) =>
        PinnedStability.IsUnstable([.. matrix.Take(order).SelectMany(row => row.Take(order))]);

    // The state with which the leading block of an unstable matrix loses its stability, by bisection.
    private static int FirstUnstable(double[][] matrix)
    {
        var stable = 0;
        var unstable = matrix.Length;
        while (unstable - stable > 1)
        {
            var middle = (stable + unstable) / 2;
            if (IsUnstable(matrix, middle))
            {
                unstable = middle;
            }
            else
            {
                stable = middle;
            }
        }

        return stable;
    }
}
