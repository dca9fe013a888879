using static Sweep.Fitting.Tests.Outbreak;

namespace Sweep.Fitting.Tests;

public sealed class GoalTests
{
    private const string Policy = """
        minimize = 'cost'
        fit = { beta = { from = 0.1, to = 0.5 }, gamma = { from = 0.2, to = 1 } }
        outputs.cost = '(0.5 - beta)^2 + 2*(gamma - 0.2)^2'

        """;

    [Fact]
    public void The_cheapest_policy_lies_just_inside_its_condition()
    {
        var result = Of(Sir, null, Policy + "require = 'R0 < 1'").Solve();

        var (beta, gamma) = (result.Inputs["beta"], result.Inputs["gamma"]);
        Assert.True(result.IsConverged);
        Near.Relative(0.06, result.Minimum.Value, 1e-8);
        Near.Relative(0.3, beta, 1e-4);
        Assert.InRange(beta / gamma, 1 - 1e-8, 1);
        Assert.Null(result.Estimates["cost"].Low);
    }

    [Fact]
    public void A_condition_that_cannot_be_met_is_not_converged()
    {
        var result = Of(Sir, null, Policy + "require = 'R0 < 0.05 and beta > 0'").Solve();

        Assert.False(result.IsConverged);
        Assert.Contains("no values within the bounds were found to meet 'R0 < 0.05 and beta > 0'", result.Notes[0]);
    }

    [Fact]
    public void The_least_percentage_error_passes_through_the_points_that_agree()
    {
        const string Keys = "minimize = 'mape(X, y)'\nfit = { a = { from = 0, to = 50 }, b = { from = -9, to = 9 } }";

        var result = Of(Line, Table(5, 7, 18, 11, 13), Keys).Solve();

        Near.Relative(10, result.Minimum.Value, 1e-7);
        Near.Relative(3, result.Inputs["a"], 1e-6);
        Near.Relative(9, result.Columns.Single().Fitted[2], 1e-6);
    }
}
