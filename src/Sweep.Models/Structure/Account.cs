using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>All that one state gains and loses in proportion to one product of states, such as S*I.</summary>
/// <param name="state">The number of the state.</param>
/// <param name="product">The factors that depend on states.</param>
internal sealed class Account(int state, Monomial product)
{
    /// <summary>Coefficients that cancel may leave this share of themselves, as 1 - 0.7 - 0.3 does.</summary>
    private const double Rounding = 1e-12;

    public int State => state;

    public Monomial Product => product;

    /// <summary>
    /// The coefficient of the product as written: monomials of parameters, each with the term that it is from.
    /// </summary>
    public List<(Monomial Part, Movement Term)> Entries { get; } = [];

    /// <summary>The part of the coefficient that is not yet matched, by the key of each monomial.</summary>
    public OrderedDictionary<Expr, Monomial> Balance { get; private set; } = [];

    public bool IsMatched { get; private set; }

    public void Add(Monomial part, Movement term)
    {
        Entries.Add((part, term));
        Add(Balance, part);
    }

    /// <summary>Settles some gains against this account, if its losses cover them exactly.</summary>
    public bool TryPay(List<Account> gainers)
    {
        var left = new OrderedDictionary<Expr, Monomial>(Balance);
        foreach (var part in gainers.SelectMany(gainer => gainer.Balance.Values))
        {
            Add(left, part);
        }

        var isCovered = left.All(part => Balance.TryGetValue(part.Key, out var before)
            && part.Value.Coefficient / before.Coefficient is > 0 and <= 1 + Rounding);

        // What is left of (1 - p)*beta after beta is paid would be a gain from nowhere.
        var leavesGain = left.Values.Any(part => part.Coefficient > 0 && Balance.Any(
            paid => !left.ContainsKey(paid.Key) && paid.Value.Coefficient < 0 && part.IsMultipleOf(paid.Value))
            && !left.Values.Any(loss => loss.Coefficient < 0 && part.IsMultipleOf(loss)));
        if (!isCovered || leavesGain || gainers.Count == 0)
        {
            return false;
        }

        Balance = left;
        IsMatched = true;
        return true;
    }

    public void Close()
    {
        Balance = [];
        IsMatched = true;
    }

    /// <summary>The formula of some monomials of its coefficient times its product, with a sign.</summary>
    public Expr RateOf(IEnumerable<Monomial> parts, double sign)
    {
        var coefficient = parts.Select(part => part.Scaled(sign)).OrderBy(part => part.Coefficient < 0).Aggregate(
            Expr.Zero, (sum, part) => part.Coefficient < 0 ? sum - part.Scaled(-1).ToExpr() : sum + part.ToExpr());
        return Monomial.One.Times(coefficient).Times(product.ToExpr()).ToExpr();
    }

    private static void Add(OrderedDictionary<Expr, Monomial> balance, Monomial part)
    {
        var key = part.Key;
        var total = part.Coefficient + (balance.GetValueOrDefault(key)?.Coefficient ?? 0);
        if (Math.Abs(total) <= Rounding * Math.Abs(part.Coefficient))
        {
            balance.Remove(key);
        }
        else
        {
            balance[key] = part with { Coefficient = total };
        }
    }
}
