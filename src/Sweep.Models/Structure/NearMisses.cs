using Sweep.Symbolic;

namespace Sweep.Models.Structure;

/// <summary>Warns of a term that leaves one state and nearly, but not quite, enters another.</summary>
/// <param name="infection">The states and their matched terms.</param>
/// <param name="textOf">The text of a formula, with the model's names for its parts.</param>
internal sealed class NearMisses(Infection infection, Func<Expr, string> textOf)
{
    /// <summary>Each unmatched gain is compared with each unmatched loss, so only this many are.</summary>
    private const int MaxGains = 200;

    private TermMatching Matching => infection.Matching;

    private IReadOnlyList<Expr> States => infection.Symbols;

    private List<Movement> Transfers => field ??= Matching.Movements.FindAll(movement => movement.IsTransfer);

    public IEnumerable<Diagnostic> Find()
    {
        var open = Matching.Unmatched.Where(account => account.Terms.Any(term => term.IsTerm)).ToList();
        var losses = LossesIn(open);
        var reportedLines = new HashSet<int>();
        foreach (var gain in open.Select(GainIn).Where(gain => gain.Parts.Count > 0).Take(MaxGains))
        {
            var loss = losses.Select(loss => Near(loss, gain)).FirstOrDefault(near => near is not null);
            if (loss is not null && reportedLines.Add(gain.Account.Place.Line))
            {
                yield return gain.Account.Place.Diagnose(
                    $"{Describe(gain, "gains", 1)}, but {Describe(loss, "loses", -1)} {loss.Account.Place.OnLine}",
                    "if this is one flow, make the two terms the same");
            }
        }
    }

    private string Describe(Leftover left, string verb, double sign) =>
        $"{States[left.Account.State].Name} {verb} {textOf(left.Account.RateOf(left.Parts, sign))}";

    private Leftover GainIn(Account account) => new(
        account,
        [.. account.Parts.Where(part => Matching.IsGain(account) || (account.IsOwn && part.Coefficient > 0))]);

    /// <summary>The losses, but for death: a rate at which several states lose their own members.</summary>
    private List<Leftover> LossesIn(List<Account> accounts)
    {
        var rates = accounts.Where(account => account.IsOwn).SelectMany(account => account.Parts)
            .Where(part => part is { Coefficient: < 0, Powers.Count: > 0 }).ToLookup(part => part.Key);
        Leftover LossIn(Account account) =>
            new(account, [.. account.Parts.Where(part => !account.IsOwn || rates[part.Key].Count() < 2)]);

        var losses = accounts.Where(account => !Matching.IsGain(account)).Select(LossIn);
        return [.. losses.Where(loss => loss.Parts.Exists(part => part.Coefficient < 0))];
    }

    /// <summary>The part of a loss that a gain was probably meant to equal, if any.</summary>
    private Leftover? Near(Leftover loss, Leftover gain)
    {
        var from = loss.Account;
        var to = gain.Account;
        if (from.State == to.State)
        {
            return null;
        }

        if (from.Product.Key.Equals(to.Product.Key))
        {
            return (from.IsOwn ? HasOtherRate(from, to) : HasOtherContactRate(loss, to)) ? loss : null;
        }

        var same = loss.Parts.FindAll(part => gain.Parts.Exists(part.Cancels));
        var hasSameRate = same.Count == gain.Parts.Count && same.Exists(part => part.Powers.Count > 0);
        return hasSameRate && DiffersByOneState(from, to) ? loss with { Parts = same } : null;
    }

    /// <summary>Whether a gain has one state more or fewer than a loss, or another, and is no births.</summary>
    private bool DiffersByOneState(Account from, Account to)
    {
        var gainer = States[to.State];
        bool IsOfBirths(Expr factor) => factor.Op != Op.Variable && to.Product.Powers[factor] > 0
            && (Matching.Expansion.IsRemainder(factor, gainer) || Matching.Expansion.Counts(factor, gainer));

        var added = to.Product.Powers.Except(from.Product.Powers).Select(factor => factor.Key).ToList();
        var dropped = from.Product.Powers.Except(to.Product.Powers).Count();
        return added.Count <= 1 && dropped <= 1 && !added.Exists(IsOfBirths);
    }

    /// <summary>Whether a state gains by contact at another rate, and is no predator or immune response.</summary>
    private bool HasOtherContactRate(Leftover loss, Account to)
    {
        var infected = infection.Infected;
        var isContact = to.Product.Powers.Count(factor => factor.Value > 0) > 1;
        var hasYield = to.Parts.All(part => loss.Parts.TrueForAll(part.IsMultipleOf));
        var feedsItself = to.Product.Powers.ContainsKey(States[to.State]);
        var isPredator = feedsItself && (infected.IsEmpty ? hasYield : !infected.Has(to.State));
        var isResponse = infected.Has(loss.Account.State) && !infected.Has(to.State);
        return isContact && !isPredator && !isResponse;
    }

    /// <summary>Whether a state gains in proportion to another, by neither shedding, births nor a share.</summary>
    private bool HasOtherRate(Account from, Account to)
    {
        bool IsShare(Account gain) => gain.Parts.All(part => from.Entries.Exists(
            loss => loss.Part.Powers.Count > 0 && part.IsMultipleOf(loss.Part)));

        // Places that are counted in shares of their own sizes exchange people at rates that differ by a divisor.
        bool IsRescaled(Monomial gain) => from.Parts.Any(loss => loss.IsMultipleOf(gain)
            && loss.Powers.Any(factor => factor.Value < 0 && !gain.Powers.ContainsKey(factor.Key)));

        // Where a state keeps a part of its own births, another gains the rest.
        var sharesBirths = to.Parts.Any(part => from.Parts.Any(birth => birth.Coefficient > 0 && birth.Cancels(part)));
        if (sharesBirths || to.Parts.All(IsRescaled))
        {
            return false;
        }

        // One share may be all that is counted, but several were meant to add up.
        if (IsShare(to))
        {
            var alike = Matching.Unmatched.Where(other => other.Product.Key.Equals(to.Product.Key));
            return alike.Count(other => Matching.IsGain(other) && IsShare(other)) > 1;
        }

        var isInPopulation = Transfers.Exists(transfer => transfer.From == to.State || transfer.To == to.State);
        return isInPopulation ? !GrowsInto(to.State, from.State) : !ActsOnOthers(to.State, from.State);
    }

    /// <summary>Whether a state bears on another's equation, other than in a total with its source.</summary>
    private bool ActsOnOthers(int state, int source)
    {
        bool IsTotal(Expr node) =>
            Matching.Expansion.Counts(node, States[source]) && Matching.Expansion.Counts(node, States[state]);

        var others = Matching.Movements.Where(movement => movement.From != state && movement.To != state);
        return ExprGraph.InOrder(others.Select(movement => movement.Rate), IsTotal).Contains(States[state]);
    }

    /// <summary>Whether one state leads to another without contact, as eggs lead to the adults that lay them.</summary>
    private bool GrowsInto(int young, int adult)
    {
        var stages = Transfers.Where(transfer => !infection.IsContact(transfer)).ToLookup(transfer => transfer.From);
        var reached = new HashSet<int> { young };
        for (var pending = new Stack<int>(reached); pending.TryPop(out var state);)
        {
            foreach (var stage in stages[state].Where(stage => reached.Add(stage.To)))
            {
                pending.Push(stage.To);
            }
        }

        return reached.Contains(adult);
    }

    /// <summary>Some unmatched monomials of an account's coefficient.</summary>
    private sealed record Leftover(Account Account, List<Monomial> Parts);
}
