using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// R0 and all that goes with it, for a family with nothing varied, as a <see cref="ModelAnalysis"/> gives it.
/// </summary>
internal sealed class ReproductionSurvey
{
    // The parts of R0 add up to it if they come this near.
    private const double PartsTolerance = 1e-10;

    // Beyond these, F, V and K are not given, and the elements of indexed parameters are not listed.
    private const int MaxMatrixOrder = 512;
    private const int MaxListedParameters = 20_000;

    private readonly ReproductionProgram program;
    private readonly ReproductionSolver solver;

    public ReproductionSurvey(ReproductionProgram program)
    {
        this.program = program;
        solver = program.CreateSolver();
        Failure = solver.Solve();
        if (HasMatrices)
        {
            solver.Matrices.Solve(solver.Inputs, solver.Free, solver.R0);
        }
    }

    public Failure Failure { get; }

    /// <summary>Every state of the model without infection; null if there is no such steady state.</summary>
    public double[]? DiseaseFreeState => solver.HasDiseaseFreeState ? [.. solver.DiseaseFreeState] : null;

    public double? R0 => Number(solver.R0);

    public string? Reason => Failure switch
    {
        Failure.None => null,
        Failure.NoDiseaseFreeState => "there is no disease-free state, because " + WhyNoSteadyState(),
        Failure.PinnedStateNotAtRest =>
            $"there is no disease-free state as given, because {solver.Culprit} would not stay at its 'dfe' value",
        Failure.DiseaseFreeStateNotFound =>
            "the search for the disease-free state did not converge; you can state it in a 'dfe' line",
        Failure.SingularTransitions => "V is singular, because some of the infected never recover or die",
        Failure.UnstableTransitions =>
            "V is not an M-matrix, because the infected multiply even without new infections, "
                + "or one infected state lowers another",
        Failure.UnstableDiseaseFreeState => "the disease-free state is unstable even without infection",
        Failure.NegativeInfections => "F has a negative entry, because some new infections fall as the infected rise",
        _ => "F or V is not a finite number at the disease-free state",
    };

    public NextGeneration? NextGeneration => !HasMatrices || Failure == Failure.NotANumber ? null : new NextGeneration
    {
        States = [.. Infected.Select(s => s.Name)],
        F = Rows(solver.Matrices.F),
        V = Rows(solver.Matrices.V),
        K = Failure == Failure.None ? Rows(solver.Matrices.K) : null,
    };

    public IEnumerable<string> Notes => Failure == Failure.None ? Depletion.Notes(program).Concat(Omissions()) : [];

    private bool HasMatrices => solver.HasDiseaseFreeState && Infected.Count <= MaxMatrixOrder;

    // Each search finds R0 dozens of times, and a contact matrix has thousands of parameters.
    private int MaxThresholds => Math.Max(16, 2_000_000 / (Infected.Count * Infected.Count));

    private IReadOnlyList<State> Infected => program.System.Infected;

    /// <summary>The parameters that an analysis lists, with their values.</summary>
    public static List<ParameterEffect> WithoutEffects(ModelFamily family)
    {
        var parameters = Listed(family.Model);
        var values = family.Bind([.. parameters.Select(parameter => parameter.Symbol)]);
        return [.. parameters.Select((p, i) => new ParameterEffect { Name = p.Name, Value = values[i].Value })];
    }

    /// <summary>
    /// The diagonal of V⁻¹F: the infections that a case causes while in each state. They add up to R0 if F has rank
    /// one.
    /// </summary>
    public IReadOnlyDictionary<string, double> Parts()
    {
        var parts = new OrderedDictionary<string, double>();
        if (!HasMatrices || Failure != Failure.None)
        {
            return parts;
        }

        var f = Rows(solver.Matrices.F);
        for (var j = 0; j < Infected.Count; j++)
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
        var listed = WithoutEffects(family);
        if (Failure != Failure.None)
        {
            return listed;
        }

        var parameters = Listed(family.Model);
        double[] values = [.. listed.Select(parameter => parameter.Value)];
        var moving = new ReproductionProgram(family.AlsoVarying(parameters.Select(p => p.Name)));
        var mover = moving.CreateSolver();
        values.CopyTo(mover.Inputs);
        var elasticities = new Elasticities(moving, mover);
        elasticities.Prepare();
        double[] sensitivities = [.. parameters.Select((_, i) => elasticities.Of(i))];

        // Rounded, so that equal elasticities keep the model's order whatever their last digits.
        var ranked = Enumerable.Range(0, parameters.Count)
            .OrderByDescending(i => Math.Round(Math.Abs(Number(sensitivities[i]) ?? double.NaN), 11));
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

    private static IReadOnlyList<Parameter> Listed(Model model) =>
        model.Parameters.Count > MaxListedParameters ? model.PlainParameters : [.. model.Parameters];

    private IEnumerable<string> Omissions()
    {
        var model = program.Family.Model;
        if (!HasMatrices)
        {
            yield return $"F, V and K are not given for more than {Spelling.Count(MaxMatrixOrder)} infected states.";
        }

        if (model.Parameters.Count > MaxListedParameters)
        {
            yield return $"The model has more than {Spelling.Count(MaxListedParameters)} parameters, so only those "
                + "without an index are listed. A study's elasticity(p) and threshold(p) give any element.";
        }

        if (Listed(model).Count > MaxThresholds)
        {
            yield return $"The model is large, so R0 = 1 was sought only for the {Spelling.Number(MaxThresholds)} "
                + "parameters with the largest elasticities. A study's threshold(p) gives any other.";
        }
    }

    private static double? Number(double value) => double.IsFinite(value) ? value + 0.0 : null;

    private string WhyNoSteadyState() => solver.Culprit switch
    {
        null => "without infection the population dies out or never settles",
        var name when Infected.Any(s => s.Name == name) => $"{name} changes even when nobody is infected",
        var name => $"without infection {name} grows without bound or falls below zero",
    };

    private double[][] Rows(ReadOnlySpan<double> matrix) =>
        [.. matrix.ToArray().Select(entry => entry + 0.0).Chunk(Infected.Count)];
}
