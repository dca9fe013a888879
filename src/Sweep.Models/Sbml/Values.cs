using System.Xml.Linq;
using Sweep.Symbolic;

namespace Sweep.Models.Sbml;

/// <summary>
/// The formulas of an SBML file's quantities: during a run, at its start, and as numbers at its start.
/// </summary>
internal sealed class Values
{
    private readonly SbmlFile file;
    private readonly Quantities quantities;
    private readonly MathReader math;
    private readonly Meanings now;
    private readonly Meanings atStart;
    private readonly Meanings asNumbers;
    private readonly Dictionary<(Quantity, Meanings), Expr> known = [];

    public Values(SbmlFile file, Quantities quantities)
    {
        this.file = file;
        this.quantities = quantities;
        math = new MathReader(file);
        now = MeaningsOf(() => now!, Expr.Time);
        atStart = MeaningsOf(() => atStart!, Expr.Zero);
        asNumbers = MeaningsOf(() => asNumbers!, Expr.Zero);
    }

    /// <summary>The quantities that some formula has named so far.</summary>
    public HashSet<Quantity> Used { get; } = [];

    public Expr Now(XElement formula) => math.Read(formula, now);

    public Expr Now(Quantity quantity) => ValueOf(quantity, now);

    /// <summary>A formula's value at the start, with every parameter as the file gives it.</summary>
    public double NumberAtStart(XElement formula) => math.Read(formula, asNumbers).Value;

    public double NumberAtStart(Quantity quantity) => ValueOf(quantity, asNumbers).Value;

    /// <summary>The formula that gives a quantity at every moment.</summary>
    public Expr RuleOf(Quantity quantity) => RuleOf(quantity, now);

    /// <summary>
    /// The initial value of what holds a quantity, as a formula of parameters and other initial values.
    /// </summary>
    public Expr InitialOf(Quantity quantity) => InitialOf(quantity, atStart);

    /// <summary>What a reaction adds to each species in unit time, with the sign apart where it is known.</summary>
    public IEnumerable<(Quantity Species, int Sign, Expr Rate)> ChangesBy(Quantity reaction) =>
        ChangesBy(reaction, now);

    private static Expr? Without(Expr product, Expr factor, int depth = 0)
    {
        const int MaxDepth = 20;
        if (product.Equals(factor))
        {
            return Expr.One;
        }

        if (depth > MaxDepth || product.Op is not (Op.Multiply or Op.Divide or Op.Negate))
        {
            return null;
        }

        if (Without(product[0], factor, depth + 1) is { } first)
        {
            return Expr.Apply(product.Op, [first, .. product.Operands[1..]]);
        }

        var second = product.Op == Op.Multiply ? Without(product[1], factor, depth + 1) : null;
        return second is null ? null : product[0] * second;
    }

    private Meanings MeaningsOf(Func<Meanings> self, Expr time) =>
        new(
            (id, at) => ValueOf(quantities.Get(id, at), self()),
            (id, at) => RateOf(quantities.Get(id, at), at, self()),
            time);

    private Expr ValueOf(Quantity quantity, Meanings when)
    {
        Used.Add(quantity);
        if (ReferenceEquals(when, now))
        {
            return Quantities.IsAlias(quantity) ? ValueOf(quantity, atStart) : quantity.Symbol;
        }

        if (!known.TryGetValue((quantity, when), out var value))
        {
            known[(quantity, when)] = value = StartOf(quantity, when);
        }

        return value;
    }

    private Expr StartOf(Quantity quantity, Meanings when)
    {
        var isSymbolic = ReferenceEquals(when, atStart);
        if (quantity.Rule is not null)
        {
            var start = RuleOf(quantity, when);
            return isSymbolic && start.Equals(RuleOf(quantity, now)) ? quantity.Symbol : start;
        }

        // The language names the starting values of states and of parameters, but not those of other formulas.
        var held = quantity switch
        {
            _ when !isSymbolic || Quantities.IsAlias(quantity) => InitialOf(quantity, when),
            { MayChange: false } => Expr.Variable(quantity.Holder),
            { IsState: false } when InitialOf(quantity, when) is { IsConstant: false } formula => formula,
            _ => Expr.Variable(State.InitialNameOf(quantity.Holder)),
        };
        return quantity.AmountName is null ? held : held / ValueOf(quantity.Volume!, when);
    }

    private Expr RuleOf(Quantity quantity, Meanings when) => math.Read(quantity.Rule!, when with
    {
        ValueOf = (id, at) =>
            quantity.Locals.TryGetValue(id, out var local) ? ValueOf(local, when) : when.ValueOf(id, at),
    });

    private Expr InitialOf(Quantity quantity, Meanings when)
    {
        var element = quantity.Element;
        Expr Size() => ValueOf(quantities.NamedBy(element, "compartment"), when);

        var holdsAmount = quantity.Volume is null || quantity.AmountName is not null;
        if (quantity.InitialAssignment is { } formula)
        {
            return quantity.AmountName is null ? math.Read(formula, when) : math.Read(formula, when) * Size();
        }

        if (file.Number(element, "initialAmount") is { } amount)
        {
            return holdsAmount ? amount : amount / Size();
        }

        if (file.Number(element, "initialConcentration") is { } concentration)
        {
            return holdsAmount ? concentration * Size() : concentration;
        }

        // Simulators agree on 1 for a size or a stoichiometry that is left out.
        double? usual = quantity.Kind is "compartment" or "speciesReference" ? 1 : null;
        return file.Number(element, "value") ?? file.Number(element, "size") ?? file.Number(element, "stoichiometry")
            ?? usual ?? throw file.Error(element, $"'{quantity.Id}' has no value", "give it one");
    }

    private IEnumerable<(Quantity Species, int Sign, Expr Rate)> ChangesBy(Quantity reaction, Meanings when)
    {
        var law = RuleOf(reaction, when);
        var counts =
            from reference in Quantities.ReferencesOf(reaction.Element)
            let species = quantities.NamedBy(reference.Element, "species")
            where species.Reacts
            group (reference.Sign, Count: Stoichiometry(reference.Element, when)) by species;
        foreach (var ofSpecies in counts)
        {
            var species = ofSpecies.Key;
            var net = Expr.Sum(ofSpecies.Select(reference => reference.Sign * reference.Count));
            var isLoss = net.Value < 0 || net.Op == Op.Negate;
            var volume = species is { Volume: { } compartment, AmountName: null }
                ? ValueOf(compartment, when)
                : Expr.One;
            var factorId = species.Element.Attribute("conversionFactor") ?? file.Model.Attribute("conversionFactor");
            var factor = factorId is null ? Expr.One : when.ValueOf(factorId.Value.Trim(), species.Element);

            // Most tools multiply a rate by the volume that a concentration then divides it by.
            var rate = (isLoss ? -net : net) * factor * (volume.IsConstant ? law / volume
                : Without(law, volume) ?? law / volume);
            if (!net.IsZero)
            {
                yield return (species, isLoss ? -1 : 1, rate);
            }
        }
    }

    private Expr Stoichiometry(XElement reference, Meanings when)
    {
        var named = file.Level == 3 ? quantities.Find(reference.Attribute("id")?.Value.Trim() ?? "") : null;
        if (SbmlFile.MathOf(SbmlFile.Child(reference, "stoichiometryMath")) is { } formula)
        {
            return math.Read(formula, when);
        }

        // Tools give ids to plain numbers too, and those need no parameter.
        var isPlain = named is null
            || (named is { MayChange: false, InitialAssignment: null } && quantities.MentionsOf(named) == 0);
        return isPlain ? file.Number(reference, "stoichiometry") ?? 1 : ValueOf(named!, when);
    }

    private Expr RateOf(Quantity quantity, XElement namedAt, Meanings when) => quantity switch
    {
        { RateRule: { } rule } => math.Read(rule, when),
        { Rule: not null } or { AmountName: not null } =>
            throw file.Unsupported(namedAt, $"the rate of '{quantity.Id}', which a formula gives"),
        _ => Expr.Sum(
            from reaction in quantities.All
            where reaction is { Kind: "reaction", Rule: not null }
                && Quantities.ReferencesOf(reaction.Element).Any(
                    reference => quantities.NamedBy(reference.Element, "species") == quantity)
            from change in ChangesBy(reaction, when)
            where change.Species == quantity
            select change.Sign * change.Rate),
    };
}
