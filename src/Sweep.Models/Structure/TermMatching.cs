using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>Turns the terms of equations into flows, by finding what one state loses and another gains.</summary>
internal sealed class TermMatching
{
    /// <summary>
    /// Accounts of one product are compared in pairs, so one that very many states have is passed over.
    /// </summary>
    private const int MaxPairs = 1 << 16;

    /// <summary>
    /// Signs are those at the declared values, moved so much that neither p = 0 nor 1 - p = 0 hides one.
    /// </summary>
    private const double Nudge = 1e-3;

    private readonly IReadOnlyList<Expr> states;

    /// <summary>The accounts by their product of states, and then by their state.</summary>
    private readonly OrderedDictionary<Expr, OrderedDictionary<int, Account>> accounts = [];
    private readonly Dictionary<Movement, HashSet<Account>> accountsOf = [];

    /// <summary>The written terms that each flow is from, where it is not one of them.</summary>
    private readonly Dictionary<Movement, List<Movement>> origins = [];
    private readonly Dictionary<Expr, double> values;

    /// <param name="states">The symbols of the states.</param>
    /// <param name="written">The flows, and the terms of equations as flows with one end.</param>
    /// <param name="valueOf">The declared value of a variable that is no state.</param>
    /// <param name="isInfected">Whether a state is known to be infected.</param>
    public TermMatching(
        IReadOnlyList<Expr> states,
        IReadOnlyList<Movement> written,
        Func<Expr, double> valueOf,
        Predicate<int> isInfected)
    {
        this.states = states;
        Movements = [.. written.Where(movement => movement.IsTransfer)];
        var terms = written.Where(movement => !movement.IsTransfer).ToList();
        Expansion = new Expansion(states, terms);
        terms.ForEach(Enter);
        values = ValuesOfFactors(variable => valueOf(variable) is not 0 and var value ? value * (1 - Nudge) : Nudge);

        // Where cells and virus both lose what the infected cells gain, the cells move and the virus is used up.
        var gains = All.Where(IsGain).ToLookup(account => account.State);
        foreach (var alike in accounts.Where(pair => !pair.Key.IsConstant).Select(pair => pair.Value.Values))
        {
            var payers = alike.Where(account => !IsGain(account))
                .OrderBy(account => isInfected(account.State)).ThenBy(account => Feeding(gains[account.State]));
            Match([.. payers], [.. alike.Where(IsGain)]);
        }

        AddUnmatched(terms);
    }

    public Expansion Expansion { get; }

    /// <summary>The written flows, the matched terms, and the terms that remain as births and deaths.</summary>
    public List<Movement> Movements { get; }

    /// <summary>The accounts with something left that nothing matched.</summary>
    public IEnumerable<Account> Unmatched => All.Where(account => account.Parts.Count > 0);

    private IEnumerable<Account> All => accounts.Values.SelectMany(alike => alike.Values);

    /// <summary>Whether an account is positive. A state's own account is one to pay from, whatever its sign.</summary>
    public bool IsGain(Account account) => !account.IsOwn && ValueOf(account.Parts) > 0;

    /// <summary>Whether a birth is in proportion to what its state leaves of a total, as beta*I*(N - I) is.</summary>
    public bool IsIntoRemainder(Movement inflow) => !inflow.IsTransfer && Monomial.One.Times(inflow.Rate).Powers
        .Any(factor => factor.Value > 0 && Expansion.IsRemainder(factor.Key, states[inflow.To]));

    /// <summary>Some flows as the written terms that they are from, where they are all that became of those.</summary>
    public List<Movement> AsWritten(List<Movement> flows)
    {
        IEnumerable<Movement> OriginsOf(Movement flow) => origins.GetValueOrDefault(flow) ?? [flow];

        var usedElsewhere = Movements.Except(flows).SelectMany(OriginsOf).ToHashSet();
        var found = new List<Movement>();
        foreach (var ofState in flows.GroupBy(flow => flow.To))
        {
            var terms = ofState.SelectMany(OriginsOf).Distinct().ToList();
            var areWhole = terms.TrueForAll(term => term.To == ofState.Key && !usedElsewhere.Contains(term));
            found.AddRange(areWhole ? terms : ofState);
        }

        return found;
    }

    /// <summary>
    /// 1 for a state that is fed in proportion to another, -1 for one with steady births, and else 0.
    /// </summary>
    private static int Feeding(IEnumerable<Account> gains) =>
        (gains.Any(gain => gain.Product.Key.Op == Op.Variable) ? 1 : 0)
        - (gains.Any(gain => gain.Product.Key.IsConstant) ? 1 : 0);

    private Dictionary<Expr, double> ValuesOfFactors(Func<Expr, double> valueOf)
    {
        var parts = All.SelectMany(account => account.Entries).Select(entry => entry.Part);
        var factors = parts.SelectMany(part => part.Powers.Keys).Distinct().ToList();
        return factors.Zip(ExprGraph.Evaluate(factors, valueOf)).ToDictionary();
    }

    private double ValueOf(IEnumerable<Monomial> parts) => parts.Sum(part => part.ValueAt(values));

    private void Enter(Movement term)
    {
        var isGain = term.From == Movement.Nowhere;
        var state = isGain ? term.To : term.From;
        accountsOf[term] = [];
        foreach (var monomial in Expansion.Of(term.Rate, states[state]))
        {
            var product = monomial.Where(Expansion.Moves).WithCoefficient(1);
            accounts.TryAdd(product.Key, []);
            accounts[product.Key].TryAdd(state, new Account(state, states[state], product));
            var account = accounts[product.Key][state];
            account.Add(monomial.Where(factor => !Expansion.Moves(factor)).Scaled(isGain ? 1 : -1), term);
            accountsOf[term].Add(account);
        }
    }

    private void Match(List<Account> payers, List<Account> gainers)
    {
        foreach (var payer in (long)payers.Count * gainers.Count <= MaxPairs ? payers : [])
        {
            foreach (var group in GroupsToTry(payer, gainers))
            {
                group.RemoveAll(gainer => gainer.IsMatched);
                if (payer.TryPay(group))
                {
                    group.ForEach(gainer => Transfer(payer.State, gainer));
                }
            }
        }
    }

    /// <summary>The shares p*sigma and (1 - p)*sigma match sigma only together, and shedding matches nothing.</summary>
    private static List<List<Account>> GroupsToTry(Account payer, List<Account> gainers)
    {
        var related = gainers.FindAll(gainer => gainer.Parts.Any(part => payer.Parts.Any(part.IsMultipleOf)));
        var sharesOfEachLoss = payer.Parts.Where(part => part.Coefficient < 0)
            .Select(loss => related.FindAll(gainer => gainer.Parts.All(part => part.IsMultipleOf(loss))));
        return [related, .. related.Select(gainer => new List<Account> { gainer }), .. sharesOfEachLoss];
    }

    private void Transfer(int from, Account gainer)
    {
        if (gainer.Terms.All(term => accountsOf[term].Count == 1 && term.To == gainer.State))
        {
            Movements.AddRange(gainer.Terms.Select(term => term with { From = from }));
        }
        else
        {
            AddPiece(from, gainer.State, gainer, gainer.RateOf(gainer.Parts, 1));
        }

        gainer.Close();
    }

    private void AddPiece(int from, int to, Account account, Expr rate)
    {
        var piece = new Movement(from, to, rate, account.Place) { IsTerm = true };
        origins[piece] = [.. account.Terms];
        Movements.Add(piece);
    }

    /// <summary>Keeps a term as it was written if nothing matched or offset it, and otherwise what is left.</summary>
    private void AddUnmatched(List<Movement> terms)
    {
        var untouched = All.Where(IsUntouched).ToHashSet();
        var whole = terms.Where(term => untouched.IsSupersetOf(accountsOf[term])).ToHashSet();
        Movements.AddRange(terms.Where(whole.Contains));
        foreach (var account in Unmatched)
        {
            var left = untouched.Contains(account)
                ? [.. account.Entries.Where(entry => !whole.Contains(entry.Term)).Select(entry => entry.Part)]
                : account.Parts;
            if (ValueOf(left) > 0)
            {
                AddPiece(Movement.Nowhere, account.State, account, account.RateOf(left, 1));
            }
            else if (left.Count > 0)
            {
                AddPiece(account.State, Movement.Nowhere, account, account.RateOf(left, -1));
            }
        }
    }

    /// <summary>Whether its terms have the signs that they are written with. Only its own may have both.</summary>
    private bool IsUntouched(Account account)
    {
        var sides = account.Entries.ToLookup(entry => entry.Term.To == account.State, entry => entry.Part);
        return !account.IsMatched && (sides.Count == 1 || account.IsOwn)
            && sides.All(side => side.Key == (ValueOf(side) > 0));
    }
}
