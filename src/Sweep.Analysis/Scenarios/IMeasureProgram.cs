using Sweep.Models.Outputs;

namespace Sweep.Analysis.Scenarios;

/// <summary>A measure and the result column of a <see cref="ScenarioBlock"/> that receives it.</summary>
internal readonly record struct MeasureColumn(Measure Measure, int Column);

/// <summary>Compiled code for related measures. Threads share it, and each takes a measurer of its own.</summary>
internal interface IMeasureProgram
{
    IMeasurer CreateMeasurer();
}

internal interface IMeasurer
{
    /// <summary>
    /// Fills its columns for every scenario. A scenario's results depend on its inputs alone: not on its
    /// neighbours, on what was measured before, or on the number of lanes.
    /// </summary>
    void Measure(ScenarioBlock block, CancellationToken cancellation);
}
