using Sweep.Numerics.Sampling;

namespace Sweep.Numerics.MonteCarlo;

/// <summary>The ways in which a chain can move.</summary>
internal enum MoveKind
{
    /// <summary>
    /// A fresh point from the mixture. Where that fits, it crosses the posterior and its modes in one step.
    /// </summary>
    Fresh,

    /// <summary>A partly fresh point, which still works where the mixture fits badly or has many dimensions.</summary>
    Partial,

    /// <summary>
    /// The difference of two points of the last sample is added (ter Braak and Vrugt, 2008). It needs no mixture.
    /// </summary>
    Walk,
}

/// <summary>Chooses each move and its length, by how far each kind has lately carried the chains.</summary>
internal sealed class MoveTuner(int size)
{
    /// <summary>About the best rate of acceptance for a local move in several dimensions.</summary>
    private const double TargetAcceptance = 0.3;

    /// <summary>
    /// A whole difference carries a point from one mode to another, and a short move suits a narrow neck.
    /// </summary>
    private const double LeapChance = 0.1, ShortChance = 0.15;

    /// <summary>No kind is ever given up, since each reaches places that the others do not.</summary>
    private const double MinFreshShare = 0.1, MinPartialShare = 0.25, MinWalkShare = 0.08;

    private readonly Tally fresh = new(MinFreshShare, length: 1);
    private readonly Tally partial = new(MinPartialShare, length: 0.5);
    private readonly Tally walk = new(MinWalkShare, length: 2.38 / Math.Sqrt(2 * size));

    /// <summary>A kind of move, and its length as a share of the distance between two independent points.</summary>
    public (MoveKind Kind, double Length) Choose(RandomStream random, bool hasMixture)
    {
        var pick = hasMixture ? random.Uniform() : 1;
        if (pick < fresh.Share)
        {
            return (MoveKind.Fresh, 1);
        }

        var spread = 0.5 + random.Uniform();
        var variety = random.Uniform();
        var factor = variety < ShortChance ? spread * variety / ShortChance : spread;
        return pick < fresh.Share + partial.Share
            ? (MoveKind.Partial, Math.Min(1, factor * partial.Length))
            : (MoveKind.Walk, variety > 1 - LeapChance ? 1 : factor * walk.Length);
    }

    public void Record(MoveKind kind, double length, bool isAccepted)
    {
        var tally = kind switch { MoveKind.Fresh => fresh, MoveKind.Partial => partial, _ => walk };
        tally.Tried++;
        if (isAccepted)
        {
            tally.Accepted++;
            tally.Travel += length * length;
        }
    }

    public void Tune()
    {
        Tally[] tallies = [fresh, partial, walk];
        double Merit(Tally tally) => tally.Tried == 0 ? 0 : tally.Travel * tally.Travel / tally.Tried / tally.Tried;
        var total = tallies.Sum(Merit);
        foreach (var tally in tallies.Where(_ => total > 0))
        {
            tally.Share =
                tally.MinShare + ((1 - MinFreshShare - MinPartialShare - MinWalkShare) * Merit(tally) / total);
        }

        foreach (var tally in tallies.Where(tally => tally.Tried > 0))
        {
            var acceptance = (double)tally.Accepted / tally.Tried;
            tally.Length = Math.Min(1, tally.Length * (TargetAcceptance + acceptance) / (2 * TargetAcceptance));
            tally.Tried = 0;
            tally.Accepted = 0;
            tally.Travel = 0;
        }
    }

    private sealed class Tally(double minShare, double length)
    {
        public double MinShare => minShare;

        public double Share { get; set; } = 1.0 / 3;

        public double Length { get; set; } = length;

        public int Tried { get; set; }

        public int Accepted { get; set; }

        /// <summary>The squared lengths of the accepted moves.</summary>
        public double Travel { get; set; }
    }
}
