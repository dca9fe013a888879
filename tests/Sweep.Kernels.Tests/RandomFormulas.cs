using CsCheck;
using Sweep.Symbolic;

namespace Sweep.Kernels.Tests;

internal static class RandomFormulas
{
    /// <summary>Formulas that are built from one another, and stay of modest size where the variables do.</summary>
    public static Gen<List<Expr>> Over(Expr[] variables, int minCount, int maxCount) =>
        Gen.Select(Gen.Int[0, 7], Gen.Int[0, 9999].Array[3]).Array[minCount, maxCount].Select(recipe =>
        {
            var x = variables[0];
            var y = variables[^1];
            List<Expr> pool = [.. variables, 0.3, -1.7];
            foreach (var (kind, picks) in recipe)
            {
                var a = pool[picks[0] % pool.Count];
                var b = pool[picks[1] % pool.Count];
                var c = pool[picks[2] % pool.Count];
                pool.Add(kind switch
                {
                    0 => ((a * b) + c) / (2 + (a * a) + Expr.Abs(c)),
                    1 => (c - (a * b)) * 0.3,
                    2 => ((a * 0.4) - c) * 0.5,
                    3 => Expr.Min(a, b) - (0.5 * Expr.Max(b, c)),
                    4 => Expr.If((x < 0.1) & !(y >= x), a, -b),
                    5 => Expr.Sqrt(1 + (a * a)) - ((x > y) | Expr.AreEqual(x, 0)),
                    6 => Expr.Apply(Op.Tanh, a),
                    _ => Expr.Log(1 + Expr.Exp(-Expr.Abs(a))),
                });
            }

            return pool;
        });
}
