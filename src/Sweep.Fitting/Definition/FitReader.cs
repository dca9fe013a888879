using Sweep.Models;
using Sweep.Models.Outputs;
using Sweep.Models.Text;
using Sweep.Studies.Definition;
using Sweep.Studies.Tables;
using Sweep.Studies.Toml;
using Sweep.Symbolic;

namespace Sweep.Fitting.Definition;

/// <summary>Reads a fit's file, and makes every check that can be made before work starts.</summary>
internal sealed class FitReader
{
    private const int DefaultDraws = 4000;

    private readonly StudyDocument document;
    private readonly TomlTable root;
    private readonly OrderedDictionary<string, Place> columns = [];

    /// <summary>The first formula that needs a trajectory.</summary>
    private TomlValue? integrated;

    private FitReader(StudyDocument document)
    {
        this.document = document;
        root = document.Root;
    }

    /// <summary>
    /// The keys and sections of a fit. Those that only a study has are there to be refused with advice.
    /// </summary>
    public static string[] Keys { get; } =
    [
        "model", "infected", "until", "minimize", "require", "set", "data", "fit", "observe", "outputs", "search",
        "posterior", "solver", .. StudyKeys,
    ];

    private static string[] StudyKeys => ["grid", "scenarios", "uncertain", "sampling", "bands"];

    private Model Model => document.Model;

    public static FitDefinition Read(StudyDocument document) => new FitReader(document).Read();

    public static FitDefinition Unpack(StudyPackage package) => Read(StudyDocument.Open(package, Keys));

    private FitDefinition Read()
    {
        var entries = FreeEntries();
        var observe = new ObserveSection(root["observe"]?.Table().Values ?? []);
        var free = FreeInputs.Read(entries, Model, observe.Names);
        var binder = new OutputBinder(Model, NoteColumn)
        {
            ExtraNames = free.Where(input => input.IsNoise).Select(input => input.Name).ToHashSet(),
        };
        var comparisons = observe.Bind(binder, Model);
        foreach (var entry in observe.Entries)
        {
            NoteColumn(entry.Key, entry.KeyPlace);
        }

        var outputs = ReadOutputs(binder, free);
        var goal = ReadGoal(binder, outputs, hasLikelihood: comparisons.Count > 0);
        var measures = outputs.Concat(new[] { goal?.Objective, goal?.Condition }.OfType<Output>())
            .SelectMany(output => output.Measures).ToList();
        var data = ReadData([.. comparisons.SelectMany(c => c.Formulas), .. measures.Select(m => m.Of)]);
        Faults.Check(comparisons, comparison => ObserveSection.Check(comparison, data!));
        var until = ReadUntil(data);
        var search = root["search"]?.Table().WithOnly("starts", "seed");
        var fit = new FitDefinition(document)
        {
            Set = ReadSet(free),
            Free = free,
            Comparisons = goal is null ? comparisons : MisfitsOf(goal.Objective),
            Goal = goal,
            Outputs = outputs,
            Data = data,
            Until = until,
            Solver = document.ReadSolver(until),
            Starts = (int?)search?["starts"]?.WholeNumber(1, FitLimits.Starts),
            Seed = SeedOf(search),
            Posterior = ReadPosterior(goal, free.Count + outputs.Count),
        };
        CheckSize(fit);
        return fit;
    }

    private static long SeedOf(TomlTable? section) => section?["seed"]?.WholeNumber(long.MinValue, long.MaxValue) ?? 0;

    private static List<Comparison> MisfitsOf(Output objective) =>
    [
        .. objective.Measures.Where(measure => measure.Kind is MeasureKind.Mape or MeasureKind.Rmse)
            .Select(measure => new Comparison(measure.Column, NoiseKind.None, measure.Of, 1)).Distinct(),
    ];

    /// <summary>
    /// A key that stands above the sections. It is found under <c>[fit]</c> too, where it reads just as well and no
    /// input could be meant.
    /// </summary>
    private TomlValue? GoalKey(string key) =>
        root[key] ?? (root["fit"]?.Table()[key] is { Content: string } entry ? entry : null);

    private List<TomlValue> FreeEntries()
    {
        if (root["fit"] is not { } section)
        {
            throw root["model"]!.KeyPlace.Error(
                "this file has no section [fit]",
                "add one with a line such as beta = { from = 0.1, to = 2 }, or run a study with 'sweep run'");
        }

        if (StudyKeys.Select(key => root[key]).OfType<TomlValue>().FirstOrDefault() is { } other)
        {
            throw other.KeyPlace.Error(
                $"a fit has no [{other.Key}]", "remove it; a study can take its draws from the fit's posterior.csv");
        }

        var misplaced = root.Values.Where(value => value != section).Select(value => value.Content).OfType<TomlTable>()
            .SelectMany(table => table.Values)
            .FirstOrDefault(key => key is { Key: "minimize" or "require", Content: string });
        if (misplaced is not null)
        {
            throw misplaced.KeyPlace.Error(
                $"'{misplaced.Key}' cannot be inside this section", "move it above the first [section]");
        }

        var entries =
            section.Table().Values.Except(new[] { GoalKey("minimize"), GoalKey("require") }.OfType<TomlValue>());
        return entries.ToList() is [_, ..] found
            ? found
            : throw section.KeyPlace.Error("[fit] lists no input", "add one, as in beta = { from = 0.1, to = 2 }");
    }

    private Dictionary<string, double> ReadSet(List<FreeInput> free)
    {
        void RequireFixed(string name, Place place)
        {
            if (free.Exists(input => input.Name == name))
            {
                throw place.Error($"'{name}' cannot be set, because it is fitted", "remove it from [fit] first");
            }
        }

        var set = ModelInputs.ByName(Faults.Select(root["set"]?.Table().Values ?? [], entry =>
        {
            var input = Model.Inputs.Get(entry.Key, entry.KeyPlace);
            RequireFixed(input.Name, entry.KeyPlace);
            return new Setting(input.Name, input.Check(entry.Number(), entry.Place), entry.KeyPlace);
        }));
        foreach (var setting in document.Settings)
        {
            RequireFixed(setting.Name, setting.Place);
            set[setting.Name] = setting.Value;
        }

        return set;
    }

    private List<Output> ReadOutputs(OutputBinder binder, List<FreeInput> free)
    {
        var entries = root["outputs"]?.Table().Values ?? [];
        if (entries.Count > FitLimits.Outputs)
        {
            var limit = Spelling.Count(FitLimits.Outputs);
            throw entries[FitLimits.Outputs].KeyPlace.Error($"there are more outputs than the limit of {limit}");
        }

        var outputs = Faults.Select(entries, entry =>
        {
            var name = entry.Key;
            OutputSections.CheckName(entry);

            // A study that draws from posterior.csv would take a column with an input's name for that input.
            var output = Bind(binder, name, entry);
            var isInput = Model.Inputs.Find(name) is not null || free.Exists(input => input.Name == name);
            return !isInput || output.Formula.Equals(Expr.Variable(name))
                ? output
                : throw entry.KeyPlace.Error(
                    $"an input is already called {Spelling.Quote(name)}", "give this output another name");
        });

        // An output that only repeats a free input has its estimate already.
        outputs.RemoveAll(output => free.Exists(input => input.Name == output.Name));
        return outputs;
    }

    private Goal? ReadGoal(OutputBinder binder, List<Output> outputs, bool hasLikelihood)
    {
        var minimize = GoalKey("minimize");
        var require = GoalKey("require");
        if (hasLikelihood)
        {
            return (minimize ?? require) is { } key
                ? throw key.KeyPlace.Error($"'{key.Key}' cannot be used with [observe]", "keep one of them")
                : null;
        }

        if (minimize is null)
        {
            throw (require ?? root["observe"] ?? root["fit"]!).KeyPlace.Error(
                "the fit has neither [observe] nor 'minimize'",
                "add a section [observe] with a line such as cases = \"poisson(I)\", "
                + "or a line minimize = \"OUTPUT\" at the top");
        }

        Output Named(TomlValue key) =>
            outputs.Find(output => output.Name == key.Text("misfit")) ?? Bind(binder, key.Text("misfit").Trim(), key);

        var goal = new Goal(Named(minimize), require is null ? null : Named(require));
        if (goal.Objective.IsCondition || goal.Objective.Categories.Count > 0)
        {
            throw minimize.Place.Error("only a number can be minimised", "a condition goes in 'require'");
        }

        if (goal.Condition is { IsCondition: false } or { Formula.Op: Op.Equal })
        {
            throw require!.Expected("an inequality", "require = \"R0 < 1\"");
        }

        return goal;
    }

    private Output Bind(OutputBinder binder, string name, TomlValue entry)
    {
        var output = binder.Bind(name, entry.Text("peak(I)"), entry.Place);
        if (output.Measures.Count > StudyLimits.OutputCalls / FitLimits.Outputs)
        {
            var limit = Spelling.Count(StudyLimits.OutputCalls / FitLimits.Outputs);
            throw entry.Place.Error($"this formula is past the limit of {limit} calls of output functions");
        }

        integrated ??= output.Measures.Any(measure => measure.NeedsTrajectory) ? entry : null;
        return output;
    }

    private StudyData? ReadData(Expr[] formulas)
    {
        var request = new DataRequest(columns, root["until"]?.PositiveNumber())
        {
            UsesPreviousRow = DataRequest.CountsFromPreviousRow(formulas),
        };
        return document.ReadData(request) is { Observations.Times.Length: > 0 } data ? data : null;
    }

    private double? ReadUntil(StudyData? data)
    {
        var until = root["until"]?.PositiveNumber() ?? (data?.Observations.Times[^1] is > 0 and var end ? end : null);
        if (until is null && (integrated ?? root["observe"]) is { } needer)
        {
            throw OutputSections.NoEndTime(needer);
        }

        return until;
    }

    private PosteriorPlan? ReadPosterior(Goal? goal, int columnCount)
    {
        if (root["posterior"] is not { } heading)
        {
            return null;
        }

        if (goal is not null)
        {
            throw heading.KeyPlace.Error("a posterior needs a likelihood", "replace 'minimize' by a section [observe]");
        }

        var section = heading.Table().WithOnly("draws", "seed");
        var maxDraws = Math.Min(FitLimits.Draws, FitLimits.DrawnValues / columnCount);
        return new PosteriorPlan((int)(section["draws"]?.WholeNumber(1, maxDraws) ?? DefaultDraws), SeedOf(section));
    }

    private void CheckSize(FitDefinition fit)
    {
        var cells = (long)(fit.Data?.Observations.Times.Length ?? 0) * fit.Comparisons.Count;
        var limit = Math.Min(FitLimits.Observations, FitLimits.Derivatives / fit.Free.Count);
        if (cells > limit)
        {
            throw root["data"]!.KeyPlace.Error(
                $"the data has {Spelling.Count(cells)} cells to fit, more than the limit of {Spelling.Count(limit)}",
                "choose rows with 'where', 'from' or 'to'");
        }
    }

    private string NoteColumn(string name, Place place)
    {
        columns.TryAdd(name, place);
        return root["data"] is not null
            ? name
            : throw place.Error(
                "the fit has no data", "add a section [data] with file = \"cases.csv\" and time = \"date\"");
    }
}
