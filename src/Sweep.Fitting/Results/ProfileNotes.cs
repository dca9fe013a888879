using Sweep.Fitting.Definition;
using Sweep.Fitting.Evaluation;
using Sweep.Fitting.Profiles;
using Sweep.Numerics.Functions;
using static Sweep.Fitting.Results.Note;

namespace Sweep.Fitting.Results;

/// <summary>
/// Says what the profiles show beyond their intervals: rival maxima, ridges, gaps, and ends set by bounds.
/// </summary>
internal sealed class ProfileNotes(Solution solution, IReadOnlyList<Estimate> estimates)
{
    /// <summary>An input takes part in a ridge if it moves along it by this share of its own interval.</summary>
    private const double MinMoveShare = 0.05;

    /// <summary>
    /// Two inputs keep a simple combination if it varies by less than this share of how much they do.
    /// </summary>
    private const double CombinationTolerance = 0.01;

    private const int MaxRivalsShown = 3;

    private readonly FitDefinition fit = solution.Fit;

    private IEnumerable<Profile> OfInputs => solution.Profiles.Take(fit.Free.Count);

    public IEnumerable<Note> All() => [.. Rivals(), .. Ridges(), .. Gaps(), .. Ends()];

    private IEnumerable<Note> Rivals()
    {
        List<FitPoint> hills = [solution.Best];
        foreach (var maximum in solution.Maxima)
        {
            if (hills.TrueForAll(hill => OfInputs.Any(profile => profile.Separates(hill, maximum))))
            {
                hills.Add(maximum);
            }
        }

        string Describe(FitPoint hill)
        {
            var differing = OfInputs.Where(profile => profile.Separates(solution.Best, hill))
                .Select(profile => $"{fit.Names[profile.Quantity]} = {Rounded(hill.Values[profile.Quantity])}");
            var fall = hill.Cost - solution.Best.Cost;
            return $"at {List(differing)} the log-likelihood is "
                + (fall < Profile.Negligible ? "the same" : $"only {Rounded(fall, 2)} lower");
        }

        if (hills.Count > 1)
        {
            yield return Warning(
                $"Several maxima compete: {string.Join("; ", hills.Skip(1).Take(MaxRivalsShown).Select(Describe))}.");
        }
    }

    private IEnumerable<Note> Ridges()
    {
        var told = new HashSet<int>();
        foreach (var profile in OfInputs)
        {
            if (profile.FlatStretch is not { } flat || told.Contains(profile.Quantity))
            {
                continue;
            }

            bool Moves(Profile other)
            {
                var positions = flat.ConvertAll(point => point.Point.Unit[other.Quantity]);
                var width = other.Pieces[^1].High.Position - other.Pieces[0].Low.Position;
                return positions.Max() - positions.Min() > MinMoveShare * width;
            }

            int[] moving = [.. OfInputs.Where(other =>
                other == profile || (other.FlatStretch is not null && Moves(other))).Select(other => other.Quantity)];
            told.UnionWith(moving);
            var names = List(moving.Select(input => fit.Names[input]));
            var from = flat[0].Point.Values[profile.Quantity];
            var to = flat[^1].Point.Values[profile.Quantity];
            yield return Warning(moving.Length == 1
                ? $"The data do not determine {names}: any value from {Rounded(from)} to {Rounded(to)} fits as "
                    + "well as the best."
                : $"The data fix only a combination of {names}{Combination(moving, flat)}. Their separate "
                    + "estimates mean nothing; fix one of them under [set], or observe something more.");
        }
    }

    /// <summary>Names the combination that stays the same along a ridge, if it is a simple one of two inputs.</summary>
    private string Combination(int[] inputs, List<TracePoint> ridge)
    {
        if (inputs is not [var first, var second])
        {
            return "";
        }

        double Range(Func<double, double, double> formula)
        {
            var values = ridge.ConvertAll(point => formula(point.Point.Values[first], point.Point.Values[second]));
            return values.TrueForAll(double.IsFinite) ? values.Max() - values.Min() : double.NaN;
        }

        var logRange = Range((a, _) => Elementary.Log(a));
        var range = Range((a, _) => a);
        (string Sign, Func<double, double, double> Value, double Variation)[] candidates =
        [
            ("*", (a, b) => a * b, Range((a, b) => Elementary.Log(a * b)) / logRange),
            ("/", (a, b) => a / b, Range((a, b) => Elementary.Log(a / b)) / logRange),
            (" + ", (a, b) => a + b, Range((a, b) => a + b) / range),
            (" - ", (a, b) => a - b, Range((a, b) => a - b) / range),
        ];
        return candidates.Where(candidate => candidate.Variation < CombinationTolerance)
            .Select(found => $", namely {fit.Names[first]}{found.Sign}{fit.Names[second]} = "
                + Rounded(found.Value(solution.Best.Values[first], solution.Best.Values[second])))
            .FirstOrDefault("");
    }

    private IEnumerable<Note> Gaps() =>
        estimates.Where(estimate => estimate.Pieces.Count > 1).Select(estimate => Warning(
            $"The interval of {estimate.Name} is in {estimate.Pieces.Count} pieces: "
            + $"{List(estimate.Pieces.Select(piece => $"{Rounded(piece.Low)} to {Rounded(piece.High)}"))}."));

    private IEnumerable<Note> Ends()
    {
        var leaning = new SortedDictionary<int, SortedSet<int>>();
        foreach (var (estimate, profile) in estimates.Zip(solution.Profiles)
            .Where(pair => pair.First is { Low: not null, IsCondition: false }))
        {
            (string Side, TracePoint End, bool IsAtBound, double Value)[] ends =
            [
                ("lower", profile.Pieces[0].Low, estimate.IsLowAtBound, estimate.Low!.Value),
                ("upper", profile.Pieces[^1].High, estimate.IsHighAtBound, estimate.High!.Value),
            ];
            if (ends.Where(end => end.IsAtBound).ToList() is [_, ..] bounded)
            {
                var which = bounded.Count == 2 ? "Both ends" : $"The {bounded[0].Side} end";
                var verb = bounded.Count == 2 ? "are set by bounds" : "is set by a bound";
                var values = List(bounded.Select(end => Rounded(end.Value)));
                yield return new Note(
                    $"{which} of the interval of {estimate.Name}, {values}, {verb} and not by the data.",
                    IsWarning: estimate.IsIdentifiable == false);
            }

            foreach (var (side, end, _, value) in ends.Where(end => !end.IsAtBound))
            {
                if (profile.Traces.Any(trace => trace.End == TraceEnd.Undefined && trace.Points[^1] == end))
                {
                    yield return Warning(
                        $"The {side} end of the interval of {estimate.Name} is {Rounded(value)} because nothing can "
                        + "be computed beyond it.");
                }

                foreach (var input in Enumerable.Range(0, fit.Free.Count).Where(input => IsLeanedOn(input, end)))
                {
                    leaning.TryAdd(input, []);
                    leaning[input].Add(profile.Quantity);
                }
            }
        }

        foreach (var (input, others) in leaning)
        {
            var names = List(others.Select(other => fit.Names[other]));
            yield return new Note($"Wider bounds for {fit.Names[input]} could widen the interval of {names}.");
        }
    }

    /// <summary>Whether an end of an interval presses an input against a bound that the user chose.</summary>
    private bool IsLeanedOn(int input, TracePoint end) =>
        fit.Free[input].IsOnChosenBound(end.Point.Unit[input]) && solution.Profiles[input].FlatStretch is null;
}
