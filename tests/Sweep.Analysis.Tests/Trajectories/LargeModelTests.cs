using Sweep.Kernels;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Trajectories;

/// <summary>Groups that are all alike must behave as one group does, which a small model's code computes.</summary>
public class LargeModelTests
{
    private static readonly string[] Outputs =
        ["final(sum(S))/n", "peak(sum(I))/n", "at(I[1], 20)", "integral(locked)"];

    private static Model Groups(int count) => Model.Parse($"""
        index i, j = 1..{count}
        S[i] -> E[i]: (0.5 - 0.2*locked)*(1 + 0.1*cos(t))*S[i]*sum(j, (1 + mod(i + j, 2))*I[j])/(1.5*n)
        E[i] -> I[i]: sigma*E[i]
        I[i] -> R[i]: 0.1*I[i]
        R[i] -> S[i]: 0.01*R[i]
        when sum(I) > 0.1*n: locked = 1
        at 25: S[i] = 0.8*S[i]
        infected E, I
        n = {count}
        sigma = 1
        locked = 0
        S[i](0) = 0.99
        I[i](0) = 0.01
        """);

    [Theory]
    [InlineData("auto", 30, 1)]
    [InlineData("rk4", 30, 1)]
    [InlineData("stiff", 16, 1e5)]
    [InlineData("stiff", 130, 1e5)]
    public void Many_like_groups_follow_two(string method, int groups, double sigma)
    {
        var study = (new Scenarios(Groups(2), 40, Outputs) { Varied = ["sigma"] }).By(method, step: 0.05);

        var expected = study.Run([sigma])[0];
        var actual = (study with { Model = Groups(groups) }).Run([sigma])[0];

        Assert.All(expected.Values.Index(), c => Near.Relative(c.Item, actual[c.Index], 1e-6));
    }

    [Fact]
    public void Looped_steps_give_the_same_bits_at_any_width()
    {
        double[][] rows = [.. Enumerable.Range(1, 9).Select(i => new[] { 0.2 * i })];
        var study = new Scenarios(Groups(18), 40, Outputs) { Varied = ["sigma"] };

        var byWidth = new[] { 1, 2, Lanes.Default }
            .Select(width => (study with { Width = width }).Run(rows).SelectMany(row => row.Values))
            .ToArray();

        Assert.All(byWidth, values => Assert.Equal(byWidth[0], values));
        Assert.All(byWidth[0], value => Assert.True(value > 0));
    }
}
