using Sweep.Symbolic;
using Sweep.Symbolic.Algebra;

namespace Sweep.Analysis.Formulas;

/// <summary>Writes sums over routes of infection, with their elasticities.</summary>
internal sealed class RouteSums(FractionField field, CompactForm form, TrialPoints points)
{
    // More routes are never put over one denominator, where the terms of a chain double with each stage.
    private const int MaxJoinedRoutes = 4;

    // A sum over routes says more than a single fraction, so it may be this much longer.
    private const double RoutesAllowance = 1.3;

    /// <summary>A root of the sum: the first, or the second if each route is a cycle through host and vector.</summary>
    public RadiusFormula Root(IEnumerable<Fraction> terms, int degree = 1)
    {
        Expr Rooted(Expr sum) => degree == 2 ? Expr.Sqrt(sum) : Expr.Pow(sum, 1.0 / degree);

        var routes = terms.Where(term => !term.IsZero).ToList();
        var share = new Rational(1, degree);
        var asSum = form.SumOf(routes);
        if (routes.Count > MaxJoinedRoutes)
        {
            return new(Rooted(asSum), input => ByRoutes(routes, asSum, input) / degree)
            {
                Parts = degree == 1 ? [] : [(asSum, "")],
            };
        }

        var total = field.Sum(routes);
        var joined = form.Of(total);
        var isSumKept = CompactForm.LengthOf(asSum) <= RoutesAllowance * CompactForm.LengthOf(joined);
        return new(
            Rooted(isSumKept ? asSum : joined),
            input => ShortSum([.. total.Powers.Select(f => Elasticity(f.Key, input) * (share * f.Value))]));
    }

    private Fraction Elasticity(Polynomial factor, Expr input) =>
        field.Of(input * points.Decided([field.Plain(factor).Derivative(input)])[0]) / Fraction.Of(factor);

    /// <summary>
    /// Each factor's elasticity counts by the share of the sum that the routes with that factor have.
    /// </summary>
    private Expr ByRoutes(List<Fraction> routes, Expr sum, Expr input)
    {
        var ofAll = new List<Fraction>();
        var ofSome = Expr.Zero;
        foreach (var factor in routes.SelectMany(route => route.Powers.Keys).Distinct())
        {
            var elasticity = Elasticity(factor, input);
            var powers = routes.ConvertAll(route => route.Powers.GetValueOrDefault(factor));
            if (powers.Distinct().Count() == 1)
            {
                ofAll.Add(elasticity * (Rational)powers[0]);
            }
            else if (!elasticity.IsZero)
            {
                var changes = routes.Zip(powers, (route, power) => route * elasticity * (Rational)power);
                ofSome += form.SumOf([.. changes.Where(change => !change.IsZero)]);
            }
        }

        return ShortSum(ofAll) + (ofSome / sum);
    }

    /// <summary>A number joins the term that it shortens most, as in 1 − γ/(γ + μ) = μ/(γ + μ).</summary>
    private Expr ShortSum(List<Fraction> terms)
    {
        var number = field.Sum(terms.Where(term => term.Powers.Count == 0));
        var others = terms.FindAll(term => term.Powers.Count > 0);
        Expr JoinedTo(Fraction joined) =>
            Expr.Sum(others.Select(term => form.Of(term == joined ? field.Sum(term, number) : term)));

        List<Expr> forms = [others.Aggregate(form.Of(number), (sum, term) => sum + form.Of(term))];
        if (!number.IsZero)
        {
            forms.AddRange(others.Select(JoinedTo));
        }

        if (others.Count == 2)
        {
            forms.Add(form.Of(field.Sum(terms)));
        }

        return CompactForm.Shortest(forms);
    }
}
