using Sweep.Analysis;
using Sweep.Models;
using Sweep.Reporting.Text;

namespace Sweep.Reporting.Simulations;

/// <summary>One state over time, or the total of several.</summary>
internal sealed record TimeSeries(string Name, IReadOnlyList<State> States, double[] Times, double[] Values)
{
    public int PeakIndex { get; } = Values.Length == 0 ? -1 : Array.IndexOf(Values, Values.Max());

    public double Peak => Values[PeakIndex];

    public double PeakTime => Times[PeakIndex];

    public bool IsInfected => States.All(state => state.IsInfected);
}

/// <summary>Adds up the states of a trajectory, by name and by label.</summary>
internal sealed class StateTotals(Trajectory trajectory)
{
    private readonly double[] times = [.. trajectory.Times];
    private readonly Dictionary<State, IReadOnlyList<double>> values = trajectory.Model.States
        .Zip(trajectory.Values)
        .ToDictionary();

    public TimeSeries Of(string name, IReadOnlyList<State> states)
    {
        var total = new double[times.Length];
        foreach (var addend in states.Select(state => values[state]))
        {
            for (var i = 0; i < total.Length; i++)
            {
                total[i] += addend[i];
            }
        }

        return new TimeSeries(name, states, times, total);
    }

    /// <summary>Each plain state, and the total of each indexed one.</summary>
    public List<TimeSeries> ByName() =>
        Grouped.ByName(trajectory.Model.States, state => state.Name).ConvertAll(row => Of(row.TotalName, row.Items));

    /// <summary>An indexed state at each label of one of its sets, added up over any others.</summary>
    public List<TimeSeries> ByLabel(IndexedName group, IndexSet set)
    {
        var axis = group.Sets.ToList().IndexOf(set);
        var elements = trajectory.Model.ElementsOf(group)
            .Index()
            .ToLookup(element => group.PositionsOf(element.Index)[axis], element => element.Item);
        return [.. set.Labels.Select((label, position) => Of(label, [.. elements[position]]))];
    }
}
