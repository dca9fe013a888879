using Sweep.Kernels;
using Sweep.Numerics.Graphs;
using Sweep.Symbolic;

namespace Sweep.Analysis.SteadyStates;

/// <summary>
/// Tells stable from unstable by Routh's table, in a small part of the time that eigenvalues take. Every number carries
/// a bound on its error, and no verdict is given unless it holds throughout those bounds. Threads share it.
/// </summary>
internal sealed class HurwitzTest
{
    // An entry of the Jacobian counts as uncertain by this share of its terms, which covers all later rounding too.
    private const double EntryError = 1e-13;

    // A verdict must survive a shift of every eigenvalue by this share of the rates on the diagonal. So an equilibrium
    // that the eigenvalues would call marginal gets none.
    private const double Shift = 1e-12;

    // Beyond these products, or this order of a block, compiling takes longer than most studies would save.
    private const int MaxProducts = 1500;
    private const int MaxOrder = 24;

    private readonly Slots inputs;
    private readonly Slots point;
    private readonly Slots isStable;
    private readonly Kernel kernel;
    private readonly KernelProgram program;

    private HurwitzTest(SteadyStateSystem system, List<Bounded[]> polynomials)
    {
        var verdicts = polynomials.ConvertAll(Routh);
        var stable = verdicts.Aggregate(Expr.One, (all, block) => all & block.IsStable);
        var unstable = verdicts.Aggregate(Expr.Zero, (any, block) => any | block.IsUnstable);
        var builder = new KernelBuilder(width: 1);
        inputs = builder.Varying(system.InputSymbols);
        point = builder.Varying(system.Coordinates);
        isStable = builder.Results(1);
        kernel = builder.Add(isStable.Assign([Expr.If(stable, 1, 0)]), stable | unstable);
        program = builder.Build();
    }

    /// <summary>Null if the system is too large, or has a jump, at which the Jacobian does not decide.</summary>
    public static HurwitzTest? For(SteadyStateSystem system)
    {
        if (system.CanJump)
        {
            return null;
        }

        var matrix = ReducedJacobian(system);
        var links = Reachability.Links(matrix.Length, (i, j) => !matrix[i][j].Value.IsZero);
        var budget = MaxProducts;
        var polynomials = new List<Bounded[]>();
        foreach (var block in Reachability.Blocks(links))
        {
            Bounded[][] own = [.. block.Select(i => block.Select(j => matrix[i][j]).ToArray())];
            if (block.Length > MaxOrder || Characteristic(own, ref budget) is not { } polynomial)
            {
                return null;
            }

            polynomials.Add(polynomial);
        }

        return new HurwitzTest(system, polynomials);
    }

    public Frame CreateFrame() => program.CreateFrame();

    /// <summary>Null where only the eigenvalues can tell.</summary>
    public Stability? Run(Frame frame, ReadOnlySpan<double> inputValues, ReadOnlySpan<double> coordinates)
    {
        inputValues.CopyTo(frame[inputs]);
        coordinates.CopyTo(frame[point]);
        if (kernel.Run(frame) == 0)
        {
            return null;
        }

        return frame[isStable.First, 0] == 1 ? Stability.Stable : Stability.Unstable;
    }

    // Among the states that own no law, as LocalStability has it in numbers.
    private static Bounded[][] ReducedJacobian(SteadyStateSystem system)
    {
        var free = system.FreeStates();
        var sizes = system.DerivativeSizes();
        var shift = Shift * Expr.Sum(free.Select(i => sizes[i][i]));
        Bounded Entry(int row, int column) => new(system.Derivatives[row][column], EntryError * sizes[row][column]);
        Bounded Reduced(int i, int j)
        {
            var entry = Entry(i, j) + new Bounded(0, i == j ? shift : 0);
            foreach (var law in system.Laws)
            {
                entry -= Entry(i, law.Owner) * Entry(system.RowOf(law.Owner), j);
            }

            return entry;
        }

        return [.. free.Select(i => free.Select(j => Reduced(i, j)).ToArray())];
    }

    // The coefficients of det(λ − A), highest power last; null if they take too many products. Expansion by minors
    // forms only the determinant's own terms, so rates of very different sizes cost it no digits.
    private static Bounded[]? Characteristic(Bounded[][] matrix, ref int budget)
    {
        var n = matrix.Length;

        // For each set of columns, as bits, the minor of as many first rows.
        var minors = new SortedDictionary<int, Bounded[]> { [0] = [new Bounded(1, 0)] };
        for (var row = 0; row < n; row++)
        {
            var later = Enumerable.Range(row + 1, n - row - 1)
                .SelectMany(i => Columns(matrix, i))
                .Aggregate(0, (bits, column) => bits | (1 << column));
            var larger = new SortedDictionary<int, Bounded[]>();
            foreach (var (used, minor) in minors)
            {
                // A set is of use only if the later rows can take all the columns that it leaves.
                foreach (var column in Columns(matrix, row).Where(j => (used & (1 << j)) == 0))
                {
                    var set = used | (1 << column);
                    if ((set | later) != (1 << n) - 1)
                    {
                        continue;
                    }

                    larger.TryAdd(set, [.. Enumerable.Repeat(Bounded.Zero, row + 2)]);
                    var isOdd = int.IsOddInteger(int.PopCount(used >> column));
                    for (var power = 0; power < minor.Length; power++)
                    {
                        var term = isOdd ? -minor[power] : minor[power];
                        larger[set][power] -= matrix[row][column] * term;
                        larger[set][power + 1] += column == row ? term : Bounded.Zero;
                        budget -= term.Value.IsZero ? 0 : 1;
                    }
                }

                if (budget < 0)
                {
                    return null;
                }
            }

            minors = larger;
        }

        return minors.Values.Single();
    }

    private static IEnumerable<int> Columns(Bounded[][] matrix, int row) =>
        Enumerable.Range(0, matrix.Length).Where(j => j == row || !matrix[row][j].Value.IsZero);

    // Every root has a negative real part exactly if the first column of the table is positive. Some root has a
    // positive one if the first entry that is not positive is negative, or if any coefficient is.
    private static (Expr IsStable, Expr IsUnstable) Routh(Bounded[] polynomial)
    {
        Bounded[] row = [.. Enumerable.Reverse(polynomial)];
        var isStable = Expr.One;
        var isUnstable = row.Aggregate(Expr.Zero, (any, coefficient) => any | coefficient.IsNegative);
        for (var k = 1; k < row.Length; k++)
        {
            isUnstable |= isStable & row[k].IsNegative;
            isStable &= row[k].IsPositive;
            var ratio = row[k - 1].Over(row[k]);
            for (var j = k + 1; j + 1 < row.Length; j += 2)
            {
                row[j] -= ratio * row[j + 1];
            }
        }

        return (isStable, isUnstable);
    }

    /// <summary>A formula, with one for the most by which it may be wrong.</summary>
    private sealed record Bounded(Expr Value, Expr Error)
    {
        public static Bounded Zero { get; } = new(0, 0);

        public Expr IsPositive => Value > Error;

        public Expr IsNegative => Value < -Error;

        public static Bounded operator -(Bounded a) => new(-a.Value, a.Error);

        public static Bounded operator +(Bounded a, Bounded b) => new(a.Value + b.Value, a.Error + b.Error);

        public static Bounded operator -(Bounded a, Bounded b) => new(a.Value - b.Value, a.Error + b.Error);

        public static Bounded operator *(Bounded a, Bounded b) =>
            new(a.Value * b.Value, (a.Error * Expr.Abs(b.Value)) + ((Expr.Abs(a.Value) + a.Error) * b.Error));

        /// <summary>The quotient by a number that is surely positive.</summary>
        public Bounded Over(Bounded divisor)
        {
            var quotient = Value / divisor.Value;
            return new(quotient, (Error + (Expr.Abs(quotient) * divisor.Error)) / (divisor.Value - divisor.Error));
        }
    }
}
