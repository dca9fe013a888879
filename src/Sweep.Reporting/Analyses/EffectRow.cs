using Sweep.Analysis;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Analyses;

/// <summary>
/// How a parameter bears on R0, or all the elements of an indexed one. Their elasticities add up to the elasticity for
/// scaling them all alike.
/// </summary>
internal sealed record EffectRow(Grouped<ParameterEffect> Group)
{
    public string Name => Group.IsGroup ? $"{Group.Name}[…]" : Group.Name;

    public double? Elasticity { get; } = Group.Items.Aggregate((double?)0, (sum, effect) => sum + effect.Elasticity);

    public bool MovesR0 => Math.Abs(Elasticity ?? 0) > AnalysisFindings.Rounding;

    /// <summary>By falling size of the elasticity.</summary>
    public static List<EffectRow> Of(ModelAnalysis analysis) =>
    [
        .. Grouped.IfMany(analysis.Parameters, effect => effect.Name)
            .Select(group => new EffectRow(group))
            .OrderByDescending(row => Math.Round(Math.Abs(row.Elasticity ?? 0), 9)),
    ];

    public string Value(Func<double, string> number)
    {
        var min = Group.Items.Min(effect => effect.Value);
        var max = Group.Items.Max(effect => effect.Value);
        return min == max ? number(min) : $"{number(min)} to {number(max)}";
    }

    public string Threshold(Func<double, string> number) => Group.Items switch
    {
        [{ Threshold: { } threshold }] => number(threshold),
        [{ IsThresholdSkipped: false }] => "none",
        [_] => "not sought",
        _ => "",
    };
}
