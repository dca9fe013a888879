using System.CommandLine;
using System.Text;
using Sweep.Analysis;
using Sweep.Analysis.Checks;
using Sweep.Analysis.Scenarios;
using Sweep.Cli.Shell;
using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Models.Text;
using Sweep.Numerics.Statistics;
using Sweep.Reporting;
using Sweep.Studies.Formats;
using Sweep.Symbolic;

namespace Sweep.Cli.Commands;

internal sealed class SimulateCommand : SweepCommand
{
    private readonly ModelOptions model;
    private readonly Option<double?> until = CommonOptions.Number("--until", "T", "The end time.");

    private readonly Option<double?> every =
        CommonOptions.Number("--every", "DT", "The time between rows. By default there are 100 to 1,000 rows.");

    private readonly Option<string[]> columns = new("--column")
    {
        HelpName = "FORMULA",
        Description = "A column to print instead of the states, as in E+I, Rt or increase(C). May be repeated.",
    };

    private readonly Option<string?> method = new("--method")
    {
        HelpName = "auto|rk4|stiff",
        Description = "How to integrate. The default is auto.",
    };

    private readonly Option<double?> step = CommonOptions.Number("--step", "H", "The step of rk4.");

    private readonly Option<double?> rtol =
        CommonOptions.Number("--rtol", "R", "The relative tolerance of auto and stiff. The default is 1e-8.");

    private readonly Option<double?> atol = CommonOptions.Number(
        "--atol", "A", "The absolute tolerance of auto and stiff. By default it scales with each state.");

    private readonly Option<string?> folder = CommonOptions.ReportFolder();
    private readonly PhaseOptions phase;

    public SimulateCommand()
        : base(
            "simulate",
            "Integrates a model and prints its states over time as CSV.",
            "sweep simulate seihcrd --until 365 --set eta=0.55 --set zeta=0.2",
            "sweep simulate seiqr --until 1000 --method rk4 --step 0.1 --out seiqr --phase S,E")
    {
        until.Required = true;
        model = new ModelOptions(this);
        Array.ForEach<Option>([until, every, columns, method, step, rtol, atol, folder], Add);
        phase = new PhaseOptions(this);
    }

    public override ExitCode Run(CommandContext context)
    {
        var (loaded, values) = model.Load(context);
        var plane = phase.Plane(context, loaded);
        var otherStarts = phase.Starts(context, loaded);
        if (context.Get(folder) is null && (plane is not null || otherStarts.Length > 0))
        {
            throw new InputException("--phase and --start shape a figure, so they need --out DIR");
        }

        var (names, formulas) = Columns(context.Get(columns) ?? [], loaded);
        var variables = ExprGraph.Variables(formulas);
        ModelNotices.Write(
            context.Terminal.Error.WriteLine,
            ModelChecks.Warnings(loaded, values, variables.Select(variable => variable.Name)),
            variables.Contains(Measure.Rt) ? loaded.Inference : null);

        var end = context.Get(until) ?? 0;
        var solver = Solver(context);
        var series = Simulation.Read(loaded, formulas, end, context.Get(every), values, solver, context.Cancellation);
        if (series.Failure is { } failure)
        {
            return Fail(failure, context);
        }

        WriteRows(names, series, context.Terminal);
        if (context.Get(folder) is { } path)
        {
            var trajectory = context.Get(columns) is [_, ..]
                ? Simulation.Run(loaded, end, context.Get(every), values, solver, context.Cancellation)
                : new Trajectory(loaded, values, end, solver) { Times = series.Times, Values = series.Columns };
            if (trajectory.Failure is not null)
            {
                return Fail(trajectory.Failure, context);
            }

            var report = SimulationReport.Write(trajectory, path, context.AsTyped, plane, otherStarts);
            context.Terminal.Error.WriteLine($"Report: {report}");
        }

        return ExitCode.Done;
    }

    private static (string[] Names, Expr[] Formulas) Columns(string[] typed, Model model)
    {
        if (typed.Length == 0)
        {
            return ([.. model.States.Select(state => state.Name)], [.. model.States.Select(state => state.Symbol)]);
        }

        var binder = new OutputBinder(model);
        var formulas = Faults.Select(typed, text => binder.BindSeries(text, SourceText.OfOption("--column", text)));
        return (Array.ConvertAll(typed, text => text.Trim()), [.. formulas]);
    }

    private static ExitCode Fail(TrajectoryFailure failure, CommandContext context)
    {
        var advice = failure.Reason == Failure.UnstableStep.Reason() ? "; try a smaller --step, or --method auto" : "";
        context.Terminal.Error.WriteLine(
            $"sweep: the integration failed by t = {Spelling.Number(failure.Time)}: {failure.Reason}{advice}");
        return ExitCode.CouldNotFinish;
    }

    private static void WriteRows(string[] names, SimulatedColumns series, Terminal terminal)
    {
        terminal.Out.Write(Encoding.UTF8.GetString(Csv.Header(names.Prepend("t"))));
        foreach (var (row, time) in series.Times.Index())
        {
            var line = new ByteWriter().Number(time).Numbers([.. series.Columns.Select(values => values[row])]);
            line.EndLine();
            terminal.Out.Write(Encoding.UTF8.GetString(line.Written));
        }

        foreach (var (name, values) in names.Zip(series.Columns))
        {
            if (Array.FindIndex(values, double.IsNaN) is var first and >= 0)
            {
                terminal.Error.WriteLine(
                    $"warning: {Spelling.Quote(name)} is left empty where it has no finite value, "
                    + $"first at t = {Spelling.Number(series.Times[first])}");
            }
        }
    }

    private SolverOptions Solver(CommandContext context)
    {
        var options = new SolverOptions
        {
            Method = context.Get(method)?.ToLowerInvariant() switch
            {
                null or "auto" => SolverMethod.Auto,
                "rk4" => SolverMethod.Rk4,
                "stiff" => SolverMethod.Stiff,
                var other =>
                    throw new InputException($"--method must be auto, rk4 or stiff, not {Spelling.Quote(other)}"),
            },
            Step = context.Get(step),
            AbsoluteTolerance = context.Get(atol),
        };
        return context.Get(rtol) is { } relative ? options with { RelativeTolerance = relative } : options;
    }
}
