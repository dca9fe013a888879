using Sweep.Fitting.Definition;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Fitting.Evaluation;

/// <summary>
/// An observation, with the result columns that hold its mean and its noise. A fixed noise has no column.
/// </summary>
internal readonly record struct Observation(
    Kernel Kernel, double Datum, double Constant, int MeanColumn, int? NoiseColumn);

/// <summary>
/// A fit's likelihood, compiled: the model's series at the data's times, and for each observed column a kernel that
/// adds one observation's share to the cost of every lane.
/// </summary>
internal sealed class LikelihoodProgram
{
    public LikelihoodProgram(FitDefinition fit, int lanes)
    {
        var varied = fit.Family.Varied.ToHashSet();
        var fixedNoises = fit.Comparisons.Select(comparison => comparison.Noise).Distinct()
            .Select(noise => (Noise: noise, Bound: fit.Family.Bind(noise)))
            .Where(pair => ExprGraph.InOrder([pair.Bound]).All(node => IsFixed(node, varied)))
            .ToDictionary();
        var formulas = fit.Comparisons.SelectMany(comparison =>
            fixedNoises.ContainsKey(comparison.Noise)
                ? [comparison.Mean]
                : new[] { comparison.Mean, comparison.Noise });
        Series = new SeriesProgram(fit, formulas, fit.Data!.Observations.Times, lanes);

        // A logarithm is a long chain of dependent operations, so a second vector is computed meanwhile.
        var builder = new KernelBuilder(lanes, vectors: lanes < 8 ? 2 : 1);
        Inputs = builder.Fixed(fit.Family.Varied);
        Datum = builder.NewVariable();
        Mean = builder.NewVariable();
        Noise = builder.NewVariable();
        Cost = builder.NewVariable();
        Terms = builder.Results(2);
        var observations = new List<Observation>();
        foreach (var (comparison, rows) in fit.Comparisons.Zip(fit.ObservedRows))
        {
            var fixedNoise = fixedNoises.GetValueOrDefault(comparison.Noise);
            var (residual, offset) = Deviance.Of(comparison.Kind, Datum, Mean, fixedNoise ?? Noise);
            var share = (0.5 * residual * residual) + offset;
            var kernel = builder.Add([.. Terms.Assign([residual, offset]), Cost.Assign(Cost.Value + share)]);
            var observed = fit.Observed(comparison);
            var prepared = rows.Select(row => observed[row]).Distinct()
                .ToDictionary(value => value, value => Deviance.Prepare(comparison.Kind, value));
            observations.AddRange(rows.Select(row => new Observation(
                kernel,
                prepared[observed[row]].Datum,
                prepared[observed[row]].Constant,
                Series.Column(comparison.Mean, row),
                fixedNoise is null ? Series.Column(comparison.Noise, row) : null)));
        }

        Observations = [.. observations];
        Constant = observations.Sum(observation => observation.Constant);
        Program = builder.Build();
    }

    public SeriesProgram Series { get; }

    public Observation[] Observations { get; }

    /// <summary>The part of minus the log-likelihood that depends on the data alone.</summary>
    public double Constant { get; }

    public KernelProgram Program { get; }

    public Slots Inputs { get; }

    public SlotVariable Datum { get; }

    public SlotVariable Mean { get; }

    public SlotVariable Noise { get; }

    /// <summary>The running sum of minus the log-densities.</summary>
    public SlotVariable Cost { get; }

    /// <summary>The last observation's residual and offset.</summary>
    public Slots Terms { get; }

    private static bool IsFixed(Expr node, HashSet<Expr> varied) => node.Op switch
    {
        Op.Variable => varied.Contains(node),
        Op.Increase => false,
        _ => true,
    };
}
