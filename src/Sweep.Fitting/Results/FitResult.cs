using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;
using Sweep.Fitting.Results;
using Sweep.Models.Text;

namespace Sweep.Fitting;

/// <summary>What a fit found. It holds what <c>fit.json</c> and <c>posterior.csv</c> do.</summary>
public sealed class FitResult
{
    private readonly CompiledFit compiled;

    internal FitResult(CompiledFit compiled, Solution solution, CancellationToken cancellation)
    {
        this.compiled = compiled;
        Solution = solution;
        Columns = FittedColumn.Of(compiled, solution.Best, cancellation);
        InOrder = [.. Fit.Names.Select((_, quantity) => new Estimate(solution, quantity))];
        Estimates = InOrder.ToDictionary(estimate => estimate.Name);
        Posterior = solution.Posterior?.Summaries.Zip(Fit.Names).ToDictionary(pair => pair.Second, pair => pair.First);
        Remarks = [.. RemarksOn(solution)];
    }

    /// <summary>
    /// Whether the search, the profiles and the posterior all converged. If not, the first note says why.
    /// </summary>
    public bool IsConverged => Solution.Problems.Count == 0;

    /// <summary>The maximised log-likelihood, with its constants; null with <c>minimize</c>.</summary>
    public double? LogLikelihood => Fit.Goal is null ? -Solution.Best.Cost : null;

    /// <summary>Akaike's information criterion; null with <c>minimize</c>.</summary>
    public double? Aic => (2 * Fit.Free.Count) - (2 * LogLikelihood);

    /// <summary>The least value that <c>minimize</c> found; null with a likelihood.</summary>
    public double? Minimum => Fit.Goal is null ? null : Solution.Best.Cost;

    /// <summary>The estimate of each free input and each output, by name.</summary>
    public IReadOnlyDictionary<string, Estimate> Estimates { get; }

    /// <summary>The posterior of each free input and each output, by name; null without <c>[posterior]</c>.</summary>
    public IReadOnlyDictionary<string, PosteriorSummary>? Posterior { get; }

    /// <summary>The logarithm of the marginal likelihood; null without <c>[posterior]</c>.</summary>
    public double? LogEvidence => Solution.Posterior?.LogEvidence;

    /// <summary>What a reader of the numbers should know, in plain sentences.</summary>
    public IReadOnlyList<string> Notes => [.. Remarks.Select(note => note.Text), .. Fit.Warnings.Select(AsNote)];

    /// <summary>
    /// The model's inputs at the best fit, with the values that the fit set. Any analysis takes them.
    /// </summary>
    public IReadOnlyDictionary<string, double> Inputs => Fit.Set
        .Concat(Fit.Free.Where(input => !input.IsNoise)
            .Select(input => KeyValuePair.Create(input.Name, Estimates[input.Name].Value)))
        .ToDictionary();

    internal Solution Solution { get; }

    internal FitDefinition Fit => Solution.Fit;

    /// <summary>The estimates in the order of the fit's names.</summary>
    internal IReadOnlyList<Estimate> InOrder { get; }

    internal IReadOnlyList<FittedColumn> Columns { get; }

    /// <summary>The notes on the results, without the warnings on the files.</summary>
    internal IReadOnlyList<Note> Remarks { get; }

    /// <summary>Computes the forecast; null for a fit to no data.</summary>
    internal Forecast? Forecast(CancellationToken cancellation) =>
        Fit.Comparisons.Count > 0 ? Results.Forecast.Of(compiled, Solution, cancellation) : null;

    private static string AsNote(Models.Diagnostic warning) =>
        (warning with { File = Path.GetFileName(warning.File), SourceLine = "", Column = 0 }).ToString();

    private IEnumerable<Note> RemarksOn(Solution solution)
    {
        if (!IsConverged)
        {
            yield return Note.Warning($"The fit has not converged: {string.Join("; ", solution.Problems)}.");
        }

        var remarks = Fit.Goal is null ? OnLikelihood(solution) : OnBounds();
        foreach (var note in remarks)
        {
            yield return note;
        }

        foreach (var estimate in InOrder.Where(estimate => double.IsNaN(estimate.Value)))
        {
            yield return new Note($"The output {estimate.Name} has no value at the best fit.");
        }
    }

    private IEnumerable<Note> OnBounds() => Fit.Free.Where((input, i) => input.IsOnChosenBound(Solution.Best.Unit[i]))
        .Select(input =>
            new Note($"The best value of {input.Name} is its bound, {Spelling.Number(Estimates[input.Name].Value)}."));

    private List<Note> OnLikelihood(Solution solution)
    {
        var fittedShare = (double)Fit.Free.Count / Fit.ObservationCount;
        List<Note> notes = [.. Columns.SelectMany(column => ResidualNotes.Of(column, fittedShare))];
        notes.AddRange(new ProfileNotes(solution, InOrder).All());
        if (fittedShare >= 1)
        {
            notes.Add(Note.Warning(
                "There are no more observations than free inputs, so a good fit says nothing about the model."));
        }

        // The best of thousands of draws from one peak falls short of its top by less than half the dimension.
        const double Leeway = 10;
        var shortfall = -solution.Best.Cost - solution.Posterior?.LogLikelihoods.Max();
        if (shortfall > Leeway + Fit.Free.Count)
        {
            notes.Add(Note.Warning(
                $"No draw of the posterior comes within {Note.Rounded(shortfall.Value, 2)} of the highest "
                + "log-likelihood: the priors conflict with the data, or the best fit lies on a peak too narrow "
                + "to hold much of the posterior."));
        }

        return notes;
    }
}
