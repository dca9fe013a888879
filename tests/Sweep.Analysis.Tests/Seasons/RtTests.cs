using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Models;
using static Sweep.Analysis.Tests.Seasons.Periodic;
using Runs = Sweep.Analysis.Tests.Trajectories.Scenarios;

namespace Sweep.Analysis.Tests.Seasons;

public class RtTests
{
    private const string Values = "\ninfected I\nbeta = 0.3\ngamma = 0.1\nI(0) = 10\n";
    private const string Recovery = "\nI -> R: gamma*I\nS(0) = 990";

    [Theory]
    [InlineData("S -> I: beta*S*I/N\nN = 1000" + Recovery, "3*S/1000")]
    [InlineData("S -> I: beta*S*I/(S + I + R)" + Recovery, "3*S/1000")]
    [InlineData("S -> I: beta*S*I/(I + S + R/2)\nI -> : 0.1*I" + Recovery, "1.5*S/(S + I + R/2)")]
    [InlineData("S -> I: beta*S*I/1000/(1 + 0.001*S + 0.01*I)" + Recovery, "3*S/1000/(1 + 0.001*S)")]
    [InlineData("S -> I: beta*S*max(I, 0)/1000\nR -> I: 0.01*R\nnew I = beta*S*max(I, 0)/1000" + Recovery, "3*S/1000")]
    [InlineData("S -> I: beta*S*I/1000\nI -> : 1e-4*(S + I + R)*I" + Recovery, "0.3*S/1000/(0.1 + 1e-4*(S + I + R))")]
    [
        InlineData(
            "dI/dt = beta*(1000 - I - R)*I/1000 - gamma*I\ndR/dt = gamma*I\nnew I = beta*(1000 - I - R)*I/1000",
            "3*(1 - (I + R)/1000)"),
    ]
    [InlineData("dI/dt = beta*(1 - I/1000)*I - gamma*I\nnew I = beta*(1 - I/1000)*I", "3*(1 - I/1000)")]
    [InlineData("S -> I: beta*(1 + 0.5*sin(t))*S*I/1000\nat 10: gamma = 0.2" + Recovery, "1.5*(1 + 0.5*sin(t))*S/1000")]
    [InlineData("S -> I: if(I > 50, 0.2, beta)*S*I/1000" + Recovery, "2*S/1000")]
    [InlineData("S -> I: beta*S*I/1000\nI -> R: if(I < 20, 0.05*I, 1)" + Recovery, "2*S/1000")]
    public void It_has_the_uninfected_the_head_counts_and_the_rates_of_the_moment(string model, string formula)
    {
        var row = new Runs(Load(model + Values), 40, "at(Rt, 25)", $"at({formula}, 25)").One();
        Near.Relative(row[1], row[0], 1e-12);
    }

    [Theory]
    [MemberData(nameof(Runs.Methods), MemberType = typeof(Runs))]
    public void An_epidemic_peaks_as_it_falls_through_one(string method)
    {
        var model = Load("S -> I: beta*S*I/(S + I + R)" + Recovery + Values);
        var row = new Runs(
            model, 100, "first_time(Rt < 1)", "peak_time(I)", "peak(Rt)", "integral(gamma*Rt*I) + final(S)")
            .By(method)
            .One();
        Near.Absolute(row[1], row[0], 1e-4);
        Near.Relative(2.97, row[2], 1e-12);
        Near.Relative(990, row[3], 1e-6);
    }

    [Fact]
    public void Hosts_and_vectors_give_a_geometric_mean()
    {
        var row = new Runs(Load("mosquitoes"), 300, "final(Rt)", "final(sqrt(a*c*M/H/gamma*a*b*S/H/m))").One();
        Near.Relative(row[1], row[0], 1e-12);
    }

    // Mixing in proportion to activity makes the matrix of rank one, so its radius is its trace.
    [Theory]
    [InlineData(3, "stiff")]
    [InlineData(3, "rk4")]
    [InlineData(16, "auto")]
    public void A_large_block_serves_in_every_measure(int groups, string method)
    {
        var model = Load($"""
            index i, j = 1..{groups}
            S[i] -> E[i]: season*S[i]*sum(j, C[i, j]*I[j]/(S[j] + E[j] + I[j] + R[j]))
            E[i] -> I[i]: 0.3*E[i]
            I[i] -> R[i]: 0.2*I[i]
            C[i, j] = 1.2*i*j/{groups}^3
            season = (1 + 0.5*sin(t/20))*if(t > 50, 0.8, 1)
            trace = season*sum(i, C[i, i]*S[i]/(S[i] + E[i] + I[i] + R[i]))/0.2
            infected E, I
            S[i](0) = 1000*i
            I[i](0) = 1
            """);
        string[] measures = ["peak(x)", "peak_time(x)", "first_time(x < 1)", "integral(x)", "at(x, 60)"];
        string[] Of(string formula) =>
            Array.ConvertAll(measures, measure => measure.Replace("(x", "(" + formula, StringComparison.Ordinal));
        var row = new Runs(model, 120, [.. Of("Rt"), .. Of("trace")]).By(method, 0.1).One();
        for (var k = 0; k < measures.Length; k++)
        {
            Near.Relative(row[measures.Length + k], row[k], 1e-7);
        }
    }

    // The power method converges only where the places mix well.
    [Fact]
    public void Its_bytes_are_the_same_at_every_width_where_only_some_lanes_converge()
    {
        var model = Load("""
            index i, j = 1..4
            S[i] -> I[i]: beta*S[i]*((1 - mix)*I[i] + mix*sum(j, I[j])/4)
            I[i] -> R[i]: gamma*I[i]
            infected I
            mix = 0.5 in [0, 1]
            beta = 0.3
            gamma = 0.1
            S[i](0) = 1 - i/10
            I[i](0) = 0.001
            """);
        double[][] rows = [[0], [1], [1e-3], [0.6]];
        var runs = new Runs(model, 60, "peak(Rt)", "first_time(Rt < 1)") { Varied = ["mix"] };
        var alone = (runs with { Width = 1 }).Run(rows);
        Near.Relative(2.7, alone[0][0], 1e-12);
        Near.Relative(2.25, alone[1][0], 1e-12);
        Near.Relative((runs with { Outputs = ["first_time(3*sum(S)/4 < 1)"] }).Run([1])[0][0], alone[1][1], 1e-7);
        Assert.Equal(
            alone.Select(row => row.Values),
            (runs with { Width = Lanes.Widths[^1] }).Run(rows).Select(row => row.Values));
    }

    [Fact]
    public void A_broken_check_fails_only_the_measures_that_meet_it()
    {
        var model = Load("S -> I: beta*(1 - cut*(t > 20 and t < 21))*S*I/1000\ncut = 0" + Recovery + Values);
        var runs = new Runs(
            model,
            40,
            "at(Rt, 10)",
            "at(Rt, 20.5)",
            "peak(Rt)",
            "integral(Rt)",
            "final(I)")
        { Varied = ["cut", "gamma"] };
        var rows = runs.Run([1, 0.1], [2, 0.1], [0, 0]);
        const Failure Negative = Failure.NegativeInfections;
        const Failure Singular = Failure.SingularTransitions;
        Assert.All(rows[0].Failures, failure => Assert.Equal(Failure.None, failure));
        Assert.Equal([Failure.None, Negative, Negative, Negative, Failure.None], rows[1].Failures);
        Assert.Equal([Singular, Singular, Singular, Singular, Failure.None], rows[2].Failures);
    }

    [Fact]
    public void Too_many_groups_are_refused()
    {
        var model = Load("index i = 1..257\nS[i] -> I[i]: 2*S[i]*I[i]\nI[i] -> S[i]: I[i]\ninfected I\nS[i](0) = 1");
        var refusal = Assert.Throws<InputException>(() => new Runs(model, 1, "final(Rt)").One());
        Assert.Contains("limited to 256", refusal.Message, StringComparison.Ordinal);
    }
}
