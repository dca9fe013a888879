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
/// Makes the searches for the periodic R0, which a <see cref="PassRunner"/> then runs. It serves one thread.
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
        if (answer.Failure != Failure.None)
        {
            yield break;
        }

        var search = new CycleSearch(program.Cycle, scenario, start);
        foreach (var passes in start.Length == 0 ? [] : search.Run())
        {
            yield return passes;
        }

        answer.Failure = search.Failure;
        if (answer.Failure != Failure.None)
        {
            yield break;
        }

        var cycle = answer.Cycle = PeriodWindow.Cycle(scenario, search.Values);
        if (program.Check is not null)
        {
            var pass = new Pass(program.Check, cycle);
            yield return [pass];
            answer.Failure = pass.Failure == Failure.None ? (Failure)pass.Results[0] : pass.Failure;
        }

        foreach (var passes in answer.Failure == Failure.None ? Solve(cycle, answer) : [])
        {
            yield return passes;
        }
    }

    private IEnumerable<Pass[]> Solve(double[] cycle, Answer answer)
    {
        var guess = program.Scenario.Guess(frame, cycle);
        answer.Value = 0;
        foreach (var passes in program.Active is { } active ? FindWeight(active, cycle, guess, answer) : [])
        {
            yield return passes;
        }

        var passive = answer.Failure == Failure.None ? program.Passive : null;
        foreach (var passes in passive is null ? [] : CheckDecay(passive, cycle, guess, answer))
        {
            yield return passes;
        }

        if (answer.Failure != Failure.None)
        {
            answer.Value = double.NaN;
        }

        // A population that dies out leaves I/N undefined: there is nobody left to be free of disease.
        if (answer.Failure == Failure.NotANumber && HasDiedOut(cycle))
        {
            answer.Failure = Failure.NoDiseaseFreeState;
            answer.Cycle = null;
        }
    }

    private IEnumerable<Pass[]> FindWeight(GrowthProgram growth, double[] cycle, Guess guess, Answer answer)
    {
        var quick = new QuickWeightSearch(growth, new FloquetExponent(growth, cycle, guess));
        foreach (var passes in program.TriesFastPath ? quick.Run(guess.Weight) : [])
        {
            yield return passes;
        }

        answer.Value = quick.R0;
        if (double.IsNaN(quick.R0))
        {
            var search = new WeightSearch(growth, new FloquetExponent(growth, cycle, guess));
            foreach (var passes in search.Run(guess.Weight))
            {
                yield return passes;
            }

            answer.Value = search.R0;
            answer.Failure = search.Failure;
        }
    }

    private static IEnumerable<Pass[]> CheckDecay(GrowthProgram growth, double[] cycle, Guess guess, Answer answer)
    {
        var quick = new QuickWeightSearch(growth, new FloquetExponent(growth, cycle, guess));
        foreach (var passes in quick.CheckDecay())
        {
            yield return passes;
        }

        if (!quick.Decays)
        {
            var search = new WeightSearch(growth, new FloquetExponent(growth, cycle, guess));
            foreach (var passes in search.CheckDecay())
            {
                yield return passes;
            }

            answer.Failure = search.Failure;
        }
    }

    private bool HasDiedOut(double[] cycle) => program.Cycle.StateCount > 0
        && !cycle.AsSpan(cycle.Length - program.Cycle.Symbols.Length, program.Cycle.StateCount).ContainsAnyExcept(0);
}
