using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Analysis.Trajectories.Stepping;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Numerics.Integrators;

namespace Sweep.Analysis.Tests.Trajectories;

public class IntegratorTests
{
    [Theory]
    [InlineData("rk4", 4, 3)]
    [InlineData("dopri5", 5, 4)]
    [InlineData("dop853", 8, 7)]
    [InlineData("rodas", 4, 3)]
    public void One_step_and_its_dense_output_have_their_orders(string name, int order, int denseOrder)
    {
        // y = 1/(2 − sin t), which is neither linear nor autonomous.
        static double Exact(double t) => 1 / (2 - Math.Sin(t));
        var family = new ModelFamily(Model.Parse("y' = cos(t)*y^2\ny(0) = 1"), new Dictionary<string, double>(), []);
        var dynamics = new Dynamics(
            HybridSystem.Of(family), new Readings { Sampled = [family.Model.States[0].Symbol] }, new(1, new()));
        IEmbeddedMethod method = name switch
        {
            "rk4" => new ExplicitPair(RungeKutta4.Method),
            "dopri5" => new ExplicitPair(DormandPrince5.Method),
            "dop853" => new ExplicitPair(DormandPrince8.Method),
            _ => new RosenbrockMethod(),
        };
        var builder = new KernelBuilder(1);
        var lanes = new LaneState(builder, dynamics, method.Dense);
        var routine = new RoutineBuilder(builder);
        var trial = method.Try(lanes, routine, lanes.Step, new Tolerances(lanes, new SolverOptions(), 1), [0]);
        var step = routine.Finish([.. lanes.MoveTo(routine, trial.End, 1), .. trial.Stores]);
        var inside = builder.NewVariable();
        var read = builder.Add([inside.Assign(lanes.Within(dynamics.Symbols, 0.3)[0])]);
        var program = builder.Build();

        (double End, double Inside) Errors(double size)
        {
            const double Start = 0.2;
            var frame = program.CreateFrame();
            program.Prepare(frame);
            frame[lanes.Time, 0] = Start;
            frame[lanes.Step, 0] = size;
            frame[lanes.State[0], 0] = Exact(Start);
            frame[lanes.Derivatives[0], 0] = Math.Cos(Start) * Exact(Start) * Exact(Start);
            step.Run(frame);
            trial.Interpolate.Run(frame);
            read.Run(frame);
            return (frame[lanes.State[0], 0] - Exact(Start + size), frame[inside, 0] - Exact(Start + (0.3 * size)));
        }

        var size = order switch { 8 => 0.2, 5 => 0.04, _ => 0.02 };
        var coarse = Errors(size);
        var fine = Errors(size / 2);
        Near.Absolute(order + 1, Math.Log2(coarse.End / fine.End), 0.6);
        Near.Absolute(denseOrder + 1, Math.Log2(coarse.Inside / fine.Inside), 0.6);
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void Shuffling_scenarios_leaves_results_bit_identical(string method)
    {
        var model = Model.Parse("""
            S' = 0.001 - contact*S*I^0.95 - 0.001*S
            I' = contact*S*I^0.95 - gamma*I - fast*(I - J)
            J' = fast*(I - J) + boom*J^2
            contact = beta*if(t > start, 0.5, 1)*(1 + 0.2*cos(t/10))
            beta = 0.6
            gamma = 0.1
            start = 10
            fast = 1
            boom = 0
            S(0) = 0.99
            I(0) = 0.01
            """);
        var study = new Scenarios(
            model,
            60,
            "peak(I)",
            "peak_time(I)",
            "final(S)",
            "at(J, start + 3)",
            "integral(S*I)",
            "first_time(I > 0.05)")
        {
            Varied = ["beta", "start", "fast", "boom"],
        }.By(method, step: 0.25);
        var random = new Random(7);
        var rows = Enumerable.Range(0, 21)
            .Select(i => new[]
            {
                0.2 + random.NextDouble(), 60 * random.NextDouble(), i % 5 == 0 ? 1e4 : 1, i % 7 == 3 ? 900 : 0,
            })
            .ToArray();
        static string Bits(Scenarios.Row row) =>
            string.Join(' ', row.Values.Select(value => value.ToString("R", null))) + string.Join(' ', row.Failures);
        var alone =
            rows.Zip((study with { Width = 1 }).Run(rows)).ToDictionary(pair => pair.First, pair => Bits(pair.Second));

        Assert.Contains(alone.Values, bits => bits.Contains("NaN"));
        Assert.Contains(alone.Values, bits => !bits.Contains("NaN"));
        foreach (var width in Lanes.Widths)
        {
            random.Shuffle(rows);
            var some = rows[..^random.Next(1, 4)];
            Assert.Equal(some.Select(row => alone[row]), (study with { Width = width }).Run(some).Select(Bits));
        }
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("stiff")]
    public void Robertsons_problem_reaches_ten_million(string method)
    {
        var model = Model.Parse("A' = -0.04*A + 1e4*B*C\nB' = 0.04*A - 1e4*B*C - 3e7*B^2\nC' = 3e7*B^2\nA(0) = 1");

        var row =
            new Scenarios(model, 1e7, "final(A)", "final(B)", "final(C)", "at(A, 40)", "at(B, 40)").By(method).One();

        // SciPy's Radau at rtol 1e-12.
        Assert.All(
            new[] { 0.0002076093439, 8.306077485e-10, 0.9997923898, 0.7158270687, 9.185534765e-06 }.Index(),
            expected => Near.Relative(expected.Item, row[expected.Index], 1e-6));
    }

    [Fact]
    public void An_epidemic_with_hourly_and_lifetime_rates_runs_for_a_century()
    {
        var model = Model.Parse("""
            S' = mu - beta*S*I - mu*S
            E' = beta*S*I - (sigma + mu)*E
            I' = sigma*E - (gamma + mu)*I
            mu = 1/(70*365)
            beta = 0.03
            sigma = 24
            gamma = 0.01
            S(0) = 0.5
            I(0) = 1e-4
            """);

        var row = new Scenarios(model, 36500, "final(S)", "final(I)", "peak(I)").One();

        // SciPy's Radau at rtol 1e-12.
        Assert.All(new[] { 0.3197957482, 0.00416247842, 0.03924657724 }.Index(), expected =>
            Near.Relative(expected.Item, row[expected.Index], 2e-6));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("stiff")]
    public void Dense_output_follows_a_fast_state_that_is_driven(string method)
    {
        var model = Model.Parse("y' = -1e6*(y - 2 - sin(t)) + cos(t)\ny(0) = 2");

        var row = new Scenarios(model, 500, "at(y, 123.456)", "peak(y)").By(method).One();

        Near.Relative(2 + Math.Sin(123.456), row[0], 1e-7);
        Near.Relative(3, row[1], 1e-7);
    }

    [Theory]
    [InlineData("infected I\nnew I = (t - 20)*I")]
    [InlineData("")]
    public void A_trough_of_1e_minus_87_still_times_the_next_wave(string infection)
    {
        var model = Model.Parse($"S' = 0\nI' = (x - 20)*I\nx' = 1\nS(0) = 1\nI(0) = 1\n{infection}");

        var row = new Scenarios(model, 40, "at(I, 20)", "final(I)").One();

        Near.Relative(Math.Exp(-200), row[0], 1e-5);
        Near.Relative(1, row[1], 1e-5);
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void A_state_that_dies_out_under_a_root_ends_at_zero(string method)
    {
        // I = (1 − t)² until t = 1.
        var model = Model.Parse("I' = -2*I^p\nR' = 2*sqrt(I)\np = 0.5\nI(0) = 1");

        var row = (new Scenarios(model, 3, "at(I, 0.5)", "final(I)", "final(R)", "peak(-I)") { Varied = ["p"] }).By(
            method, 1e-4).Run([0.5])[0];

        Near.Relative(0.25, row[0], 1e-6);
        Assert.Equal(0, row[1]);
        Near.Relative(1, row[2], 1e-6);
        Assert.Equal(0, row[3]);
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void A_state_that_its_equation_drives_below_zero_goes_there(string method)
    {
        var model = Model.Parse("S' = -1\nV' = S\nS(0) = 1");

        var row = new Scenarios(model, 4, "final(S)", "final(V)").By(method).One();

        Near.Relative(-3, row[0], 1e-9);
        Near.Relative(-4, row[1], 1e-9);
    }

    [Theory]
    [InlineData("auto", "BlowUp")]
    [InlineData("stiff", "BlowUp")]
    [InlineData("rk4", "UnstableStep")]
    public void A_blow_up_fails_alone_and_keeps_its_other_outputs(string method, string failure)
    {
        var study = new Scenarios(
            Model.Parse("y' = k*y^2\nk = 1\ny(0) = 1"),
            2,
            "final(y)",
            "2*k",
            "final(y) > 1")
        { Varied = ["k"] }.By(method);

        var rows = study.Run([0.25], [1], [0.1]);

        Near.Relative(2, rows[0][0], 1e-7);
        Assert.Equal([failure, "None", failure], rows[1].Failures.Select(found => found.ToString()));
        Assert.Equal([double.NaN, 2, double.NaN], rows[1].Values);
        Near.Relative(1.25, rows[2][0], 1e-7);
    }

    [Fact]
    public void An_equation_that_leaves_its_domain_fails() =>
        Assert.Equal(
            Failure.NotANumber, new Scenarios(Model.Parse("y' = sqrt(1 - t)"), 2, "final(y)").One().Failures[0]);

    [Fact]
    public void A_population_that_starts_below_zero_fails()
    {
        var model = Model.Parse("S' = -S*I\nI' = S*I\nS(0) = 1 - I(0)\nI(0) = 0.1");

        var rows = new Scenarios(model, 1, "final(S + I)") { Varied = ["I(0)"] }.Run([2], [0.5]);

        Assert.Equal(Failure.NegativeInitialState, rows[0].Failures[0]);
        Near.Relative(1, rows[1][0], 1e-12);
    }

    [Fact]
    public void Rk4_takes_the_classical_steps()
    {
        var row = new Scenarios(Model.Parse("y' = -y\ny(0) = 1"), 300.25, "final(y)").By("rk4", step: 0.5).One();

        static double Factor(double h) => 1 - h + (h * h / 2) - (h * h * h / 6) + (h * h * h * h / 24);
        Near.Relative(Math.Pow(Factor(0.5), 600) * Factor(0.25), row[0], 1e-12);
    }

    [Theory]
    [InlineData("y' = -28*y\nz' = 0\ny(0) = 1\nz(0) = 1e4")]
    [InlineData("y' = 30*y*(1 - y)\ny(0) = 0.3")]
    public void Rk4_fails_where_its_step_is_too_large_though_nothing_overflows(string model) =>
        Assert.Equal(
            Failure.UnstableStep,
            new Scenarios(Model.Parse(model), 10, "final(y)").By("rk4", step: 0.1).One().Failures[0]);

    [Theory]
    [InlineData("y' = max(0, sin(t^2) - 0.99)", 0.05, 0.002)]
    [InlineData("y' = 0.1*cos(2*pi()*t)*y\ny(0) = 1", 1, 0.1)]
    public void Rk4_fails_where_its_step_cannot_resolve_the_forcing(string model, double tooLong, double enough)
    {
        var study = new Scenarios(Model.Parse(model), 100, "final(y)");

        Assert.Equal(Failure.UnstableStep, study.By("rk4", tooLong).One().Failures[0]);
        Near.Relative(study.One()[0], study.By("rk4", enough).One()[0], 0.01);
    }

    [Fact]
    public void Rk4_does_not_take_a_state_near_zero_for_an_unstable_one()
    {
        var chain = Model.Parse("A' = -A\nB' = A - B\nC' = B - C\nD' = C - D\nE' = D - E\nF' = E - F\nA(0) = 1");
        var wave = Model.Parse("x' = -y\ny' = x\nx(0) = 1");

        Near.Relative(
            1, new Scenarios(chain, 0.1, "final(A + B + C + D + E + F)").By("rk4", step: 0.1).One()[0], 1e-12);
        Near.Absolute(0, new Scenarios(wave, Math.PI / 2, "final(x)").By("rk4", step: Math.PI / 200).One()[0], 1e-8);
    }

    [Fact]
    public void The_implicit_method_solves_a_system_too_dense_to_write_in()
    {
        // Each of 14 states relaxes quickly to their mean, which decays at rate 1.
        var states = Enumerable.Range(1, 14).ToArray();
        var model = Model.Parse($"mean = ({string.Join(" + ", states.Select(i => $"y{i}"))})/14\n"
            + string.Concat(states.Select(i => $"y{i}' = 1e5*(mean - y{i}) - y{i}\ny{i}(0) = {i}\n")));

        var byWidth =
            Lanes.Widths.Select(width => (new Scenarios(model, 3, "final(y1)") { Width = width }).One()[0]).ToArray();

        Near.Relative(7.5 * Math.Exp(-3), byWidth[0], 1e-7);
        Assert.Single(byWidth.Distinct());
    }

    [Theory]
    [MemberData(nameof(Scenarios.Methods), MemberType = typeof(Scenarios))]
    public void A_model_of_64_states_matches_SciPy(string method)
    {
        var row = new Scenarios(Model.Parse(TestModels.AgeStructured()), 365, "final(R1 + R16)", "peak(I8)").By(
            method, step: 0.25).One();

        Assert.All(new[] { 2197366.984, 187069.3097 }.Index(), expected =>
            Near.Relative(expected.Item, row[expected.Index], 1e-6));
    }
}
