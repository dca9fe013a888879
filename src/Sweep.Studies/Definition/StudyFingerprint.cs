using System.IO.Hashing;
using System.Runtime.InteropServices;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Studies.Definition;

/// <summary>Hashes what a study means rather than how it is written, so that mending a comment does not orphan a run.</summary>
internal sealed class StudyFingerprint
{
    private readonly XxHash128 hash = new();

    public static string Of(Study study)
    {
        var fingerprint = new StudyFingerprint();
        fingerprint.AddModel(study.Model, study.Set, [.. study.Varied]);
        fingerprint.AddScenarios(study);
        fingerprint.AddOutputs(study);
        if (study.Integrates)
        {
            fingerprint.AddTrajectories(study);
        }

        return Convert.ToHexStringLower(fingerprint.hash.GetCurrentHash());
    }

    private void AddModel(Model model, IReadOnlyDictionary<string, double> set, HashSet<string> varied)
    {
        foreach (var parameter in model.Parameters.OrderBy(p => p.Name, StringComparer.Ordinal))
        {
            Add(parameter.Name);
            Add(varied.Contains(parameter.Name) ? 0 : set.GetValueOrDefault(parameter.Name, parameter.Value), parameter.Minimum, parameter.Maximum);
        }

        var formulas = new List<Expr>();
        foreach (var state in model.States)
        {
            Add(state.Name);
            Add(state.IsInfected ? 1 : 0, state.DiseaseFreeValue is null ? 0 : 1);
            var initial = varied.Contains(state.InitialName) ? Expr.Zero : set.TryGetValue(state.InitialName, out var value) ? value : state.Initial;
            formulas.AddRange(state.Rate, initial, state.NewInfections, state.DiseaseFreeValue ?? Expr.Zero);
        }

        AddFormulas(formulas);
    }

    private void AddScenarios(Study study)
    {
        foreach (var axis in study.Axes)
        {
            Add(["axis", .. axis.Inputs]);
            Add([.. axis.Labels ?? []]);
            Add(axis.IsTable ? 1 : 0, axis.IsLog ? 1 : 0, axis.Count);
            for (var input = 0; input < axis.Inputs.Count; input++)
            {
                Add(axis.Range is { } range ? [range.From, range.To] : Enumerable.Range(0, axis.Count).Select(i => axis.Value(i, input)).ToArray());
            }
        }

        foreach (var input in study.Uncertain)
        {
            Add("uncertain", input.Name, input.Distribution.Kind.ToString());
            Add([.. input.Distribution.Arguments]);
        }

        if (study.Sampling is { } sampling)
        {
            Add(FormattableString.Invariant($"{sampling.Method} {sampling.Draws} {sampling.Seed} {sampling.Indices}"));
        }
    }

    private void AddOutputs(Study study)
    {
        foreach (var output in study.Outputs)
        {
            Add(["output", output.Name, .. output.Measures.SelectMany(m => new[] { m.Kind.ToString(), m.Input, m.Column })]);
        }

        AddFormulas([.. study.Outputs.SelectMany(output => output.Measures.SelectMany(m => new[] { m.Of, m.Time }).Append(output.Formula))]);
    }

    private void AddTrajectories(Study study)
    {
        var solver = study.Solver;
        Add(solver.Method.ToString());
        Add(study.Until ?? 0, solver.Step ?? 0, solver.RelativeTolerance, solver.AbsoluteTolerance ?? 0);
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
            Add(bands.Series.Times);
            AddFormulas(bands.Series.Formulas);
        }
    }

    private void AddFormulas(IReadOnlyList<Expr> formulas)
    {
        var numbers = new Dictionary<Expr, double>();
        foreach (var node in ExprGraph.InOrder(formulas))
        {
            Add(node.Op.ToString(), node.Name);
            Add(node.IsConstant ? [node.Value] : Array.ConvertAll(node.Operands.ToArray(), operand => numbers[operand]));
            numbers[node] = numbers.Count;
        }

        Add([.. formulas.Select(formula => numbers[formula])]);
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
