using System.CommandLine;
using System.Text;
using Sweep.Analysis;
using Sweep.Analysis.Checks;
using Sweep.Cli.Shell;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Numerics.Statistics;
using Sweep.Reporting;
using Sweep.Studies.Formats;

namespace Sweep.Cli.Commands;

internal sealed class SimulateCommand : SweepCommand
{
    private readonly Argument<string> model = CommonOptions.Model();
    private readonly Option<double?> until = CommonOptions.Number("--until", "T", "The end time.");
    private readonly Option<double?> every = CommonOptions.Number("--every", "DT", "The time between rows. By default there are 100 to 1,000 rows.");
    private readonly Option<string[]> set = CommonOptions.Set();
    private readonly Option<string?> method = new("--method") { HelpName = "auto|rk4|stiff", Description = "How to integrate. The default is auto." };
    private readonly Option<double?> step = CommonOptions.Number("--step", "H", "The step of rk4.");
    private readonly Option<double?> rtol = CommonOptions.Number("--rtol", "R", "The relative tolerance of auto and stiff. The default is 1e-8.");
    private readonly Option<double?> atol = CommonOptions.Number("--atol", "A", "Their absolute tolerance. By default it follows each state.");
    private readonly Option<string?> folder = CommonOptions.ReportFolder();
    private readonly Option<string?> phase = new("--phase") { HelpName = "X,Y", Description = "With --out: the two states of the phase portrait." };

    private readonly Option<string[]> starts = new("--start")
    {
        HelpName = "STATE=VALUE,…",
        Description = "With --out: another initial state for the phase portrait, as in S=1.5,E=1.1. May be repeated.",
    };

    public SimulateCommand()
        : base(
            "simulate",
            "Integrates a model and prints its states over time as CSV.",
            "sweep simulate seihcrd --until 365 --set eta=0.55 --set zeta=0.2",
            "sweep simulate seiqr --until 1000 --method rk4 --step 0.1 --out seiqr --phase S,E")
    {
        until.Required = true;
        Add(model);
        Array.ForEach<Option>([until, every, set, method, step, rtol, atol, folder, phase, starts], Add);
    }

    public override ExitCode Run(CommandContext context)
    {
        var loaded = Model.Load(context.Get(model));
        var values = loaded.Inputs.Parse(context.Get(set) ?? []);
        var plane = context.Get(phase) is { } pair ? Plane(pair, loaded) : ((string, string)?)null;
        var otherStarts = Array.ConvertAll(context.Get(starts) ?? [], start => Start(start, loaded));
        if (context.Get(folder) is null && (plane is not null || otherStarts.Length > 0))
        {
            throw new InputException("--phase and --start shape a figure, so they need --out DIR");
        }

        foreach (var warning in ModelChecks.Warnings(loaded, values))
        {
            context.Terminal.Error.WriteLine($"warning: {warning}");
        }

        var trajectory = Simulation.Run(loaded, context.Get(until) ?? 0, context.Get(every), values, Solver(context), context.Cancellation);
        if (trajectory.Failure is { } failure)
        {
            var advice = trajectory.Solver.Method == SolverMethod.Rk4 ? "; try a smaller --step, or --method auto" : "";
            context.Terminal.Error.WriteLine($"sweep: the integration failed by t = {Spelling.Number(failure.Time)}: {failure.Reason}{advice}");
            return ExitCode.CouldNotFinish;
        }

        WriteRows(trajectory, context.Terminal.Out);
        if (context.Get(folder) is { } path)
        {
            context.Terminal.Error.WriteLine($"Report: {SimulationReport.Write(trajectory, path, context.AsTyped, plane, otherStarts)}");
        }

        return ExitCode.Done;
    }

    private static (string, string) Plane(string text, Model model) => text.Split(',', StringSplitOptions.TrimEntries) is [var x, var y]
        ? (StateName(x, model), StateName(y, model))
        : throw new InputException("--phase takes two states, as in S,I");

    private static Dictionary<string, double> Start(string text, Model model) =>
        model.Inputs.Parse(text.Split(',', StringSplitOptions.TrimEntries).Select(part => part.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var value]
            ? $"{StateName(name.Replace("(0)", "", StringComparison.Ordinal), model)}(0)={value}"
            : throw new InputException("--start takes states and their values, as in S=1.5,E=1.1")), "--start");

    private static string StateName(string name, Model model)
    {
        var names = model.States.Select(state => state.Name).ToArray();
        return names.Contains(name)
            ? name
            : throw new InputException($"{Spelling.Quote(name)} is not a state of {model.Name}; {Spelling.Suggest(name, names, "there are " + Spelling.List(names))}");
    }

    private static void WriteRows(Trajectory trajectory, TextWriter output)
    {
        output.Write(Encoding.UTF8.GetString(Csv.Header(trajectory.Model.States.Select(state => state.Name).Prepend("t"))));
        foreach (var (row, time) in trajectory.Times.Index())
        {
            var line = new ByteWriter().Number(time).Numbers([.. trajectory.Values.Select(values => values[row])]);
            line.EndLine();
            output.Write(Encoding.UTF8.GetString(line.Written));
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
                var other => throw new InputException($"--method must be auto, rk4 or stiff, not {Spelling.Quote(other)}"),
            },
            Step = context.Get(step),
            AbsoluteTolerance = context.Get(atol),
        };
        return context.Get(rtol) is { } relative ? options with { RelativeTolerance = relative } : options;
    }
}
