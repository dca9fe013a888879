using CsCheck;
using Sweep.Symbolic;
using static Sweep.Kernels.Tests.Compiled;

namespace Sweep.Kernels.Tests;

public class LoopTests
{
    private static readonly Expr X = Expr.Variable("x");
    private static readonly Expr Y = Expr.Variable("y");
    private static readonly Expr Z = Expr.Variable("z");

    [Fact]
    public void A_formula_has_the_same_bits_in_a_loop_as_on_its_own()
    {
        const int Groups = 150;
        var xs = Variables("x", Groups);
        var zs = Variables("z", Groups);
        RandomFormulas.Over([X, Z, Y], 5, 25).Check(5, template =>
        {
            var point = Numbers((2 * Groups) + 1, template.Count);
            Expr[] formulas = [.. xs.Zip(zs).SelectMany(pair =>
                ExprGraph.Substitute(template, new Dictionary<Expr, Expr> { [X] = pair.First, [Z] = pair.Second }))];
            var alone = Enumerable.Range(0, Groups).Select(i => new[] { point[i], point[Groups + i], point[^1] });

            var looped = Values(formulas, [.. xs, .. zs], [Y], [point], Lanes.Default);

            Assert.Equal(Bits(Values(template, [X, Z], [Y], [.. alone], 1)), Bits(looped));
        });
    }

    [Fact]
    public void Long_sums_and_constants_that_differ_by_group_are_right_at_every_width()
    {
        var xs = Variables("x", 700);
        var total = Expr.Sum(xs.Select((x, i) => x * x * (1.0 + i)));
        var greatest = xs.Select(Expr.Abs).Aggregate(Expr.Max);
        Expr[] formulas = [total, greatest, .. xs.Select((x, i) => (Expr.Exp(Y * i) * x / total) + xs[i * 37 % 700])];

        AssertAgreement(formulas, xs, [Y], [Numbers(701, 1), Numbers(701, 2)]);
    }

    [Fact]
    public void Stores_in_loops_see_the_slots_as_they_were_before_any_store()
    {
        const int Count = 600;
        Gen.Select(Gen.Int[0, 4], Gen.Int[0, Count - 1], Gen.Int[0, Count - 1]).Array[3].Check(25, arrays =>
        {
            var builder = new KernelBuilder(Lanes.Default);
            var slots = builder.NewVariables(3 * Count);
            Expr ValueOf(int slot)
            {
                var (kind, near, far) = arrays[slot / Count];
                Expr a = slots[(slot + (near % 3)) % slots.Length];
                Expr b = slots[(slot + Count + (far % 2 * far)) % slots.Length];
                return kind switch { 0 => a, 1 => b, 2 => a + b, 3 => a + slots[0], _ => (a - b) * (a - b) };
            }

            Expr[] values = [.. Enumerable.Range(0, slots.Length).Select(ValueOf)];
            var kernel = builder.Add(Slots.Of(slots).Assign(values), flag: slots[7].Value + slots[Count] > Count);
            var frame = builder.Build().CreateFrame();
            var before = slots.ToDictionary(slot => slot.Value, slot => frame[slot, 0] = slot.Slot);

            Assert.Equal(1, kernel.Run(frame));
            Assert.Equal(
                ExprGraph.Evaluate(values, variable => before[variable]), slots.Select(slot => frame[slot, 0]));
        });
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 2)]
    [InlineData(8, 1)]
    public void One_elements_stores_serve_all_the_chosen_elements(int width, int vectors)
    {
        var builder = new KernelBuilder(width, vectors);
        var xs = builder.NewVariables(10);
        var shared = builder.NewVariable();
        var total = builder.NewVariable();
        var loop = ElementLoop.Of(builder, [1, 2, 5, 9], i =>
            [xs[i].Assign(xs[i] * (shared.Value + 1)), total.Assign(total + (xs[i].Value * xs[i]))]);
        var setup = builder.Add([.. loop.Setup, shared.Assign(0), total.Assign(1000)]);
        var frame = builder.Build().CreateFrame();
        var lane = frame.Lanes - 1;
        frame[shared, lane] = 2;
        for (var i = 0; i < xs.Length; i++)
        {
            frame[xs[i], lane] = i;
        }

        setup.Run(frame);
        loop.Kernel.Run(frame);

        Assert.Equal([0, 3, 6, 3, 4, 15, 6, 7, 8, 27], xs.Select(x => frame[x, lane]));
        Assert.Equal(1000 + 1 + 4 + 25 + 81, frame[total, lane]);
        Assert.Throws<ArgumentException>(() => ElementLoop.Of(builder, [1, 2], i => [xs[i].Assign(xs[3 * i])]));
    }

    [Theory]
    [InlineData(1, 12)]
    [InlineData(13, 21)]
    [InlineData(200, 70)]
    public void Products_of_rows_and_columns_are_right_at_every_width(int rows, int length)
    {
        var xs = Variables("x", length);
        var table = NumberTable.Of(Numbers(Math.Max(rows, length) * length, rows));
        var mixed = Expr.Vector(xs.Select((x, k) => (k % 4) switch { 0 => x, 1 => x * Y, 2 => Y + k, _ => 0.1 * k }));
        var held = Expr.Vector(xs.Select((_, k) => Y * (k + 1)));
        Expr[] byRow = [.. Enumerable.Range(0, rows).Select(i => Expr.Dot(table, i * length, 1, mixed))];
        var nested = Expr.Vector(xs.Select((x, k) => x + byRow[k % rows]));
        Expr[] formulas =
        [
            .. byRow,
            .. Enumerable.Range(0, length).Select(j => xs[j] * Expr.Dot(table, j, length, nested)),
            xs[0] + Expr.Dot(table, 0, 1, held),
        ];

        Assert.All(formulas, formula => Assert.True(formula.HasProduct));
        AssertAgreement(formulas, xs, [Y], [Numbers(length + 1, 1), Numbers(length + 1, 2)]);
    }

    [Fact]
    public void A_matrix_that_was_typed_out_becomes_products()
    {
        var xs = Variables("x", 30);
        var entries = Numbers(900, 3);
        Expr[] typed =
            [.. xs.Select((own, i) => (Y * own * Expr.Sum(xs.Select((x, j) => entries[(30 * i) + j] * x))) - own)];
        var point = Numbers(31, 4);

        var regrouped = Regrouping.Apply(typed, variable => !variable.Equals(Y));

        Assert.All(regrouped, formula => Assert.True(formula.HasProduct));
        Assert.All(
            Values(typed, xs, [Y], [point], 1).Zip(Values(regrouped, xs, [Y], [point], Lanes.Default)),
            pair => Near.Relative(pair.First, pair.Second, 1e-13, 1e-15));
    }
}
