using Sweep.Analysis.Scenarios;
using Sweep.Numerics.Functions;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Seasons;

/// <summary>The long-run growth of rare infection in a period, with new infections multiplied by a weight.</summary>
/// <param name="Weight">The weight.</param>
/// <param name="Value">The logarithm of the monodromy matrix's spectral radius; −∞ if events cure everybody.</param>
/// <param name="Error">The width of the bounds on it.</param>
/// <param name="Gain">How much new infections add to it, roughly. It is zero only if there are none.</param>
internal readonly record struct Growth(double Weight, double Value, double Error, double Gain)
{
    public bool HasKnownSign => 2 * Error <= Math.Abs(Value);
}

/// <summary>
/// Finds the <see cref="Growth"/> of one scenario. Most infections forget within a period how their cases began, and
/// then the power method needs only one pass. Otherwise each column of the monodromy matrix takes a pass.
/// </summary>
internal sealed class FloquetExponent(GrowthProgram program, double[] cycle, Guess guess)
{
    // The power method is given up if a pass does not narrow its bounds this many times.
    private const double MinNarrowing = 10;

    // Its bounds need every share above zero.
    private const double MinShare = 1e-30;

    private readonly double[] shares = [.. Enumerable.Repeat(1.0 / program.Order, program.Order)];
    private bool needsMatrix;

    public Growth Growth { get; private set; }

    public Failure Failure { get; private set; }

    /// <param name="accuracy">One of the program's ways to integrate.</param>
    /// <param name="weight">The factor of new infections.</param>
    /// <param name="isKnown">Whether the bounds on a growth are near enough to each other.</param>
    public IEnumerable<Pass[]> Find(PassProgram accuracy, double weight, Func<Growth, bool> isKnown)
    {
        var lastError = double.PositiveInfinity;
        for (var count = 1; !needsMatrix; count++)
        {
            Pass[] passes = [new(accuracy, program.Inputs(cycle, weight, guess, shares))];
            yield return passes;
            Failure = passes[0].Failure;
            if (Failure != Failure.None)
            {
                yield break;
            }

            Growth = FromVector(weight, passes[0]);
            if (isKnown(Growth))
            {
                yield break;
            }

            needsMatrix = count > program.Order || !(MinNarrowing * Growth.Error < lastError);
            lastError = Growth.Error;
        }

        var onePeriod = guess with { WarmUp = 0 };
        Pass[] columns =
            [.. shares.Select((_, j) => new Pass(accuracy, program.Inputs(cycle, weight, onePeriod, Unit(j))))];
        yield return columns;
        Failure = Pass.FirstFailure(columns);
        if (Failure == Failure.None)
        {
            Growth = FromMatrix(weight, columns);
        }
    }

    private double[] Unit(int index)
    {
        var unit = new double[program.Order];
        unit[index] = 1;
        return unit;
    }

    // For a non-negative matrix M and a positive x, the radius lies between the least and the greatest (M x)ᵢ / xᵢ.
    private Growth FromVector(double weight, Pass pass)
    {
        var before = program.SharesBefore(pass);
        var after = program.SharesAfter(pass);
        var least = double.PositiveInfinity;
        var greatest = 0.0;
        for (var i = 0; i < after.Length; i++)
        {
            // A share that rises counts however small it is, since it may be of the strain that wins in the end.
            var rises = after[i] > Math.Max(before[i], 0);
            var ratio = rises
                ? after[i] / Math.Max(before[i], 0)
                : Math.Max(after[i], MinShare) / Math.Max(before[i], MinShare);
            least = Math.Min(least, ratio);
            greatest = Math.Max(greatest, ratio);
        }

        if (!after.ContainsAnyExcept(0))
        {
            return new Growth(weight, double.NegativeInfinity, 0, 0);
        }

        for (var i = 0; i < after.Length; i++)
        {
            shares[i] = Math.Max(program.NextShares(pass)[i], MinShare);
        }

        return new Growth(
            weight, GrowthProgram.GrowthOf(pass), Elementary.Log(greatest / least), GrowthProgram.GainOf(pass));
    }

    private Growth FromMatrix(double weight, Pass[] columns)
    {
        var n = columns.Length;
        var greatest = columns.Max(GrowthProgram.GrowthOf);
        var transposed = new double[n * n];
        for (var j = 0; j < n; j++)
        {
            var size = Elementary.Exp(GrowthProgram.GrowthOf(columns[j]) - greatest);
            for (var i = 0; i < n; i++)
            {
                transposed[(j * n) + i] = size * Math.Max(program.SharesAfter(columns[j])[i], 0);
            }
        }

        var radius = new SpectralRadius(n).Of(transposed);
        return new Growth(weight, greatest + Elementary.Log(radius), 0, columns.Max(GrowthProgram.GainOf));
    }
}
