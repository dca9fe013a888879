namespace Sweep.Analysis.Bifurcations;

/// <summary>The least R0 over a survey's branches. It lies at a fold or an end, unless R0 itself turns on the way.</summary>
internal static class LeastR0
{
    public static double Of(BranchSurvey survey)
    {
        var least = 1.0;
        var branches = survey.Explorer.Branches;
        for (var branch = 0; branch < branches.Count; branch++)
        {
            least = Math.Min(least, Over(survey, branch));
        }

        return least;
    }

    private static double Over(BranchSurvey survey, int branch)
    {
        var branches = survey.Explorer.Branches;
        var (first, last, close) = (branches.First(branch), branches.Last(branch), 1e-3 * branches.Floors(branch)[^1]);
        var (least, best) = (1.0, -1);
        for (var point = first; point <= last; point++)
        {
            // In the plain case R0 rises with the input. Beside a bound where the model is singular, it is mostly rounding.
            var isExtreme = point == first || point == last || branches.MarkAt(point) == PointMark.Fold;
            if (!isExtreme && (survey.IsPlainCase || survey.IsNearBound(branches.ParameterAt(point), close)))
            {
                continue;
            }

            if (survey.R0At(branches.ParameterAt(point)) is var r0 && r0 < least)
            {
                (least, best) = (r0, point);
            }
        }

        if (best < 0 || survey.IsPlainCase)
        {
            return least;
        }

        var at = branches.ParameterAt(best);
        if (branches.MarkAt(best) == PointMark.Endless)
        {
            return survey.R0At(1e12 * at) is var limit && limit < least ? limit : least;
        }

        var before = Descend(survey, at, least, branches.ParameterAt(Math.Max(best - 1, first)), close);
        var after = Descend(survey, at, least, branches.ParameterAt(Math.Min(best + 1, last)), close);
        return Math.Min(before, after);
    }

    /// <summary>A golden-section search between two values of the input, if R0 falls on leaving the first.</summary>
    private static double Descend(BranchSurvey survey, double from, double least, double to, double close)
    {
        if (Math.Abs(to - from) < close || !(survey.R0At(from + Math.CopySign(0.5 * close, to - from)) < least))
        {
            return least;
        }

        const double Share = 0.3819660112501051;
        var inner = from + (Share * (to - from));
        var atInner = survey.R0At(inner);
        for (var iteration = 0; iteration < 60; iteration++)
        {
            var trial = inner + (Share * (to - inner));
            var atTrial = survey.R0At(trial);
            (from, to, inner, atInner) = atTrial < atInner ? (inner, to, trial, atTrial) : (trial, from, inner, atInner);
        }

        return atInner < least ? atInner : least;
    }
}
