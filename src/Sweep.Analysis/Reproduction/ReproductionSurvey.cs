using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Analysis.Reproduction;

/// <summary>R0 and all that goes with it, for a family with nothing varied, as a <see cref="ModelAnalysis"/> gives it.</summary>
internal sealed class ReproductionSurvey
{
    // The parts of R0 add up to it if they come this near.
    private const double PartsTolerance = 1e-10;

    private readonly ReproductionProgram program;
    private readonly ReproductionSolver solver;

    public ReproductionSurvey(ReproductionProgram program)
    {
        this.program = program;
        solver = program.CreateSolver();
        Failure = solver.Solve();
        if (solver.HasDiseaseFreeState)
        {
            solver.Matrices.Solve(solver.Inputs, solver.Free);
        }
    }

    public Failure Failure { get; }

    public double? R0 => Number(solver.R0);

    public string? Reason => Failure switch
    {
        Failure.None => null,
        Failure.NoDiseaseFreeState => "there is no disease-free state, because " + WhyNoSteadyState(),
        Failure.PinnedStateNotAtRest => $"there is no disease-free state as given, because {solver.Culprit} is not at rest at its 'dfe' value",
        Failure.DiseaseFreeStateNotFound => "the search for the disease-free state did not converge; a 'dfe' line can give it",
        Failure.SingularTransitions => "V is singular, because some of the infected never stop being so",
        Failure.UnstableTransitions => "V is not an M-matrix, because the infected grow, or drain one another, even without new infections",
        Failure.UnstableDiseaseFreeState => "the disease-free state is unstable even without infection",
        Failure.NegativeInfections => "F has a negative entry, because some new infections fall as the infected rise",
        _ => "F or V is not a finite number at the disease-free state",
    };

    public NextGeneration? NextGeneration => !solver.HasDiseaseFreeState || Failure == Failure.NotANumber ? null : new NextGeneration
    {
        States = [.. Infected.Select(s => s.Name)],
        F = Rows(solver.Matrices.F),
        V = Rows(solver.Matrices.V),
        K = Failure == Failure.None ? Rows(solver.Matrices.K) : null,
    };

    public IEnumerable<string> Notes => Failure == Failure.None ? Depletion.Notes(program).Concat(SkippedThresholds) : [];

    private IEnumerable<string> SkippedThresholds => program.Family.Model.Parameters.Count <= MaxThresholds ? [] :
    [
        $"The model is large, so R0 = 1 was sought only for the {Spelling.Number(MaxThresholds)} parameters with the largest elasticities. "
        + "A study's threshold(p) gives any other.",
    ];

    // Each search finds R0 dozens of times, and a contact matrix has thousands of parameters.
    private int MaxThresholds => Math.Max(16, 2_000_000 / (Infected.Count * Infected.Count));

    private IReadOnlyList<State> Infected => program.System.Infected;

    /// <summary>The diagonal of V⁻¹F: the infections that a case causes while in each state. They add up to R0 if F has rank one.</summary>
    public IReadOnlyDictionary<string, double> Parts()
    {
        var parts = new OrderedDictionary<string, double>();
        var f = Rows(solver.Matrices.F);
        for (var j = 0; j < Infected.Count && Failure == Failure.None; j++)
        {
            double[] column = [.. f.Select(row => row[j])];
            if (column.Any(entry => entry != 0))
            {
                solver.Matrices.DivideByV(column);
                parts[Infected[j].Name] = column[j] + 0.0;
            }
        }

        return Math.Abs(parts.Values.Sum() - solver.R0) <= PartsTolerance * solver.R0 ? parts : [];
    }

    public IReadOnlyList<ParameterEffect> Effects(CancellationToken cancellation)
    {
        var family = program.Family;
        var parameters = family.Model.Parameters;
        double[] values = [.. parameters.Select(p => family.Bind(p.Symbol).Value)];
        if (Failure != Failure.None)
        {
            return [.. parameters.Select((p, i) => new ParameterEffect { Name = p.Name, Value = values[i] })];
        }

        var moving = new ReproductionProgram(family.AlsoVarying(parameters.Select(p => p.Name)));
        var mover = moving.CreateSolver();
        values.CopyTo(mover.Inputs);
        var elasticities = new Elasticities(moving, mover);
        elasticities.Prepare();
        double[] sensitivities = [.. parameters.Select((_, i) => elasticities.Of(i))];

        // Rounded, so that equal elasticities keep the model's order whatever their last digits.
        var ranked = Enumerable.Range(0, parameters.Count).OrderByDescending(i => Math.Round(Math.Abs(Number(sensitivities[i]) ?? double.NaN), 11));
        return [.. ranked.Select((i, rank) =>
        {
            cancellation.ThrowIfCancellationRequested();
            var threshold = double.NaN;
            if (rank < MaxThresholds)
            {
                mover.Threshold(i, parameters[i].Minimum, parameters[i].Maximum, out threshold);
            }

            return new ParameterEffect
            {
                Name = parameters[i].Name,
                Value = values[i],
                Elasticity = Number(sensitivities[i]),
                Threshold = Number(threshold),
                IsThresholdSkipped = rank >= MaxThresholds,
            };
        })];
    }

    private static double? Number(double value) => double.IsFinite(value) ? value + 0.0 : null;

    private string WhyNoSteadyState() => solver.Culprit switch
    {
        null => "without infection the population dies out or never comes to rest",
        var name when Infected.Any(s => s.Name == name) => $"{name} changes even when nobody is infected",
        var name => $"without infection {name} grows without bound or falls below zero",
    };

    private double[][] Rows(ReadOnlySpan<double> matrix) => [.. matrix.ToArray().Select(entry => entry + 0.0).Chunk(Infected.Count)];
}
