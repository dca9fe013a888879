using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>Warns of a term that leaves one state and nearly, but not quite, enters another.</summary>
internal sealed class NearMisses(
    IReadOnlyList<Expr> states, StateSet infected, TermMatching matching, Func<Expr, string> textOf)
{
    /// <summary>Each unmatched gain is compared with each unmatched loss, so only this many are.</summary>
    private const int MaxGains = 200;

    private readonly List<Movement> transfers = matching.Movements.FindAll(movement => movement.IsTransfer);

    public IEnumerable<Diagnostic> Find()
    {
        var open = matching.Unmatched.Where(
            account => account.Entries.Exists(entry => entry.Term.IsTerm)).ToLookup(matching.IsGain);

        // A rate at which several states lose their own members is one of death, and goes nowhere.
        var deaths = open[false].Where(matching.IsOwn).SelectMany(account => account.Balance)
            .Where(part => part.Value.Coefficient < 0).Select(part => part.Key)
            .CountBy(rate => rate).Where(
                rate => rate.Value > 1 && !rate.Key.IsConstant).Select(rate => rate.Key).ToHashSet();
        var losses = open[false]
            .Select(
                account => new Loss(
                    account,
                    [.. account.Balance.Where(part => !(matching.IsOwn(account) && deaths.Contains(part.Key)))
                        .Select(part => part.Value)]))
            .Where(loss => loss.Parts.Exists(part => part.Coefficient < 0)).ToList();
        var gains = open[true].Concat(
            open[false].Where(
                account => matching.IsOwn(account) && account.Balance.Values.Any(part => part.Coefficient > 0)));
        var reported = new HashSet<int>();
        foreach (var gain in gains.Take(MaxGains))
        {
            var parts = gain.Balance.Values.Where(part => matching.IsGain(gain) || part.Coefficient > 0).ToList();
            var place = gain.Entries[0].Term.Place;
            if (losses.Select(loss => Near(loss, gain, parts)).FirstOrDefault(loss => loss is not null) is { } near
                && reported.Add(place.Line))
            {
                var line = near.Account.Entries[0].Term.Place.Line;
                yield return place.Diagnose(
                    FormattableString.Invariant(
                        $"{states[gain.State].Name} gains {textOf(gain.RateOf(parts, 1))}, but {states[near.Account.State].Name} loses ")
                    + FormattableString.Invariant($"{textOf(near.Account.RateOf(near.Parts, -1))} on line {line}"),
                    "if this is one flow, make the two terms the same");
            }
        }
    }

    /// <summary>The part of a loss that a gain was probably meant to equal, if any.</summary>
    private Loss? Near(Loss loss, Account to, List<Monomial> gained)
    {
        var from = loss.Account;
        if (from.State == to.State)
        {
            return null;
        }

        if (from.Product.Key.Equals(to.Product.Key))
        {
            return (matching.IsOwn(from) ? HasOtherRate(from, to) : HasOtherContactRate(loss, to)) ? loss : null;
        }

        // The same rate, with one state too many, too few or another.
        var same = loss.Parts.FindAll(
            part => gained.Exists(other => other.Key.Equals(part.Key) && other.Coefficient == -part.Coefficient));
        var extra = from.Product.Powers.Except(to.Product.Powers).Count();
        var lacking = to.Product.Powers.Except(from.Product.Powers).Count();
        var isGrowth = to.Product.Powers.Keys.Any(
            factor => factor.Op != Op.Variable && !from.Product.Powers.ContainsKey(factor)
            && (matching.Expansion.IsRemainder(factor, states[to.State])
                || (to.Product.Powers[factor] > 0 && matching.Expansion.Counts(factor, states[to.State]))));
        return same.Count == gained.Count && same.Exists(part => part.Powers.Count > 0) && extra <= 1 && lacking <= 1
            && !isGrowth
            ? loss with { Parts = same }
            : null;
    }

    /// <summary>
    /// Whether a state gains from contact at another rate than the loser's, and is no predator or immune response.
    /// </summary>
    private bool HasOtherContactRate(Loss loss, Account to)
    {
        var hasYield = to.Balance.Values.All(part => loss.Parts.TrueForAll(part.IsMultipleOf));
        var isConsumer = to.Product.Powers.ContainsKey(states[to.State])
            && (infected.IsEmpty ? hasYield : !infected.Has(to.State));
        var isResponse = infected.Has(loss.Account.State) && !infected.Has(to.State);
        var isContact = to.Product.Powers.Count(factor => factor.Value > 0) > 1;
        return isContact && !isConsumer && !isResponse;
    }

    /// <summary>
    /// Whether a state gains in proportion to another, by neither shedding, births nor a share of a loss.
    /// </summary>
    private bool HasOtherRate(Account from, Account to)
    {
        bool IsShare(Account gain) => gain.Balance.Values.All(part => from.Entries.Exists(
            loss => loss.Part.Powers.Count > 0 && part.IsMultipleOf(loss.Part)));

        // Places that are counted in shares of their own sizes exchange people at rates that differ by a divisor.
        bool IsRescaled(Monomial gain) => from.Balance.Values.Any(loss => loss.IsMultipleOf(gain)
            && loss.Powers.Any(factor => factor.Value < 0 && !gain.Powers.ContainsKey(factor.Key)));

        if (to.Balance.Values.All(IsRescaled))
        {
            return false;
        }

        if (IsShare(to))
        {
            return matching.Unmatched.Count(
                other => matching.IsGain(other) && other.Product.Key.Equals(to.Product.Key) && IsShare(other)) > 1;
        }

        var isInPopulation = transfers.Exists(transfer => transfer.From == to.State || transfer.To == to.State);
        return isInPopulation ? !GrowsInto(to.State, from.State) : !ActsOnOthers(to.State, from.State);
    }

    /// <summary>
    /// Whether a state bears on another's equation, other than by being counted in a total with its source.
    /// </summary>
    private bool ActsOnOthers(int state, int source)
    {
        var rates = matching.Movements.Where(m => m.IsTransfer || Math.Max(m.From, m.To) != state).Select(m => m.Rate);
        return ExprGraph.InOrder(
            rates,
            node => matching.Expansion.Counts(node, states[source]) && matching.Expansion.Counts(node, states[state]))
            .Contains(states[state]);
    }

    /// <summary>
    /// Whether one state leads to another without any contact, as eggs lead to the adults that lay them.
    /// </summary>
    private bool GrowsInto(int young, int adult)
    {
        var reached = new HashSet<int> { young };
        var stages = transfers.Where(t => Monomial.One.Times(t.Rate).Powers.Keys.All(
            factor => factor.Equals(states[t.From])
                || !ExprGraph.Variables(factor).Overlaps(states))).ToLookup(t => t.From, t => t.To);
        for (var pending = new Stack<int>(reached); pending.TryPop(out var state);)
        {
            stages[state].Where(reached.Add).ToList().ForEach(pending.Push);
        }

        return reached.Contains(adult);
    }

    private sealed record Loss(Account Account, List<Monomial> Parts);
}
