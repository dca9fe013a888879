using System.Runtime.InteropServices;

namespace Sweep.Analysis.Bifurcations;

internal enum PointMark : byte
{
    Plain,
    Fold,

    /// <summary>A strain that is absent from the branch becomes able, or unable, to invade.</summary>
    Invasion,

    /// <summary>The end of a branch, where a strain is all but gone: a transcritical point lies just beyond.</summary>
    Vanishing,

    /// <summary>The end of a branch on which a state grows without bound.</summary>
    Unbounded,

    /// <summary>The end of a branch on which the parameter grows without bound.</summary>
    Endless,
}

/// <summary>Traced branches, in memory that is kept from one scenario to the next. Points are numbered across all branches.</summary>
internal sealed class BranchSet(int states)
{
    private readonly int width = states + 1;
    private readonly List<double> coordinates = [];
    private readonly List<PointMark> marks = [];
    private readonly List<int> starts = [];
    private readonly List<double> floors = [];
    private readonly List<bool> absent = [];

    public int Count => starts.Count;

    /// <summary>The relative distance within which a branch stops short of a transcritical point.</summary>
    public double Nearness { get; set; }

    public int PointCount => marks.Count;

    public Span<double> this[int point] => CollectionsMarshal.AsSpan(coordinates).Slice(point * width, width);

    /// <summary>Makes zeros of states that are only the rounding of a solve.</summary>
    public static void ClearRounding(Span<double> values, ReadOnlySpan<double> floors)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = values[i] < 1e-12 * floors[i] ? 0 : values[i];
        }
    }

    public double ParameterAt(int point) => coordinates[(point * width) + states];

    public ref PointMark MarkAt(int point) => ref CollectionsMarshal.AsSpan(marks)[point];

    public int First(int branch) => starts[branch];

    public int Last(int branch) => (branch + 1 < Count ? starts[branch + 1] : PointCount) - 1;

    public ReadOnlySpan<double> Floors(int branch) => CollectionsMarshal.AsSpan(floors).Slice(branch * width, width);

    public ReadOnlySpan<bool> Absent(int branch) => CollectionsMarshal.AsSpan(absent).Slice(branch * states, states);

    public void Clear()
    {
        coordinates.Clear();
        marks.Clear();
        starts.Clear();
        floors.Clear();
        absent.Clear();
    }

    public void Begin(ReadOnlySpan<double> branchFloors, ReadOnlySpan<bool> absentStates)
    {
        starts.Add(PointCount);
        floors.AddRange(branchFloors);
        absent.AddRange(absentStates);
    }

    public void Add(ReadOnlySpan<double> point, PointMark mark = PointMark.Plain)
    {
        coordinates.AddRange(point);
        marks.Add(mark);
    }

    /// <summary>Turns the newest branch round, so that it can grow at its other end.</summary>
    public void Reverse()
    {
        var first = starts[^1];
        marks.Reverse(first, PointCount - first);
        coordinates.Reverse(first * width, (PointCount - first) * width);
        for (var point = first; point < PointCount; point++)
        {
            this[point].Reverse();
        }
    }

    /// <summary>Whether a branch passes through an equilibrium.</summary>
    public bool Contains(ReadOnlySpan<double> equilibrium)
    {
        for (var branch = 0; branch < Count; branch++)
        {
            for (var point = First(branch); point < Last(branch); point++)
            {
                if (Encloses(branch, point, equilibrium))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Whether an equilibrium lies in the box round the step that leaves a point.</summary>
    public bool Encloses(int branch, int point, ReadOnlySpan<double> equilibrium)
    {
        for (var i = states; i >= 0; i--)
        {
            var (a, b) = (this[point][i], this[point + 1][i]);
            var slack = (i == states ? 1e-12 : 1e-2) * (Math.Abs(a) + Floors(branch)[i]);
            if (equilibrium[i] < Math.Min(a, b) - slack || equilibrium[i] > Math.Max(a, b) + slack)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether a branch already starts or ends beside a transcritical point.</summary>
    public bool VanishesAt(ReadOnlySpan<double> crossing)
    {
        for (var branch = 0; branch < Count; branch++)
        {
            if (VanishesAt(branch, First(branch), crossing) || VanishesAt(branch, Last(branch), crossing))
            {
                return true;
            }
        }

        return false;
    }

    public bool VanishesAt(int branch, int point, ReadOnlySpan<double> crossing)
    {
        var isNear = MarkAt(point) == PointMark.Vanishing;
        var hasInvader = false;
        for (var i = 0; i < width && isNear; i++)
        {
            hasInvader |= i < states && crossing[i] == 0 && this[point][i] > 0;
            var allowed = (Nearness * Math.Abs(crossing[i])) + ((i == states ? Nearness : 100) * Floors(branch)[i]);
            isNear = Math.Abs(this[point][i] - crossing[i]) <= allowed;
        }

        return isNear && hasInvader;
    }
}
