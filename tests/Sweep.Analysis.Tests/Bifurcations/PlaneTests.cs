using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Tests.Faults;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Bifurcations;

public class PlaneTests
{
    private static readonly Lazy<BifurcationPlane> Clinic = new(() =>
        Bifurcation.TracePlane(Asking.Load("clinic"), "beta", "r"));

    [Theory]
    [InlineData(CodimensionTwoKind.DegenerateTranscritical, 0.11253272273733561, 0.0025327227373356104)]
    [InlineData(CodimensionTwoKind.BogdanovTakens, 0.13608211423967886, 0.06412148499807775)]
    public void The_special_points_are_those_of_the_trace_and_determinant(
        CodimensionTwoKind kind, double beta, double r)
    {
        var point = Assert.Single(Clinic.Value.Points, point => point.Kind == kind).Location;
        Near.Relative(beta, point.Parameter, 1e-10);
        Near.Relative(r, point.With, 1e-10);
    }

    [Fact]
    public void Each_curve_is_traced_once_and_lies_on_its_own_equation()
    {
        var plane = Clinic.Value;
        Assert.True(plane.IsComplete, string.Join(' ', plane.Notes));
        Assert.Equal(
            [PlaneCurveKind.Threshold, PlaneCurveKind.Fold, PlaneCurveKind.Hopf],
            plane.Curves.Select(curve => curve.Kind));

        // With the growth rate g = r (I/K)/(1 + I/K)², the trace is g − beta I − mu, and the determinant beta² S I − g
        // (beta I + mu).
        static double Growth(PlanePoint p) => p.With * p.Prevalence / 0.002 / Math.Pow(1 + (p.Prevalence / 0.002), 2);
        Assert.All(plane.Curves[0].Points, p => Near.Relative(0.11 + p.With, p.Parameter, 1e-12));
        Assert.All(
            plane.Curves[1].Points,
            p =>
                Near.Relative(
                    p.Parameter * p.Parameter * p.State["S"] * p.Prevalence,
                    Growth(p) * ((p.Parameter * p.Prevalence) + 0.01),
                    1e-8));
        Assert.All(plane.Curves[2].Points, p => Near.Relative((p.Parameter * p.Prevalence) + 0.01, Growth(p), 1e-10));
        Assert.Equal([1, 1, 1], plane.Curves.Select(curve => curve.Points.Max(point => point.With)));
    }

    [Fact]
    public void The_curves_are_the_borders_of_a_map_of_outcomes()
    {
        var plane = Bifurcation.TracePlane(
            Asking.Load("clinic"), "beta", "r", from: 0.1, to: 0.7, withFrom: 0, withTo: 0.5);
        double[][] rows = [.. from j in Enumerable.Range(0, 33) from i in Enumerable.Range(0, 257) select new[]
        {
            0.1 + (0.6 * i / 256),
            0.5 * j / 32,
        }];
        var map = new Trajectories.Scenarios(plane.Model, 1, "outcome()") { Varied = ["beta", "r"] }.Run(rows);
        Assert.Equal(
            map.Select(row => (Outcome?)row[0]), plane.Outcomes.Where((_, row) => row % 8 == 0).SelectMany(row => row));

        var borders = Enumerable.Range(1, rows.Length - 1)
            .Where(k => k % 257 > 0 && map[k][0] != map[k - 1][0])
            .ToList();
        Assert.InRange(borders.Count, 60, 100);
        Assert.All(borders, k => Assert.Contains(
            plane.Curves.SelectMany(curve => curve.Points),
            point => Math.Abs(point.Parameter - rows[k][0]) < 0.005 && Math.Abs(point.With - rows[k][1]) < 0.002));
    }

    [Theory]
    [InlineData("phi")]
    [InlineData("sigma")]
    public void The_fold_curve_of_the_vaccine_model_is_its_closed_form(string with)
    {
        var plane = Bifurcation.TracePlane(Model.Load("sisv"), "beta", with);
        var fold = Assert.Single(plane.Curves, curve => curve.Kind == PlaneCurveKind.Fold);
        Assert.True(plane.IsComplete && fold.Points.Count > 100, string.Join(' ', plane.Notes));
        Assert.All(
            fold.Points,
            point =>
                Near.Relative(
                    with == "phi" ? Cases.SisvCritical(0.2, point.With) : Cases.SisvCritical(point.With, 0.3),
                    point.R0,
                    1e-10));
        Assert.Contains(
            plane.Points,
            point =>
                point.Kind == CodimensionTwoKind.DegenerateTranscritical
                    && fold.Points.Any(end => end.With == point.Location.With));
    }

    [Fact]
    public void A_model_may_be_undefined_on_the_edge_of_the_window()
    {
        var plane = Bifurcation.TracePlane(Asking.Load("clinic"), "beta", "K");
        Assert.True(plane is { WithFrom: 0, IsComplete: true }, string.Join(' ', plane.Notes));
        Assert.DoesNotContain(null, plane.Outcomes.SelectMany(row => row));
    }

    [Fact]
    public void A_cusp_is_where_the_cubic_has_a_triple_root()
    {
        // 1/beta = (1 − I)(1 + c I²) has a flat inflection at c = 3 and I = 1/3, where beta = 9/8.
        var plane = Bifurcation.TracePlane(Cases.Load("fold-back"), "beta", "c", withFrom: 0, withTo: 10);
        var cusp = Assert.Single(plane.Points);
        Assert.Equal((CodimensionTwoKind.Cusp, true), (cusp.Kind, plane.IsComplete));
        Assert.Equal(
            [9.0 / 8, 3, 1.0 / 3],
            [cusp.Location.Parameter, cusp.Location.With, cusp.Location.Prevalence],
            (a, b) => Math.Abs(a - b) < 1e-10);
    }

    [Fact]
    public void A_fold_on_the_kink_of_a_capacity_is_followed_along_it()
    {
        var plane = Bifurcation.TracePlane(Cases.Load("beds"), "beta", "k", from: 0, to: 0.01, withFrom: 1, withTo: 90);
        var onKink = plane.Curves.Where(curve =>
            curve.Kind == PlaneCurveKind.Fold
                && curve.Points.All(point => Math.Abs((2 * point.Prevalence / point.With) - 1) < 1e-9));
        Assert.True(plane.IsComplete, string.Join(' ', plane.Notes));
        Assert.All(Assert.Single(onKink).Points, point =>
            Near.Relative(0.25 / (100 - (1.25 * point.With)), point.Parameter, 1e-10));
    }

    [Fact]
    public void A_curve_that_cannot_be_followed_is_reported_as_lost()
    {
        var model = Model.Parse(
            "f = beta*(1 + b*I)*(1 - I)*I*(1 + (3 - b)^2.5/100)\nI' = f - I\ninfected I\nnew I = f\nbeta = 0.9\nb = 2");
        var plane = Bifurcation.TracePlane(model, "beta", "b", from: 0.5, to: 1.5, withFrom: 0, withTo: 4);
        Assert.False(plane.IsComplete);
        Assert.True(plane.Curves.Single(curve => curve.Kind == PlaneCurveKind.Fold).IsLost);
        Assert.Contains(plane.Notes, note => note.Contains("fold curve could not", StringComparison.Ordinal));
    }

    // About (2, 2) this is z' = (p − 1 + 3i) z + s z |z|², for which the coefficient is 2s/ω.
    [Theory]
    [InlineData(-0.5, true)]
    [InlineData(0.25, false)]
    [InlineData(0, null)]
    public void The_Lyapunov_coefficient_of_the_normal_form_is_its_own(double s, bool? areStable)
    {
        var hopf = HopfOf($"g = p - 1 + s*(x^2 + y^2)\ns = {s:R}\nU' = g*x - 3*y\nV' = 3*x + g*y");
        Near.Absolute(2 * s / 3, hopf.LyapunovCoefficient.Value, 1e-10);
        Assert.Equal(areStable, hopf.AreCyclesStable);
    }

    // In the plane, with f = x² + xy and g = y², the radius grows by a = f_xy f_xx/(16ω) = 1/24, and l₁ = 2a/ω.
    [Fact]
    public void Quadratic_terms_count_in_the_Lyapunov_coefficient() =>
        Near.Relative(
            2.0 / 24 / 3,
            HopfOf("U' = (p - 1)*x - 3*y + x^2 + x*y\nV' = 3*x + (p - 1)*y + y^2").LyapunovCoefficient.Value,
            1e-9);

    // The oscillator stands beside an infection that it does not act on, so that it is on an endemic branch.
    private static BifurcationPoint HopfOf(string oscillator)
    {
        var model = Model.Parse(
            "I' = 3*I/(1 + I) - I\ninfected I\nnew I = 3*I/(1 + I)\nx = U - 2\ny = V - 2\nU(0) = 2\nV(0) = 2\np = "
                + $"0.5\n{oscillator}");
        return Bifurcation.Trace(model, "p", from: 0.5, to: 1.5).Points.Single(point =>
            point.Kind == BifurcationKind.Hopf && Math.Abs(point.Equilibrium.State["U"] - 2) < 1e-9);
    }
}
