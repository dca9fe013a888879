namespace Sweep.Symbolic;

/// <summary>
/// Finds a matrix that was typed out: many long sums that weight the same factors by constants. As products, they are
/// as fast as those of an indexed model. Values change by rounding alone.
/// </summary>
internal static class SharedSums
{
    // A smaller matrix is as fast written out.
    private const int MinRows = 16;
    private const int MinColumns = 16;

    public static Expr[] AsProducts(Expr[] formulas)
    {
        var order = ExprGraph.InOrder(formulas);
        var partial = order.Where(node => node.IsSum).Select(sum => sum[0]).Except(formulas).ToHashSet();
        var rows = order.Where(node => node.IsSum && !partial.Contains(node))
            .Select(sum => new Row(sum, WeightsOf(sum)))
            .Where(row => row.Weights.Count >= MinColumns)
            .ToList();
        if (rows.Count < MinRows)
        {
            return formulas;
        }

        var uses = rows.SelectMany(row => row.Weights.Keys).CountBy(factor => factor).ToDictionary();
        var positions = order.Index().ToDictionary(node => node.Item, node => node.Index);
        IEnumerable<Expr> Shared(Row row) => row.Weights.Keys.Where(factor => uses[factor] >= MinRows);

        var products = new Dictionary<Expr, Expr>();
        var matrices = rows.Where(row => Shared(row).Count() >= MinColumns)
            .GroupBy(row => Shared(row).Min(factor => positions[factor]))
            .Where(matrix => matrix.Count() >= MinRows);
        foreach (var matrix in matrices)
        {
            Expr[] columns = [.. matrix.SelectMany(Shared).Distinct().OrderBy(factor => positions[factor])];
            var vector = Expr.Vector(columns);
            foreach (var row in matrix)
            {
                var weights =
                    NumberTable.Of(Array.ConvertAll(columns, factor => row.Weights.GetValueOrDefault(factor)));
                var own = row.Weights.Where(term => uses[term.Key] < MinRows).Select(term => term.Value * term.Key);
                products[row.Sum] = Expr.Sum(own) + Expr.Dot(weights, 0, 1, vector);
            }
        }

        return ExprGraph.Substitute(formulas, products);
    }

    private static Dictionary<Expr, double> WeightsOf(Expr sum)
    {
        var weights = new Dictionary<Expr, double>();
        void Add(Expr term, double sign)
        {
            var isWeighted = term.Op == Op.Multiply && term[0].IsConstant;
            var factor = isWeighted ? term[1] : term;
            weights[factor] = weights.GetValueOrDefault(factor) + (isWeighted ? sign * term[0].Value : sign);
        }

        for (; sum.IsSum; sum = sum[0])
        {
            Add(sum[1], sum.Op == Op.Add ? 1 : -1);
        }

        Add(sum, 1);
        return weights;
    }

    private sealed record Row(Expr Sum, Dictionary<Expr, double> Weights);
}
