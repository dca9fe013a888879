using Sweep.Fitting.Profiles;
using Sweep.Fitting.Results;

namespace Sweep.Fitting;

/// <summary>The best value of an input or output, and its 95% profile-likelihood interval.</summary>
public sealed class Estimate
{
    internal Estimate(Solution solution, int quantity)
    {
        var output = solution.Fit.OutputAt(quantity);
        Name = solution.Fit.Names[quantity];
        Value = solution.Best.Values[quantity];
        IsCondition = output is { IsCondition: true };
        Words = output?.Categories ?? [];
        if (solution.Profiles.Count == 0 || double.IsNaN(Value) || Words.Count > 0)
        {
            return;
        }

        if (IsCondition)
        {
            var truths = solution.Plausible.Select(point => point.Values[quantity]).Where(double.IsFinite).ToList();
            Pieces = [(truths.Min(), truths.Max())];
            IsIdentifiable = Low == High;
            return;
        }

        var profile = solution.Profiles[quantity];
        Pieces =
            profile.Pieces.ConvertAll(piece => (piece.Low.Point.Values[quantity], piece.High.Point.Values[quantity]));

        // An output ends at a bound if the likelihood has not fallen there and some input can go no further.
        var inputs = Enumerable.Range(0, solution.Fit.Free.Count)
            .Where(input => output is null ? input == quantity : Low < High);
        bool IsAtBound(TracePoint end) => !end.IsCrossing && inputs.Any(input => end.Point.Unit[input] is 0 or 1);
        bool IsAtChosenBound(TracePoint end) =>
            !end.IsCrossing && inputs.Any(input => solution.Fit.Free[input].IsOnChosenBound(end.Point.Unit[input]));
        var low = profile.Pieces[0].Low;
        var high = profile.Pieces[^1].High;
        IsLowAtBound = IsAtBound(low) && (output is not null || low.Position == 0);
        IsHighAtBound = IsAtBound(high) && (output is not null || high.Position == 1);
        IsIdentifiable = profile.FlatStretch is null && !(IsLowAtBound && IsHighAtBound)
            && !IsAtChosenBound(low) && !IsAtChosenBound(high);
    }

    /// <summary>The name of the input or output.</summary>
    public string Name { get; }

    /// <summary>
    /// The value at the best fit; NaN for an output that has none there. A word is its number from 0, in the order of
    /// the manual.
    /// </summary>
    public double Value { get; }

    /// <summary>For an output of words, such as a regime, the word at the best fit; otherwise null.</summary>
    public string? Word => WordFor(Value);

    /// <summary>The interval's lower end; null if there is no interval, as with <c>minimize</c>.</summary>
    public double? Low => Pieces.Count == 0 ? null : Pieces[0].Low;

    /// <summary>The interval's upper end; null if there is no interval.</summary>
    public double? High => Pieces.Count == 0 ? null : Pieces[^1].High;

    /// <summary>Whether a bound, and not the data, sets the lower end.</summary>
    public bool IsLowAtBound { get; }

    /// <summary>Whether a bound, and not the data, sets the upper end.</summary>
    public bool IsHighAtBound { get; }

    /// <summary>The interval, which has several pieces where separate maxima fit about as well.</summary>
    public IReadOnlyList<(double Low, double High)> Pieces { get; } = [];

    /// <summary>Whether the data decide it, and not the bounds; null if there is no interval.</summary>
    public bool? IsIdentifiable { get; }

    /// <summary>Whether its values 0 and 1 mean no and yes.</summary>
    internal bool IsCondition { get; }

    /// <summary>The words that the values 0, 1, … stand for; empty for a number.</summary>
    internal IReadOnlyList<string> Words { get; }

    internal string? WordFor(double value) => Words.Count > 0 && !double.IsNaN(value) ? Words[(int)value] : null;
}
