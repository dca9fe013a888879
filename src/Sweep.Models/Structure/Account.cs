using Sweep.Models.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>A monomial of parameters, with the written term that it is from. A loss is negative.</summary>
internal sealed record Entry(Monomial Part, Movement Term);

/// <summary>All that one state gains and loses in proportion to one product of states, such as S*I.</summary>
/// <param name="state">The number of the state.</param>
/// <param name="symbol">Its symbol.</param>
/// <param name="product">The factors that depend on states.</param>
internal sealed class Account(int state, Expr symbol, Monomial product)
{
    /// <summary>Coefficients that cancel may leave this share of themselves, as 1 - 0.7 - 0.3 does.</summary>
    private const double Rounding = 1e-12;

    private OrderedDictionary<Expr, Monomial> balance = [];

    public int State => state;

    public Monomial Product => product;

    /// <summary>Whether its product is the state itself, as for recovery and death.</summary>
    public bool IsOwn => product.Key.Equals(symbol);

    /// <summary>The coefficient of the product as it was written.</summary>
    public List<Entry> Entries { get; } = [];

    public IEnumerable<Movement> Terms => Entries.Select(entry => entry.Term).Distinct();

    public Place Place => Entries[0].Term.Place;

    /// <summary>The monomials of the coefficient that nothing has matched yet.</summary>
    public IReadOnlyList<Monomial> Parts => balance.Values;

    public bool IsMatched { get; private set; }

    public void Add(Monomial part, Movement term)
    {
        Entries.Add(new Entry(part, term));
        Add(balance, part);
    }

    /// <summary>Settles some gains against this account, if its losses cover them exactly.</summary>
    public bool TryPay(List<Account> gainers)
    {
        var left = new OrderedDictionary<Expr, Monomial>(balance);
        foreach (var part in gainers.SelectMany(gainer => gainer.Parts))
        {
            Add(left, part);
        }

        bool IsWithinBalance(Monomial part) => balance.TryGetValue(part.Key, out var before)
            && part.Coefficient / before.Coefficient is > 0 and <= 1 + Rounding;
        static bool Reduces(Monomial gain, IEnumerable<Monomial> losses) =>
            gain.Coefficient > 0 && losses.Any(loss => loss.Coefficient < 0 && gain.IsMultipleOf(loss));

        // A loss of (1 - p)*beta cannot pay a gain of beta, since the p*beta that is left would come from nowhere.
        var leavesGain = left.Values.Any(part => Reduces(part, Parts) && !Reduces(part, left.Values));
        if (gainers.Count == 0 || leavesGain || !left.Values.All(IsWithinBalance))
        {
            return false;
        }

        balance = left;
        IsMatched = true;
        return true;
    }

    /// <summary>Marks a gain as paid.</summary>
    public void Close()
    {
        balance = [];
        IsMatched = true;
    }

    /// <summary>The formula of some monomials of its coefficient times its product, with a sign.</summary>
    public Expr RateOf(IEnumerable<Monomial> parts, double sign)
    {
        var coefficient = Expr.Zero;
        foreach (var part in parts.Select(part => part.Scaled(sign)).OrderBy(part => part.Coefficient < 0))
        {
            coefficient += part.Coefficient < 0 ? -part.Scaled(-1).ToExpr() : part.ToExpr();
        }

        return Monomial.One.Times(coefficient).Times(product.ToExpr()).ToExpr();
    }

    private static void Add(OrderedDictionary<Expr, Monomial> balance, Monomial part)
    {
        var total = part.Coefficient + (balance.GetValueOrDefault(part.Key)?.Coefficient ?? 0);
        if (Math.Abs(total) <= Rounding * Math.Abs(part.Coefficient))
        {
            balance.Remove(part.Key);
        }
        else
        {
            balance[part.Key] = part.WithCoefficient(total);
        }
    }
}
