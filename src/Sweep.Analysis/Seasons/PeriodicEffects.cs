using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Models;

namespace Sweep.Analysis.Seasons;

/// <summary>
/// The elasticity and the threshold of the periodic R0 in one input. Both come from R0 at other values of it, so they
/// take in all that it moves: the cycle, the times of events and the period itself.
/// </summary>
internal sealed class PeriodicEffects(PeriodicSolver solver, int input, ModelInput range)
{
    // The input moves by up to four steps each way. The first step is this share of it, and each retry takes less.
    private const double FirstStep = 1.0 / 128;
    private const double Shrink = 1.0 / 8;
    private const int Tries = 3;

    // Two estimates of a derivative that differ by more than this have a corner or a sharp bend between them.
    private const double Agreement = 2e-6;

    // An elasticity below this is the noise of R0, divided by the step.
    private const double Noise = 2e-9;

    // An R0 this near to 1 is 1, since closing in further would only follow its noise.
    private const double NearOne = 1e-10;

    // A threshold is sought up to this multiple of the present value. Rates beyond it are too stiff to be worth a look.
    private const double Reach = 1e6;

    // The weights of f(k) − f(0), for k = 1 to 4, in a derivative: from one side, to orders 4 and 3, and from both.
    private static readonly double[] OneSided = [4, -3, 4.0 / 3, -0.25];
    private static readonly double[] OneSidedRough = [3, -1.5, 1.0 / 3, 0];
    private static readonly double[] Central = [0.8, -0.2, 4.0 / 105, -1.0 / 280];

    /// <summary>It is missing where R0 is zero, has a corner, or is undefined on both sides.</summary>
    /// <param name="scenario">The values of the varied inputs.</param>
    /// <param name="r0">R0 there, which has been found by the time that this search begins.</param>
    /// <param name="answer">Receives the elasticity.</param>
    public IEnumerable<Pass[]> Elasticity(double[] scenario, Answer r0, Answer answer)
    {
        answer.Failure = r0.Failure;
        if (!(r0.Value > 0))
        {
            yield break;
        }

        if (scenario[input] == 0 || !solver.Program.DependsOn(input))
        {
            answer.Value = 0;
            yield break;
        }

        var step = FirstStep;
        for (var count = 0; count < Tries && double.IsNaN(answer.Value); count++, step *= Shrink)
        {
            Answer[] up = [.. Central.Select(_ => new Answer())];
            Answer[] down = [.. Central.Select(_ => new Answer())];
            IEnumerable<IEnumerable<Pass[]>> Side(Answer[] answers, double stride) =>
                answers.Select((moved, k) => R0At(scenario, scenario[input] * (1 + ((k + 1) * stride)), moved));

            foreach (var passes in PassRunner.Together([.. Side(up, step), .. Side(down, -step)]))
            {
                yield return passes;
            }

            double[] Rises(Answer[] answers, double stride) =>
                Array.ConvertAll(answers, moved => (moved.Value - r0.Value) / r0.Value / stride);
            var elasticity = Derivative(Rises(up, step), Rises(down, -step));
            answer.Value = Math.Abs(elasticity) < Noise ? 0 : elasticity;
        }
    }

    /// <summary>The value nearest the present one at which R0 = 1; missing if none is found.</summary>
    /// <param name="scenario">The values of the varied inputs.</param>
    /// <param name="r0">R0 there, which has been found by the time that this search begins.</param>
    /// <param name="answer">Receives the threshold.</param>
    public IEnumerable<Pass[]> Threshold(double[] scenario, Answer r0, Answer answer)
    {
        var present = scenario[input];
        var reach = Reach * (present == 0 ? 1 : Math.Abs(present));
        var search = new ThresholdSearch(solver.Program.Active?.Order ?? 0);
        var known = new Dictionary<double, double>();
        var wanted = new List<double>();
        double Known(double value)
        {
            if (!known.TryGetValue(value, out var found))
            {
                wanted.Add(value);
                return double.NaN;
            }

            return found;
        }

        // The search asks for R0 by plain calls and cannot wait for a pass. It takes next to no time, so it is run
        // afresh with one more value known each time, until it asks for nothing new.
        while (true)
        {
            wanted.Clear();
            answer.Value = search.Nearest(
                Known, present, Rounded(r0.Value), Math.Max(range.Minimum, -reach), Math.Min(range.Maximum, reach));
            if (wanted.Count == 0 || !solver.Program.DependsOn(input))
            {
                answer.Failure = double.IsNaN(answer.Value) ? r0.Failure : Failure.None;
                yield break;
            }

            var moved = new Answer();
            foreach (var passes in R0At(scenario, wanted[0], moved))
            {
                yield return passes;
            }

            known[wanted[0]] = Rounded(moved.Value);
        }
    }

    private static double Rounded(double r0) => Math.Abs(r0 - 1) <= NearOne ? 1 : r0;

    private static double Derivative(double[] up, double[] down)
    {
        static double Sum(double[] weights, double[] rises) =>
            weights.Zip(rises, (weight, rise) => weight * rise).Sum();
        static bool Agree(double a, double b) => Math.Abs(a - b) <= Agreement * (1 + Math.Abs(a));

        var forward = Sum(OneSided, up);
        var backward = Sum(OneSided, down);
        if (double.IsFinite(forward + backward))
        {
            return Agree(forward, backward) ? Sum(Central, up) + Sum(Central, down) : double.NaN;
        }

        var side = double.IsFinite(forward) ? up : down;
        return Agree(Sum(OneSided, side), Sum(OneSidedRough, side)) ? Sum(OneSided, side) : double.NaN;
    }

    private IEnumerable<Pass[]> R0At(double[] scenario, double value, Answer answer)
    {
        double[] moved = [.. scenario];
        moved[input] = value;
        return range.Allows(value) ? solver.R0(moved, answer) : [];
    }
}
