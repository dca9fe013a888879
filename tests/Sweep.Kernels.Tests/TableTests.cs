using Sweep.Symbolic;
using static Sweep.Kernels.Tests.Compiled;

namespace Sweep.Kernels.Tests;

public class TableTests
{
    private const int Groups = 14;

    private static readonly Expr Shift = Expr.Variable("shift");
    private static readonly string[] Labels = [.. Enumerable.Range(0, Groups).Select(i => i == 1 ? "a,b" : $"{i}")];
    private static readonly NumberTable Contacts = new("C", Numbers(Groups * Groups, 1), [Labels, Labels]);
    private static readonly Expr[] States = Variables("x", Groups);

    private static readonly Expr[] Forces = [.. Enumerable.Range(0, Groups)
        .Select(i => Expr.Dot(Contacts, i * Groups, 1, Expr.Vector(States.Select(x => x * x))))];

    [Theory]
    [InlineData(-5, 10, 10, 0)]
    [InlineData(1, 10, 10, 5)]
    [InlineData(2, 10, 15, 5)]
    [InlineData(3, 20, 20, -4)]
    [InlineData(7, 20, 4, -4)]
    [InlineData(8, 0, 0, 0)]
    [InlineData(1e9, 0, 0, 0)]
    [InlineData(double.NaN, double.NaN, double.NaN, double.NaN)]
    public void A_table_stays_level_beyond_its_ends(double time, double held, double joined, double slope)
    {
        var table = new TimeTable("", [1, 3, 8], [10, 20, 0]);
        var series = Expr.Series(table, Expr.Time);
        Expr[] formulas = [Expr.Steps(table, Expr.Time), series, series.Derivative(Expr.Time)];

        Assert.Equal([held, joined, slope], ExprGraph.Evaluate(formulas, _ => time));
        Assert.Equal([held, joined, slope], Values(formulas, [Expr.Time], [], [[time]], Lanes.Default));
    }

    [Fact]
    public void Tables_of_any_length_are_read_alike_at_every_width() =>
        Assert.All(new[] { 1, 2, 7, 8, 1023, 50_000 }, rows =>
    {
        var table = new TimeTable("", [.. Enumerable.Range(0, rows).Select(k => 0.5 * k)], Numbers(rows, rows));
        Expr[] formulas =
            [Expr.Steps(table, Expr.Time - Shift), Expr.Series(table, Expr.Time - Shift), Expr.Steps(table, Shift)];
        double[][] points = [.. Numbers(40, 5).Select((x, k) => new[] { Math.Round(4 * rows * (x + 0.4)) / 4, k % 3 })];

        AssertAgreement(formulas, [Expr.Time], [Shift], points);
    });

    [Fact]
    public void Every_entry_is_found_by_its_name()
    {
        Assert.Equal("C[a,b,3]", Contacts.NameOf(Groups + 3));
        Assert.All(Enumerable.Range(0, Groups * Groups), k => Assert.Equal(k, Contacts.IndexOf(Contacts.NameOf(k))));
        Assert.All(
            new[] { "C", "C[]", "C[3]", "C[3,99]", "CC[3,3]" }, name => Assert.Equal(-1, Contacts.IndexOf(name)));
    }

    [Fact]
    public void A_product_has_the_derivatives_bounds_and_sizes_of_its_expansion()
    {
        Expr[] by = [States[2], Expr.Variable("C[3,2]"), Expr.Variable("C[3,4]")];
        Expr[] Derived(Expr[] formulas) =>
            [.. Calculus.Jacobian(formulas, by).SelectMany(row => row), .. TermSizes.Of(formulas)];
        Interval Bounds(Expr formula) =>
            Interval.Of([formula], v => v.Name[0] == 'C' ? new(-1, 2) : new(1, 3))[formula];
        var expanded = Products.Expand(Forces);

        Assert.DoesNotContain(expanded, formula => formula.HasProduct);
        AssertSameValues(Derived(expanded), Derived(Forces));
        Assert.Equal(new Interval(-9 * Groups, 18 * Groups), Bounds(Forces[0]));
    }

    [Theory]
    [InlineData(null)]
    [InlineData("C")]
    [InlineData("0.25")]
    public void Entries_that_are_set_or_swept_win_over_the_whole_table(string? whole)
    {
        var all = whole switch { null => null, "C" => Expr.Variable("C"), _ => Expr.Constant(0.25) };
        var entries = new Dictionary<int, Expr> { [5] = 7, [Groups + 2] = Contacts.Entry(Groups + 2) };
        Expr ValueOf(Expr variable) => Contacts.IndexOf(variable.Name) is >= 0 and var index
            ? entries.GetValueOrDefault(index) ?? all ?? Contacts.Values[index]
            : variable;
        var binding = new TableBinding(Contacts, all, entries);

        var bound =
            Products.Bind(Forces, variable => variable.Name == "C" ? variable : ValueOf(variable), _ => binding);

        Assert.All(bound, formula => Assert.True(formula.HasProduct && !formula.HasNamedTable));
        AssertSameValues(Products.Bind(Products.Expand(Forces), ValueOf, _ => binding), bound);
    }

    private static void AssertSameValues(Expr[] expected, Expr[] actual)
    {
        static double ValueOf(Expr variable) => Math.Sin(variable.Name.Aggregate(0, (sum, next) => (3 * sum) + next));

        Assert.All(
            ExprGraph.Evaluate(expected, ValueOf).Zip(ExprGraph.Evaluate(actual, ValueOf)),
            pair => Near.Relative(pair.First, pair.Second, 1e-13, 1e-14));
    }
}
