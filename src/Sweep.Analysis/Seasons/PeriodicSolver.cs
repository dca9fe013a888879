using Sweep.Analysis.Scenarios;
using Sweep.Kernels;

namespace Sweep.Analysis.Seasons;

/// <summary>Where a search leaves its answer.</summary>
internal sealed class Answer
{
    /// <summary>NaN if it is missing or has failed.</summary>
    public double Value { get; set; } = double.NaN;

    public Failure Failure { get; set; }

    /// <summary>For R0, the inputs of one period of the disease-free solution, if that was found.</summary>
    public double[]? Cycle { get; set; }
}

/// <summary>
/// One thread's means to write searches for the periodic R0, which a <see cref="PassRunner"/> then runs.
/// </summary>
internal sealed class PeriodicSolver(PeriodicProgram program)
{
    private readonly Frame frame = program.Scenario.CreateFrame();

    public PeriodicProgram Program => program;

    /// <param name="scenario">The values of the family's varied inputs.</param>
    /// <param name="answer">Receives R0.</param>
    public IEnumerable<Pass[]> R0(double[] scenario, Answer answer)
    {
        answer.Failure = program.Scenario.Start(frame, scenario, out var start);
        IEnumerable<Pass[]>[] stages = [FindCycle(scenario, start, answer), Check(answer), Solve(answer)];
        return stages.TakeWhile(_ => answer.Failure == Failure.None).SelectMany(stage => stage);
    }

    private IEnumerable<Pass[]> FindCycle(double[] scenario, double[] start, Answer answer)
    {
        var search = new CycleSearch(program.Cycle, scenario, start);
        foreach (var passes in start.Length == 0 ? [] : search.Run())
        {
            yield return passes;
        }

        answer.Failure = search.Failure;
        if (search.Failure == Failure.None)
        {
            answer.Cycle = PeriodWindow.Cycle(scenario, search.Values);
        }
    }

    private IEnumerable<Pass[]> Check(Answer answer)
    {
        if (program.Check is not null)
        {
            var pass = new Pass(program.Check, answer.Cycle!);
            yield return [pass];
            answer.Failure = pass.Failure == Failure.None ? (Failure)pass.Results[0] : pass.Failure;
        }
    }

    private IEnumerable<Pass[]> Solve(Answer answer)
    {
        var cycle = answer.Cycle!;
        var (weight, offset) = program.Scenario.Guess(frame, cycle);
        WeightSearch? SearchOf(GrowthProgram? growth) =>
            growth is null ? null : new(new FloquetExponent(growth, cycle, offset), growth.Tolerance);

        var passive = SearchOf(program.Passive);
        var active = SearchOf(program.Active);
        foreach (var passes in (active?.Run(weight) ?? []).Concat(passive?.CheckDecay() ?? []))
        {
            yield return passes;
        }

        answer.Failure = active is { Failure: not Failure.None } ? active.Failure : passive?.Failure ?? Failure.None;
        if (answer.Failure == Failure.None)
        {
            answer.Value = active?.R0 ?? 0;
        }
        else if (answer.Failure == Failure.NotANumber && HasDiedOut(cycle))
        {
            // A population that dies out leaves I/N undefined: there is nobody left to be free of disease.
            answer.Failure = Failure.NoDiseaseFreeState;
            answer.Cycle = null;
        }
    }

    private bool HasDiedOut(double[] cycle) => program.Cycle.StateCount > 0
        && !cycle.AsSpan(cycle.Length - program.Cycle.Symbols.Length, program.Cycle.StateCount).ContainsAnyExcept(0);
}
