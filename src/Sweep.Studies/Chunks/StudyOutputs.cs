using Sweep.Models.Outputs;

namespace Sweep.Studies.Chunks;

/// <summary>
/// The outputs that a run computes: the study's own, then R0 and R0c where curves and shares need them.
/// </summary>
internal sealed class StudyOutputs
{
    private readonly List<Output> all;

    public StudyOutputs(Study study, bool hasR0)
    {
        all = [.. study.Outputs];
        var measures = study.Outputs.SelectMany(output => output.Measures).ToList();
        var branch = measures.Find(m => m.Kind == MeasureKind.Regime)
            ?? measures.Find(m => m.Kind == MeasureKind.CriticalR0);
        var wholeR0 = new Measure(MeasureKind.R0);
        if (hasR0 && (study.IsMap || branch is not null || measures.Contains(wholeR0)))
        {
            R0 = ColumnOf("R0", wholeR0);
            CriticalR0 = branch is null ? null : ColumnOf("R0c", branch with { Kind = MeasureKind.CriticalR0 });
        }
    }

    /// <summary>In the order of a block's result columns.</summary>
    public IReadOnlyList<Output> All => all;

    public int? R0 { get; }

    public int? CriticalR0 { get; }

    private int ColumnOf(string name, Measure measure)
    {
        if (!all.Exists(output => output.SoleMeasure == measure))
        {
            all.Add(Output.Of(name, measure) with { IsAuxiliary = true });
        }

        return all.FindIndex(output => output.SoleMeasure == measure);
    }
}
