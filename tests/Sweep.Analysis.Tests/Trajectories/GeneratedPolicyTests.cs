using CsCheck;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Trajectories;

/// <summary>
/// Epidemics under random policies, against Euler's method with a tiny step. That knows nothing of switches, and its
/// chatter across one tends to Filippov's solution.
/// </summary>
public class GeneratedPolicyTests
{
    private const double Until = 60;
    private const int EulerSteps = 1_000_000;

    // Each is a condition, or a number from 0 to 1, of time and the shares S and I. It is shaped by u from 0 to 1.
    private static readonly (string Text, Func<double, double, double, double, double> Value)[] Signals =
    [
        ("I/N > 0.1*u", (t, s, i, u) => Bit(i > 0.1 * u)),
        ("I > 0.1*u*N and t > 15", (t, s, i, u) => Bit(i > 0.1 * u && t > 15)),
        ("S*I > 0.05*u*N^2", (t, s, i, u) => Bit(s * i > 0.05 * u)),
        ("I/N > 0.05 + 0.04*sin(u*t)", (t, s, i, u) => Bit(i > 0.05 + (0.04 * Math.Sin(u * t)))),
        ("S < u*N or I > 0.15*N", (t, s, i, u) => Bit(s < u || i > 0.15)),
        ("cos(t) > u", (t, s, i, u) => Bit(Math.Cos(t) > u)),
        ("mod(t, 7) < 7*u", (t, s, i, u) => Bit(t % 7 < 7 * u)),
        ("min(1, 20*u*I/N)", (t, s, i, u) => Math.Min(1, 20 * u * i)),
        ("abs(S/N - u)", (t, s, i, u) => Math.Abs(s - u)),
        ("min(4, floor(60*u*I/N))/4", (t, s, i, u) => Math.Min(4, Math.Floor(60 * u * i)) / 4),
    ];

    private static readonly Gen<Policy> Policies = Gen.Select(
        Gen.Int[0, Signals.Length - 1], Gen.Double[0.1, 0.9], Gen.Double[0.2, 0.9], (signal, shape, strength) =>
            new Policy(signal, shape, strength));

    [Fact]
    public void Every_method_follows_the_limit_of_Eulers() =>
        Gen.Select(Policies, Policies, Policies, Gen.Bool, Gen.Int[-1, 8]).Check(4, drawn =>
        {
            var (distancing, isolation, vaccination, isLatent, magnitude) = drawn;
            var size = Math.Pow(10, magnitude);
            var model = Model.Parse(FormattableString.Invariant($"""
                S -> {(isLatent ? "E" : "I")}: 0.6*(1 - {distancing})*S*I/N
                E -> I: 0.5*E
                I -> R: (0.1 + 0.3*{isolation})*I
                S -> R: 0.02*{vaccination}*S
                R -> S: 0.02*R
                N = {size}
                S(0) = 0.99*N
                I(0) = 0.01*N
                """));
            var study = new Scenarios(model, Until, "final(S)/N", "peak(I)/N", "integral(I)/N");

            var expected = Euler(distancing, isolation, vaccination, isLatent);
            var auto = study.One();
            var others = new[] { study.By("stiff").One(), study.By("rk4", step: 0.02).One() };

            Assert.All(expected.Index(), c => Near.Relative(c.Item, auto[c.Index], 1e-3));
            Assert.All(others, row => Assert.All(auto.Values.Index(), c => Near.Relative(c.Item, row[c.Index], 2e-6)));
        });

    private static double Bit(bool condition) => condition ? 1 : 0;

    private static double[] Euler(Policy distancing, Policy isolation, Policy vaccination, bool isLatent)
    {
        const double Step = Until / EulerSteps;
        double s = 0.99, e = 0, i = 0.01, peak = i, total = 0;
        for (var k = 0; k < EulerSteps; k++)
        {
            var t = k * Step;
            var infected = 0.6 * (1 - distancing.At(t, s, i)) * s * i;
            var onset = isLatent ? 0.5 * e : infected;
            var removed = (0.1 + (0.3 * isolation.At(t, s, i))) * i;
            total += Step * i;
            s += Step * ((0.02 * (1 - s - e - i)) - infected - (0.02 * vaccination.At(t, s, i) * s));
            e += Step * (infected - onset);
            i += Step * (onset - removed);
            peak = Math.Max(peak, i);
        }

        return [s, peak, total];
    }

    private sealed record Policy(int Signal, double Shape, double Strength)
    {
        public double At(double t, double s, double i) => Strength * Signals[Signal].Value(t, s, i, Shape);

        public override string ToString() => FormattableString.Invariant(
            $"{Strength}*({Signals[Signal].Text.Replace("u", FormattableString.Invariant($"{Shape}"))})");
    }
}
