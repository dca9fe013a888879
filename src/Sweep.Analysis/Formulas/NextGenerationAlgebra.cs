using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Graphs;
using Sweep.Symbolic;
using Sweep.Symbolic.Algebra;

namespace Sweep.Analysis.Formulas;

/// <summary>
/// The spectral radius of K = F V⁻¹ in exact algebra. Each irreducible block is a strain, and R0 is the greatest of
/// their radii. A block has a formula if at most two of its eigenvalues are not zero, or if it is one cycle.
/// </summary>
internal sealed class NextGenerationAlgebra
{
    // What rounding leaves of an eigenvalue that is zero, beside the terms that cancel to give it.
    private const double RankTolerance = 1e-12;

    private readonly FractionField field;
    private readonly RouteSums sums;

    // Entry [a][b][j] counts the new infections of kind a that one of kind b causes while it is in infected state j.
    private readonly Fraction[][][] routes;

    public NextGenerationAlgebra(FractionField field, RouteSums sums, Fraction[][] f, Fraction[][] v)
    {
        this.field = field;
        this.sums = sums;
        var entered = Enumerable.Range(0, f.Length).Where(i => f[i].Any(entry => !entry.IsZero)).ToList();
        var infectious = Enumerable.Range(0, f.Length).Select(j => f.Any(row => !row[j].IsZero)).ToArray();
        var stays = TimesSpent(v, entered, infectious);
        Fraction[][] Into(int a) => [.. stays.Select(stay => f[a].Zip(stay, (rate, time) => rate * time).ToArray())];
        routes = [.. entered.Select(Into)];
    }

    public RadiusFormula Radius()
    {
        var n = routes.Length;
        var strains = Reachability.Components(Reachability.Links(n, IsLinked), [.. routes.Select(_ => true)])
            .Select(members => RadiusOf([.. Enumerable.Range(0, n).Where(a => members[a])]))
            .Where(strain => !strain.Value.IsZero)
            .DistinctBy(strain => strain.Value)
            .ToList();
        return strains switch
        {
            [] => new(0, _ => 0),
            [var only] => only,
            _ => strains.Aggregate(RadiusFormula.Greater) with
            {
                Parts = [.. strains.SelectMany((strain, i) => strain.Parts.Prepend((strain.Value, $"R0_{i + 1}")))],
            },
        };
    }

    private static IEnumerable<(int A, int B)> Pairs(int[] block) =>
        block.SelectMany(a => block.Where(b => b > a).Select(b => (a, b)));

    private bool IsLinked(int a, int b) => routes[a][b].Any(route => !route.IsZero);

    private Fraction Entry(int a, int b) => field.Sum(routes[a][b]);

    /// <summary>
    /// The columns of V⁻¹ for the entered states, by Gauss–Jordan elimination. States that lead to no infectious one
    /// are left out, at zero.
    /// </summary>
    private List<Fraction[]> TimesSpent(Fraction[][] v, List<int> entered, bool[] matters)
    {
        var n = v.Length;
        Reachability.Spread(Reachability.Links(n, (i, j) => !v[i][j].IsZero), matters, upstream: true);
        var kept = Enumerable.Range(0, n).Where(i => matters[i]).ToList();
        Fraction[] Augmented(int i) => [.. v[i], .. entered.Select(b => b == i ? Fraction.One : Fraction.Zero)];
        var rows = kept.ToDictionary(i => i, Augmented);
        foreach (var pivot in kept)
        {
            var diagonal = rows[pivot][pivot];
            rows[pivot] = Array.ConvertAll(rows[pivot], entry => entry / diagonal);
            foreach (var i in kept.Where(i => i != pivot && !rows[i][pivot].IsZero))
            {
                var multiple = -rows[i][pivot];
                rows[i] = [.. rows[i].Zip(rows[pivot], (entry, other) => field.Sum(entry, multiple * other))];
            }
        }

        Fraction[] Column(int b) => [.. matters.Select((isKept, i) => isKept ? rows[i][n + b] : Fraction.Zero)];
        return [.. Enumerable.Range(0, entered.Count).Select(Column)];
    }

    private RadiusFormula RadiusOf(int[] block)
    {
        var links = block.SelectMany(a => block.Where(b => IsLinked(a, b)).Select(b => (A: a, B: b))).ToList();
        if (block.Length > 1 && links.Count == block.Length)
        {
            var cycle = links.Aggregate(Fraction.One, (product, link) => product * Entry(link.A, link.B));
            return sums.Root([cycle], block.Length);
        }

        // With one eigenvalue that is not zero, the radius is the trace. With two and no trace, they are ±√Σ cycles.
        return EigenvalueCount(block) switch
        {
            < 2 => sums.Root(routes[0][0].Select((_, j) => field.Sum(block.Select(a => routes[a][a][j])))),
            2 when !links.Exists(link => link.A == link.B) =>
                sums.Root(Pairs(block).Select(pair => Entry(pair.A, pair.B) * Entry(pair.B, pair.A)), 2),
            2 => LargerRoot(block),
            _ => throw new NoFormulaException(
                $"it is a root of a polynomial of degree 3 or more, from {block.Length} linked kinds of new infection"),
        };
    }

    /// <summary>
    /// How many eigenvalues are not zero, up to three, at arbitrary values of the inputs. Newton's identities give the
    /// sums of their products in twos and threes from the traces of the matrix's powers.
    /// </summary>
    private int EigenvalueCount(int[] block)
    {
        var entries = block.SelectMany(a => block.Select(b => Expr.Sum(routes[a][b].Select(field.Plain))));
        var k = Arbitrary.Evaluate([.. entries], _ => 1).Chunk(block.Length).ToArray();
        var all = Enumerable.Range(0, block.Length).ToArray();
        var first = all.Sum(a => k[a][a]);
        var second = all.Sum(a => all.Sum(b => k[a][b] * k[b][a]));
        var third = all.Sum(a => all.Sum(b => all.Sum(c => k[a][b] * k[b][c] * k[c][a])));
        static bool IsNonZero(params double[] terms) => Math.Abs(terms.Sum()) > RankTolerance * terms.Sum(Math.Abs);

        return IsNonZero(third, -1.5 * first * second, 0.5 * first * first * first) ? 3
            : IsNonZero(first * first, -second) ? 2
            : 1;
    }

    /// <summary>The larger root R of R² − trace·R + product = 0. Its derivative follows from that equation.</summary>
    private RadiusFormula LargerRoot(int[] block)
    {
        var k = block.SelectMany(a => block.Select(b => (A: a, B: b)))
            .ToDictionary(at => at, at => sums.Root(routes[at.A][at.B]));
        Expr Product(RadiusFormula a, RadiusFormula b) => a.Value * b.Value;
        Expr OverPairs(Func<RadiusFormula, RadiusFormula, Expr> of) => Expr.Sum(Pairs(block).Select(pair =>
            of(k[pair], k[(pair.B, pair.A)]) - of(k[(pair.A, pair.A)], k[(pair.B, pair.B)])));

        var trace = Expr.Sum(block.Select(a => k[(a, a)].Value));
        var discriminant = Expr.Pow(trace, 2) + (4 * OverPairs(Product));
        if (block is [var one, var other] && IsLinked(one, one) && IsLinked(other, other))
        {
            var gap = k[(one, one)].Value - k[(other, other)].Value;
            discriminant = Expr.Pow(gap, 2) + (4 * Product(k[(one, other)], k[(other, one)]));
        }

        var root = Expr.Sqrt(discriminant);
        var value = (trace + root) / 2;
        Expr ElasticityTo(Expr input)
        {
            // An input that scales every entry alike scales the radius so too.
            var each = k.Values.Where(entry => !entry.Value.IsZero).Select(entry => entry.ElasticityTo(input));
            if (each.Distinct().ToList() is [var common])
            {
                return common;
            }

            var ofTrace = Expr.Sum(block.Select(a => k[(a, a)].ElasticityTo(input) * k[(a, a)].Value));
            var ofPairs = OverPairs((a, b) => (a.ElasticityTo(input) + b.ElasticityTo(input)) * Product(a, b));
            return (ofTrace + (ofPairs / value)) / root;
        }

        return new(value, ElasticityTo)
        {
            Parts = [.. k.Select(entry => (entry.Value.Value, $"K{entry.Key.A + 1}{entry.Key.B + 1}"))],
        };
    }
}
