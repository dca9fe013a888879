using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Models.Outputs;

namespace Sweep.Analysis.Trajectories.Observers;

/// <summary>Every <c>mape</c> and <c>rmse</c> of a study, summed as the observations' times pass.</summary>
internal sealed class MisfitSampler(LaneState lanes, Observations data, MeasureColumn[] columns)
    : Sampler(
        lanes, [.. columns.Select(column => lanes.Dynamics.Sampled(column.Measure.Of))], new(data.Times, data.Times))
{
    private readonly Misfit[] misfits =
        Array.ConvertAll(columns, column => new Misfit(column, data, lanes.Builder.NewVariable()));

    public override IEnumerable<Store> Reset() =>
        base.Reset().Concat(misfits.Select(misfit => misfit.Sum.AssignIf(Lanes.IsChosen, 0)));

    public override void Report(Frame frame, int lane, LaneJobs jobs)
    {
        foreach (var misfit in misfits)
        {
            if (misfit.LastIndex < 0)
            {
                jobs.SetMissing(misfit.Column, lane);
            }
            else if (frame[Taken, lane] <= misfit.LastIndex)
            {
                jobs.Fail(misfit.Column, lane, Failure.TimeOutsideRun);
            }
            else
            {
                var mean = frame[misfit.Sum, lane] / misfit.Count;
                jobs.Set(misfit.Column, lane, misfit.IsRelative ? 100 * mean : Math.Sqrt(mean));
            }
        }
    }

    protected override void Take(Frame frame, int lane, int first, int count, LaneJobs jobs)
    {
        var values = frame[Values];
        for (var i = 0; i < misfits.Length; i++)
        {
            var misfit = misfits[i];
            var sum = frame[misfit.Sum, lane];
            var from = (i * Batch * frame.Lanes) + lane;
            foreach (var (observed, weight) in misfit.Points.AsSpan(first, count))
            {
                if (weight != 0)
                {
                    var gap = Math.Abs(values[from] - observed);
                    sum += gap * (misfit.IsRelative ? weight : gap);
                }

                from += frame.Lanes;
            }

            frame[misfit.Sum, lane] = sum;
        }
    }

    private sealed class Misfit
    {
        public Misfit(MeasureColumn column, Observations data, SlotVariable sum)
        {
            Column = column.Column;
            Sum = sum;
            IsRelative = column.Measure.Kind == MeasureKind.Mape;
            Points = Array.ConvertAll(data.Columns[column.Measure.Column], observed => (observed, WeightOf(observed)));
            Count = Points.Count(point => point.Weight != 0);
            LastIndex = Array.FindLastIndex(Points, point => point.Weight != 0);
        }

        public int Column { get; }

        public SlotVariable Sum { get; }

        public bool IsRelative { get; }

        /// <summary>The observations. One that does not count has no weight.</summary>
        public (double Observed, double Weight)[] Points { get; }

        public int Count { get; }

        public int LastIndex { get; }

        private double WeightOf(double observed) => observed switch
        {
            double.NaN => 0,
            _ when !IsRelative => 1,
            0 => 0,
            _ => 1 / Math.Abs(observed),
        };
    }
}
