using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Sweep.Numerics.Statistics;

/// <summary>
/// Sorts several columns at once, one in each lane of a vector, by Batcher's bitonic network. A network has no branch
/// that depends on the values, so it is several times as fast as sorting the columns in turn. For one thread.
/// </summary>
internal sealed class ColumnSorter
{
    /// <summary>So many rows stay in registers through three stages of the network.</summary>
    private const int Group = 8;

    /// <summary>A power of two rounds nothing, and this one keeps the sum of any column finite.</summary>
    private const double SumScale = 1.0 / (1L << 32);

    private const int CacheLineBytes = 64;

    private readonly double[] memory;
    private readonly int origin;
    private readonly int[] counts = new int[Lanes];
    private int length;

    /// <param name="capacity">The length of the longest column. The network rounds it up to a power of two.</param>
    public ColumnSorter(int capacity)
    {
        // The rows are aligned, since one that lies across two cache lines takes twice as long to store.
        memory = GC.AllocateArray<double>((Padded(capacity) * Lanes) + (CacheLineBytes / sizeof(double)), pinned: true);
        origin = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(memory, 0) & (CacheLineBytes - 1)) / sizeof(double);
    }

    public static int Lanes => Vector<double>.Count;

    private Span<Vector<double>> Rows => MemoryMarshal.Cast<double, Vector<double>>(memory.AsSpan(origin));

    /// <summary>Takes a column whose values are finite or NaN. The columns of one sort have the same length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(int lane, ReadOnlySpan<double> values)
    {
        length = values.Length;
        var cells = memory.AsSpan(origin + lane);
        for (var i = 0; i < values.Length; i++)
        {
            cells[i * Lanes] = values[i];
        }
    }

    /// <summary>Sorts the columns, leaving out NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sort()
    {
        var last = new Vector<double>(double.PositiveInfinity);
        var known = Vector<long>.Zero;
        foreach (ref var row in Rows[..length])
        {
            // Adding 0 turns -0 into 0, so that equal values have equal bits.
            var isKnown = Vector.Equals(row, row);
            known -= isKnown;
            row = Vector.ConditionalSelect(isKnown, row + Vector<double>.Zero, last);
        }

        for (var lane = 0; lane < Lanes; lane++)
        {
            counts[lane] = (int)known[lane];
        }

        var rows = Rows[..Padded(length)];
        rows[length..].Fill(last);
        Sort(ref rows[0], 1, rows.Length);
    }

    /// <summary>How many values of a sorted column are not NaN.</summary>
    public int CountOf(int lane) => counts[lane];

    /// <summary>The value of a sorted column that has a rank, counted from 0.</summary>
    public double this[int lane, int rank]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => memory[origin + (rank * Lanes) + lane];
    }

    /// <summary>The mean of each sorted column; NaN for one that has no values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Means(Span<double> means)
    {
        // Summing from the end nearest 0 drops a large offset, and leaves the mean of a constant exact.
        for (var lane = 0; lane < Lanes; lane++)
        {
            means[lane] = counts[lane] == 0 ? double.NaN : Math.Clamp(0, this[lane, 0], this[lane, counts[lane] - 1]);
        }

        var origins = new Vector<double>(means);
        var last = new Vector<double>(double.PositiveInfinity);
        var sums = Vector<double>.Zero;
        foreach (var row in Rows[..length])
        {
            sums += Vector.ConditionalSelect(Vector.LessThan(row, last), (row - origins) * SumScale, default);
        }

        for (var lane = 0; lane < Lanes; lane++)
        {
            means[lane] += sums[lane] / counts[lane] / SumScale;
        }
    }

    private static int Padded(int count) => (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(Group, count));

    /// <summary>
    /// Sorts so many rows, each a step on from the last, so that a step of −1 sorts them in falling order. It checks
    /// no bounds, which would take as long as the comparisons.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sort(ref Vector<double> first, nint step, nint count)
    {
        if (count == Group)
        {
            OrderEight(ref first, step, isBitonic: false);
            return;
        }

        Sort(ref first, step, count / 2);
        Sort(ref Unsafe.Add(ref first, (count - 1) * step), -step, count / 2);

        // The rows now rise and then fall. Each stage halves such a run into two of that kind, the lower one first.
        for (var run = count; run > 1;)
        {
            // The stages that do not fill a group of three come first.
            var parts = (BitOperations.Log2((ulong)run) % 3) switch { 0 => Group, 1 => 2, _ => 4 };
            var part = run / parts;
            var apart = part * step;
            for (nint start = 0; start < count; start += run)
            {
                for (nint row = start * step, end = row + apart; row != end; row += step)
                {
                    ref var lowest = ref Unsafe.Add(ref first, row);
                    if (parts == Group)
                    {
                        OrderEight(ref lowest, apart, isBitonic: true);
                    }
                    else if (parts == 4)
                    {
                        OrderFour(ref lowest, apart);
                    }
                    else
                    {
                        Order(ref lowest, ref Unsafe.Add(ref lowest, apart));
                    }
                }
            }

            run = part;
        }
    }

    /// <summary>Sorts eight rows. Three stages do it if they are bitonic, and three more make them so.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void OrderEight(ref Vector<double> first, nint apart, bool isBitonic)
    {
        ref var third = ref Unsafe.Add(ref first, 2 * apart);
        ref var fifth = ref Unsafe.Add(ref third, 2 * apart);
        ref var seventh = ref Unsafe.Add(ref fifth, 2 * apart);
        var a = first;
        var b = Unsafe.Add(ref first, apart);
        var c = third;
        var d = Unsafe.Add(ref third, apart);
        var e = fifth;
        var f = Unsafe.Add(ref fifth, apart);
        var g = seventh;
        var h = Unsafe.Add(ref seventh, apart);
        if (!isBitonic)
        {
            Order(ref a, ref b);
            Order(ref d, ref c);
            OrderFour(ref a, ref b, ref c, ref d);
            Order(ref e, ref f);
            Order(ref h, ref g);
            OrderFour(ref h, ref g, ref f, ref e);
        }

        Order(ref a, ref e);
        Order(ref b, ref f);
        Order(ref c, ref g);
        Order(ref d, ref h);
        OrderFour(ref a, ref b, ref c, ref d);
        OrderFour(ref e, ref f, ref g, ref h);
        first = a;
        Unsafe.Add(ref first, apart) = b;
        third = c;
        Unsafe.Add(ref third, apart) = d;
        fifth = e;
        Unsafe.Add(ref fifth, apart) = f;
        seventh = g;
        Unsafe.Add(ref seventh, apart) = h;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void OrderFour(ref Vector<double> first, nint apart)
    {
        ref var third = ref Unsafe.Add(ref first, 2 * apart);
        var a = first;
        var b = Unsafe.Add(ref first, apart);
        var c = third;
        var d = Unsafe.Add(ref third, apart);
        OrderFour(ref a, ref b, ref c, ref d);
        first = a;
        Unsafe.Add(ref first, apart) = b;
        third = c;
        Unsafe.Add(ref third, apart) = d;
    }

    /// <summary>Sorts four rows that are bitonic.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void OrderFour(
        ref Vector<double> a, ref Vector<double> b, ref Vector<double> c, ref Vector<double> d)
    {
        Order(ref a, ref c);
        Order(ref b, ref d);
        Order(ref a, ref b);
        Order(ref c, ref d);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Order(ref Vector<double> low, ref Vector<double> high)
    {
        var one = low;
        var other = high;
        low = Vector.MinNative(one, other);
        high = Vector.MaxNative(one, other);
    }
}
