using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>Turns the terms of equations into flows, by finding what one state loses and another gains.</summary>
internal sealed class TermMatching
{
    /// <summary>
    /// Accounts of one product are compared in pairs, so a product that very many states have is passed over.
    /// </summary>
    private const int MaxPairs = 1 << 16;

    private readonly IReadOnlyList<Expr> states;
    private readonly OrderedDictionary<(Expr Product, int State), Account> accounts = [];
    private readonly Dictionary<Movement, HashSet<Account>> accountsOf = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Expr, double> values;

    /// <param name="states">The symbols of the states.</param>
    /// <param name="written">The flows, and the terms of equations as flows with one end.</param>
    /// <param name="valueOf">The declared value of a variable that is no state.</param>
    /// <param name="isInfected">Whether a state is known to be infected.</param>
    public TermMatching(
        IReadOnlyList<Expr> states,
        IReadOnlyList<Movement> written,
        Func<Expr,
        double> valueOf,
        Predicate<int> isInfected)
    {
        this.states = states;
        var terms = written.Where(movement => !movement.IsTransfer).ToList();
        Expansion = new Expansion(states, terms);
        terms.ForEach(Enter);

        // Signs are those at the declared values, moved a little so that neither p = 0 nor 1 - p = 0 hides one.
        const double Nudge = 1e-3;
        var factors = accounts.Values.SelectMany(a => a.Entries).SelectMany(
            entry => entry.Part.Powers.Keys).Distinct().ToList();
        values = factors.Zip(
            ExprGraph.Evaluate(
                factors, v => valueOf(v) is not 0 and var value ? value * (1 - Nudge) : Nudge)).ToDictionary();

        Movements = [.. written.Where(movement => movement.IsTransfer)];
        var gains = accounts.Values.Where(IsGain).ToLookup(account => account.State);
        foreach (var ofProduct in accounts.GroupBy(pair => pair.Key.Product, pair => pair.Value)
            .Where(group => !group.Key.IsConstant))
        {
            // Where cells and virus both lose what the infected cells gain, the cells move and the virus is used up.
            Match(
                [.. ofProduct.Where(account => !IsGain(account))
                    .OrderBy(account => (isInfected(account.State), Feeding(gains[account.State])))],
                [.. ofProduct.Where(IsGain)]);
        }

        AddUnmatched(terms);
    }

    public Expansion Expansion { get; }

    /// <summary>The written flows, the matched terms, and the terms that remain as births and deaths.</summary>
    public List<Movement> Movements { get; }

    /// <summary>The accounts with something left that nothing matched.</summary>
    public IEnumerable<Account> Unmatched => accounts.Values.Where(account => account.Balance.Count > 0);

    /// <summary>
    /// Whether an account is positive. What is in proportion to a state itself is where that state pays from.
    /// </summary>
    public bool IsGain(Account account) => !IsOwn(account) && ValueOf(account.Balance.Values) > 0;

    public bool IsOwn(Account account) =>
        account.Product.Powers.Count == 1 && account.Product.Powers.GetValueOrDefault(states[account.State]) == 1;

    /// <summary>
    /// 1 for a state that is fed in proportion to another, -1 for one with a steady inflow, and else 0.
    /// </summary>
    private static int Feeding(IEnumerable<Account> gains) =>
        (gains.Any(gain => gain.Product.Powers.Count == 1 && gain.Product.Key.Op == Op.Variable) ? 1 : 0)
        - (gains.Any(gain => gain.Product.Powers.Count == 0) ? 1 : 0);

    private double ValueOf(IEnumerable<Monomial> parts) =>
        parts.Sum(
            part => part.Powers.Aggregate(
                part.Coefficient, (product, factor) => product * ValueOf(factor.Key, factor.Value)));

    /// <summary>A factor that is zero for now, as a switch may be, counts as positive.</summary>
    private double ValueOf(Expr factor, double power) =>
        Arithmetic.Compute(Op.Power, values[factor], power, power) is var value && double.IsNormal(value) ? value : 1;

    private void Enter(Movement term)
    {
        var state = Math.Max(term.From, term.To);
        var own = accountsOf[term] = [];
        foreach (var monomial in Expansion.Of(term.Rate, states[state]))
        {
            var product = monomial.Where(Expansion.Moves) with { Coefficient = 1 };
            var key = (product.Key, state);
            accounts.TryAdd(key, new Account(state, product));
            accounts[key].Add(
                monomial.Where(factor => !Expansion.Moves(factor)).Scaled(term.To == state ? 1 : -1), term);
            own.Add(accounts[key]);
        }
    }

    private void Match(List<Account> payers, List<Account> gainers)
    {
        foreach (var payer in (long)payers.Count * gainers.Count <= MaxPairs ? payers : [])
        {
            // The shares p*sigma and (1 - p)*sigma match sigma only together, and shedding beside them not at all.
            var related = gainers.FindAll(
                gainer => gainer.Balance.Values.Any(part => payer.Balance.Values.Any(part.IsMultipleOf)));
            var byLoss = payer.Balance.Values.Where(part => part.Coefficient < 0)
                .Select(loss => related.FindAll(gainer => gainer.Balance.Values.All(part => part.IsMultipleOf(loss))));
            List<List<Account>> attempts =
                [related, .. related.Select(gainer => new List<Account> { gainer }), .. byLoss];
            foreach (var attempt in attempts.Select(attempt => attempt.FindAll(gainer => !gainer.IsMatched))
                .Where(payer.TryPay))
            {
                attempt.ForEach(gainer => Transfer(payer.State, gainer));
            }
        }
    }

    private void Transfer(int from, Account gainer)
    {
        var terms = gainer.Entries.Select(entry => entry.Term).Distinct<Movement>(
            ReferenceEqualityComparer.Instance).ToList();
        Movements.AddRange(terms.TrueForAll(term => accountsOf[term].Count == 1 && term.To == gainer.State)
            ? terms.Select(term => term with { From = from })
            : [new Movement(from, gainer.State, gainer.RateOf(gainer.Balance.Values, 1),
                terms[0].Place) { IsTerm = true }]);
        gainer.Close();
    }

    /// <summary>
    /// Keeps a term as it was written if nothing matched or offset any of it, and otherwise what is left of it.
    /// </summary>
    private void AddUnmatched(List<Movement> terms)
    {
        bool IsAsWritten(Account account) => !account.IsMatched && account.Entries
            .GroupBy(entry => entry.Term.To == account.State, entry => entry.Part).ToList() is var sides
            && (sides.Count == 1 || IsOwn(account)) && sides.TrueForAll(side => ValueOf(side) > 0 == side.Key);

        var plain = accounts.Values.Where(IsAsWritten).ToHashSet();
        var whole = terms.Where(
            term => plain.IsSupersetOf(accountsOf[term])).ToHashSet<Movement>(ReferenceEqualityComparer.Instance);
        Movements.AddRange(terms.Where(whole.Contains));
        foreach (var account in Unmatched)
        {
            List<Monomial> left = plain.Contains(account)
                ? [.. account.Entries.Where(entry => !whole.Contains(entry.Term)).Select(entry => entry.Part)]
                : [.. account.Balance.Values];
            if (left.Count > 0)
            {
                var place = account.Entries[0].Term.Place;
                Movements.Add(ValueOf(left) > 0
                    ? new Movement(Movement.Nowhere, account.State, account.RateOf(left, 1), place) { IsTerm = true }
                    : new Movement(account.State, Movement.Nowhere, account.RateOf(left, -1), place) { IsTerm = true });
            }
        }
    }
}
