using System.IO.Hashing;
using System.Runtime.InteropServices;
using Sweep.Analysis;
using Sweep.Models.Binding;
using Sweep.Models.Syntax;
using Sweep.Numerics.Sampling;
using Sweep.Studies.Toml;

namespace Sweep.Studies.Definition;

/// <summary>
/// A hash of all that a study's results depend on. It reads the study's syntax and values, never its compiled form,
/// so a study of format 1 has the fingerprint that version 1.0.0 gave it. Comments and layout change it only in a
/// study that uses later syntax, which <see cref="StudyMeaning"/> then recognises.
/// </summary>
internal sealed class StudyFingerprint
{
    private readonly XxHash128 hash = new();
    private readonly Study study;
    private readonly Format1Binder binder;

    /// <summary>For each number written as a formula, such as "exp(-3)", the last bits that format 1 gave it.</summary>
    private readonly Dictionary<double, double> format1Values = [];

    private StudyFingerprint(Study study)
    {
        this.study = study;
        binder = new Format1Binder(study.Model);
    }

    private string Digest => Convert.ToHexStringLower(hash.GetCurrentHash());

    public static string Of(Study study)
    {
        var fingerprint = new StudyFingerprint(study);
        if (fingerprint.TryAddFormat1())
        {
            return fingerprint.Digest;
        }

        fingerprint.Add(study.Text, study.Model.Text, OfValues(study));
        study.Model.Files.ToList().ForEach(table => fingerprint.hash.Append(table.Content));
        foreach (var (name, value) in study.Set)
        {
            fingerprint.Add(name);
            fingerprint.Add(value);
        }

        return fingerprint.Digest;
    }

    /// <summary>A hash of the scenarios, the solver and the data, which have no formulas.</summary>
    public static string OfValues(Study study)
    {
        var fingerprint = new StudyFingerprint(study);
        fingerprint.AddScenarios();
        if (study.Integrates)
        {
            fingerprint.AddTrajectories();
        }

        return fingerprint.Digest;
    }

    private static string NameOf(DistributionKind kind) => kind switch
    {
        DistributionKind.Uniform => "Uniform",
        DistributionKind.LogUniform => "LogUniform",
        DistributionKind.Triangular => "Triangular",
        DistributionKind.Normal => "Normal",
        DistributionKind.LogNormal => "LogNormal",
        DistributionKind.Beta => "Beta",
        DistributionKind.Gamma => "Gamma",
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    private static string NameOf(SamplingMethod method) => method switch
    {
        SamplingMethod.LatinHypercube => "LatinHypercube",
        SamplingMethod.Sobol => "Sobol",
        SamplingMethod.Random => "Random",
        _ => throw new ArgumentOutOfRangeException(nameof(method)),
    };

    private static string NameOf(SolverMethod method) => method switch
    {
        SolverMethod.Auto => "Auto",
        SolverMethod.Rk4 => "Rk4",
        SolverMethod.Stiff => "Stiff",
        _ => throw new ArgumentOutOfRangeException(nameof(method)),
    };

    private static IEnumerable<Formula> NumberFormulas(TomlValue? value) => value?.Content switch
    {
        TomlTable table => table.Values.SelectMany(NumberFormulas),
        List<TomlValue> list => list.SelectMany(NumberFormulas),
        string text when !IsChoice(value.Key, text) => [FormulaParser.Parse(text, value.Place)],
        _ => [],
    };

    /// <summary>A word such as "rk4" or "log". A parameter may be called "scale" too, and then has a formula.</summary>
    private static bool IsChoice(string key, string text) =>
        key is "method" or "scale" && !text.Contains('(')
            && text.FirstOrDefault(char.IsLetterOrDigit) is not (>= '0' and <= '9');

    private bool TryAddFormat1()
    {
        if (study.Document.Root["infected"] is not null || !binder.Declare())
        {
            return false;
        }

        NoteNumberFormulas();
        AddModel();
        AddScenarios();
        AddOutputs();
        if (study.Integrates)
        {
            AddTrajectories();
        }

        if (study.Bands is { } bands)
        {
            AddFormulas([.. bands.Labels.Select(label => binder.Bind(FormulaParser.Parse(label, default)))]);
        }

        return !binder.HasMetLaterSyntax;
    }

    private void NoteNumberFormulas()
    {
        var root = study.Document.Root;
        var settings = study.Document.Settings.Select(setting => setting.Place.Source?.Text).OfType<string>();
        var formulas = new[] { root["until"], root["set"], root["grid"], root["solver"] }.SelectMany(NumberFormulas)
            .Concat(NumberFormulas(root["uncertain"]).SelectMany(distribution => distribution.Children))
            .Concat(settings.Select(setting => FormulaParser.Parse(setting.Split('=', 2)[1], default)));
        foreach (var formula in formulas.Select(formula => (formula as NamedArgument)?.Value ?? formula))
        {
            format1Values[Constants.Evaluate(formula)] = ValueOf(formula);
        }
    }

    // Adding zero turns -0 into 0.
    private double ValueOf(Formula number) => number is Literal literal ? literal.Value : binder.Bind(number).Value + 0;

    private double AsFormat1(double value) => format1Values.GetValueOrDefault(value, value);

    /// <summary>What the study makes of an input: 0 if it varies it, or the value that it sets.</summary>
    private double? GivenValue(string input, HashSet<string> varied)
    {
        if (varied.Contains(input))
        {
            return 0;
        }

        return study.Set.TryGetValue(input, out var value) ? AsFormat1(value) : null;
    }

    private void AddModel()
    {
        var varied = study.Varied.ToHashSet();
        var statements = study.Model.Statements;
        var parameters = statements.Where(statement => statement.Kind == StatementKind.Parameter);
        foreach (var parameter in parameters.OrderBy(parameter => parameter.Name, StringComparer.Ordinal))
        {
            var value = ValueOf(parameter.Value);
            var (minimum, maximum) = parameter.Range is var (low, high)
                ? (ValueOf(low), ValueOf(high))
                : (value >= 0 ? 0 : double.NegativeInfinity, double.PositiveInfinity);
            Add(parameter.Name);
            Add(GivenValue(parameter.Name, varied) ?? value, minimum, maximum);
        }

        var formulas = new List<Format1Node>();
        var byName = statements.ToLookup(statement => statement.Name);
        foreach (var equation in statements.Where(statement => statement.Kind == StatementKind.Equation))
        {
            Statement? Line(StatementKind kind) => byName[equation.Name].FirstOrDefault(line => line.Kind == kind);
            Format1Node Bind(StatementKind kind) => Line(kind) is { } line
                ? binder.Bind(line.Value)
                : binder.Constant(0);

            Add(equation.Name);
            Add(Line(StatementKind.Infected) is null ? 0 : 1, Line(StatementKind.DiseaseFreeValue) is null ? 0 : 1);
            formulas.AddRange(
                Bind(StatementKind.Equation),
                GivenValue(equation.Name + "(0)", varied) is { } given
                    ? binder.Constant(given)
                    : Bind(StatementKind.InitialValue),
                Bind(StatementKind.NewInfections),
                Bind(StatementKind.DiseaseFreeValue));
        }

        AddFormulas(formulas);
    }

    private void AddScenarios()
    {
        foreach (var axis in study.Axes)
        {
            Add(["axis", .. axis.Inputs]);
            Add([.. axis.Labels ?? []]);
            Add(axis.IsTable ? 1 : 0, axis.IsLog ? 1 : 0, axis.Count);
            for (var input = 0; input < axis.Inputs.Count; input++)
            {
                double[] values = axis.Range is { } range
                    ? [range.From, range.To]
                    : [.. Enumerable.Range(0, axis.Count).Select(point => axis.Value(point, input))];
                Add(axis.IsTable ? values : Array.ConvertAll(values, AsFormat1));
            }
        }

        foreach (var input in study.Uncertain)
        {
            var distribution = input.Distribution;
            Add("uncertain", input.Name, distribution is null ? "Rows" : NameOf(distribution.Kind));
            Add(distribution is null ? input.Rows : [.. distribution.Arguments.Select(AsFormat1)]);
        }

        if (study.Sampling is var (draws, method, seed, indices))
        {
            Add(FormattableString.Invariant($"{NameOf(method)} {draws} {seed} {indices}"));
        }
    }

    private void AddOutputs()
    {
        var formulas = new List<Format1Node>();
        foreach (var entry in study.Document.Root["outputs"]!.Table().Values)
        {
            var (formula, measures) = binder.BindOutput(entry.Key, FormulaParser.Parse(entry.Text(""), entry.Place));
            Add(["output", entry.Key, .. measures.SelectMany(call => new[] { call.Kind, call.Input, call.Column })]);
            formulas.AddRange([.. measures.SelectMany(call => new[] { call.Of, call.Time }), formula]);
        }

        AddFormulas(formulas);
    }

    private void AddTrajectories()
    {
        var solver = study.Solver;
        double[] settings =
            [study.Until ?? 0, solver.Step ?? 0, solver.RelativeTolerance, solver.AbsoluteTolerance ?? 0];
        Add(NameOf(solver.Method));
        Add(Array.ConvertAll(settings, AsFormat1));
        if (study.Data?.Observations is { } data)
        {
            Add(data.Times);
            foreach (var (name, values) in data.Columns.OrderBy(column => column.Key, StringComparer.Ordinal))
            {
                Add(name);
                Add(values);
            }
        }

        if (study.Bands is { } bands)
        {
            Add([.. bands.Labels]);
            Add(Array.ConvertAll(bands.Series.Times, AsFormat1));
        }
    }

    private void AddFormulas(List<Format1Node> formulas)
    {
        var numbers = new Dictionary<int, int>();
        double NumberOf(Format1Node node) => numbers[node.Id];
        foreach (var node in Format1Graph.InOrder(formulas))
        {
            Add(node.Op, node.Name);
            Add(node.IsConstant ? [node.Value] : Array.ConvertAll(node.Operands, NumberOf));
            numbers[node.Id] = numbers.Count;
        }

        Add([.. formulas.Select(NumberOf)]);
    }

    private void Add(params string[] texts)
    {
        Add(texts.Length);
        foreach (var text in texts)
        {
            Add(text.Length);
            hash.Append(MemoryMarshal.AsBytes(text.AsSpan()));
        }
    }

    private void Add(params double[] numbers)
    {
        hash.Append(MemoryMarshal.AsBytes([numbers.Length]));
        hash.Append(MemoryMarshal.AsBytes(numbers.AsSpan()));
    }
}
