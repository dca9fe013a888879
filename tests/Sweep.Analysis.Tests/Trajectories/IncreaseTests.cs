using Sweep.Analysis.Trajectories;
using Sweep.Models;

namespace Sweep.Analysis.Tests.Trajectories;

public class IncreaseTests
{
    // C = 1/(1 + exp(10 − t)).
    private static readonly Model Logistic = Model.Parse("C' = C*(1 - C)\nspan = 2\nC(0) = 1/(1 + exp(10))");

    private static double C(double time) => 1 / (1 + Math.Exp(10 - time));

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void An_increase_over_a_swept_span_serves_every_measure(string method)
    {
        static (string Output, double Value)[] Cases(double span) =>
        [
            ("at(increase(C, span), 9)", C(9) - C(9 - span)),
            ("at(increase(C, span), 0.1)", C(0.1) - C(0)),
            ("final(increase(C, span))", C(14) - C(14 - span)),
            ("at(increase(C, 1)/increase(C, span), 8)", (C(8) - C(7)) / (C(8) - C(8 - span))),
            ("peak(increase(C, span))", Math.Tanh(span / 4)),
            ("peak_time(increase(C, span))", 10 + (span / 2)),
            ("first_time(increase(log(C/(1 - C)), span) > 0.25)", 0.25),
            ("integral(increase(t, span))", span * (14 - (span / 2))),
        ];
        double[] spans = [0.5, 3];

        var rows = (new Scenarios(Logistic, 14, [.. Cases(1).Select(c => c.Output)]) { Varied = ["span"] })
            .By(method).Run([.. spans.Select(span => new[] { span })]);

        foreach (var (span, row) in spans.Zip(rows))
        {
            Assert.All(Cases(span).Index(), c => Near.Relative(c.Item.Value, row[c.Index], 1e-6));
        }
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void Without_a_span_it_counts_from_the_previous_row(string method)
    {
        double[] times = [4, 8, 8, 11, 14];
        double[] rises = [C(4) - C(0), C(8) - C(4), C(8) - C(4), C(11) - C(8), C(14) - C(11)];
        var study = new Scenarios(
            Logistic, 14, "mape(increase(C), seen)", "at(increase(C), 9)", "at(increase(C), 8)", "peak(increase(C))")
        {
            Data = new Observations(times, new Dictionary<string, double[]> { ["seen"] = rises }),
        };

        var row = study.By(method).One();

        Near.Absolute(0, row[0], 1e-4);
        Assert.All(
            new[] { C(9) - C(8), rises[1], rises[3] }.Index(), c => Near.Relative(c.Item, row[c.Index + 1], 1e-6));
    }

    [Fact]
    public void A_small_increase_of_a_large_total_keeps_its_accuracy()
    {
        var model = Model.Parse("I' = -I\nC' = I\nI(0) = 1e6");

        Near.Relative(
            1e6 * (Math.Exp(-19) - Math.Exp(-20)), new Scenarios(model, 20, "final(increase(C, 1))").One()[0], 1e-5);
    }
}
