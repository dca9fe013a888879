using Sweep.Analysis;
using Sweep.Models;

namespace Sweep.Reporting.Simulations;

/// <summary>One state over time.</summary>
internal sealed record TimeSeries(State State, double[] Times, double[] Values)
{
    public int PeakIndex { get; } = Array.IndexOf(Values, Values.Max());

    public double Peak => Values[PeakIndex];

    public double PeakTime => Times[PeakIndex];

    public static List<TimeSeries> Of(Trajectory trajectory)
    {
        double[] times = [.. trajectory.Times];
        return [.. trajectory.Model.States.Zip(trajectory.Values, (state, values) =>
            new TimeSeries(state, times, [.. values]))];
    }
}
