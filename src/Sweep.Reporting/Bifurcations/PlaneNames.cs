using Sweep.Analysis;
using Sweep.Analysis.Bifurcations;

namespace Sweep.Reporting.Bifurcations;

/// <summary>What the parts of a two-parameter diagram are called.</summary>
internal static class PlaneNames
{
    public static string Of(Outcome outcome) => outcome switch
    {
        Outcome.DiseaseFree => "disease-free",
        Outcome.Endemic => "endemic",
        Outcome.Bistable => "bistable",
        _ => "unstable",
    };

    public static string Of(PlaneCurveKind kind) => kind switch
    {
        PlaneCurveKind.Threshold => "threshold",
        PlaneCurveKind.Fold => "fold",
        _ => "Hopf",
    };

    public static string Of(CodimensionTwoKind kind) => kind switch
    {
        CodimensionTwoKind.DegenerateTranscritical => "degenerate transcritical",
        CodimensionTwoKind.Cusp => "cusp",
        _ => "Bogdanov–Takens",
    };

    /// <summary>The letters that stand beside it in the figure.</summary>
    public static string Initials(CodimensionTwoKind kind) => kind switch
    {
        CodimensionTwoKind.DegenerateTranscritical => "DT",
        CodimensionTwoKind.Cusp => "CP",
        _ => "BT",
    };
}
