using Sweep.Analysis.Outputs;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.Trajectories;
using Sweep.Kernels;
using Sweep.Models;
using Sweep.Models.Outputs;

namespace Sweep.Analysis.Tests.Trajectories;

/// <summary>Outputs of a model over rows of inputs, as a study computes them.</summary>
internal sealed record Scenarios(Model Model, double Until, params string[] Outputs)
{
    public SolverOptions Solver { get; init; } = new();

    public string[] Varied { get; init; } = [];

    public Observations Data { get; init; }

    public int Width { get; init; } = Lanes.Default;

    public static TheoryData<string> Methods => ["auto", "stiff", "rk4"];

    public Scenarios By(string method, double step = 0.01) => this with
    {
        Solver = new SolverOptions
        {
            Method = Enum.Parse<SolverMethod>(method, ignoreCase: true),
            Step = method == "rk4" ? step : null,
        },
    };

    public Row One() => Run([])[0];

    public Row[] Run(params double[][] rows) => Compile()(rows.Length == 0 ? [[]] : rows);

    /// <summary>Compiles once, for a test that runs many rows one after another.</summary>
    public Func<double[][], Row[]> Compile()
    {
        var binder = new OutputBinder(Model);
        var family = new ModelFamily(Model, new Dictionary<string, double>(), Varied);
        var plan = new TrajectoryPlan(Until, Solver) { Data = Data };
        var program =
            new OutputProgram(family, [.. Outputs.Select((text, i) => binder.Bind($"out{i}", text))], plan, Width);
        var evaluator = program.CreateEvaluator();
        return rows =>
        {
            var block = program.CreateBlock(rows.Length);
            block.Reset(rows.Length);
            for (var input = 0; input < Varied.Length; input++)
            {
                rows.Select(row => row[input]).ToArray().CopyTo(block.Input(input));
            }

            evaluator.Evaluate(block, CancellationToken.None);
            return [.. rows.Select((_, row) => new Row(
                [.. Outputs.Select((_, i) =>
                    block.Result(i)[row])], [.. Outputs.Select((_, i) => block.Failures(i)[row])]))];
        };
    }

    public sealed record Row(double[] Values, Failure[] Failures)
    {
        public double this[int output] => Failures[output] == Failure.None
            ? Values[output]
            : throw new InvalidOperationException($"Output {output} failed: {Failures[output].Reason()}.");
    }
}
