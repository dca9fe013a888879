using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Models.Text;
using Sweep.Symbolic;
using Sweep.Symbolic.Algebra;

namespace Sweep.Analysis.Formulas;

/// <summary>Derives a model's formulas, and keeps those that agree with the numbers.</summary>
internal sealed class FormulaSurvey
{
    // A larger model's formulas would fill a page, so they are not sought.
    private const int MaxStates = 60;
    private const int MaxParameters = 200;

    // The accuracy of the numerical methods, and that of a central difference of them with this relative step.
    private const double Agreement = 1e-9;
    private const double DifferenceStep = 1e-4;
    private const double DifferenceAgreement = 1e-5;

    // The lengths from which a repeated sum is named: in R0, where a paper would, and elsewhere.
    private const int MinNamedInR0 = 3;
    private const int MinNamedElsewhere = 5;

    private const string Undefined = "it is undefined";
    private const string Disagrees = "the formula that was derived does not agree with the numbers at all nearby values";

    private readonly Model model;
    private readonly OrderedDictionary<string, string?> diseaseFree = [];
    private readonly OrderedDictionary<string, string?> elasticities = [];
    private readonly List<string> notes = [];
    private readonly Abbreviations abbreviations;

    /// <param name="family">The model with nothing varied.</param>
    /// <param name="set">The names of the inputs that the user set.</param>
    public FormulaSurvey(ModelFamily family, IEnumerable<string> set)
    {
        model = family.Model;
        abbreviations = new(model);
        model.States.Where(state => !state.IsTally).ToList().ForEach(state => diseaseFree[state.Name] = null);
        var parameters = model.Parameters.Count > MaxParameters ? [] : model.Parameters;
        parameters.ToList().ForEach(parameter => elasticities[parameter.Name] = null);
        var obstacle = !model.HasInfection ? Undefined
            : model.Period is not null ? "the model has a period"
            : model.States.Count > MaxStates || model.Parameters.Count > MaxParameters ? "it would be too long to read"
            : null;
        var r0 = obstacle is null ? Derive(new TrialPoints(family, Symbols(set)), out obstacle) : null;
        Formulas = new ModelFormulas
        {
            R0 = r0,
            DiseaseFree = diseaseFree,
            Elasticities = elasticities,
            Where = abbreviations.Definitions,
            Notes = r0 is null ? [$"R0 has no formula, because {obstacle}.", .. notes] : notes,
        };
    }

    public ModelFormulas Formulas { get; }

    private static bool Agree(double expected, double actual, double scale) =>
        Math.Abs(actual - expected) <= Agreement * scale;

    private static bool Agree(Trial trial, Expr[] state) =>
        trial.State.Zip(trial.Evaluate(state)).All(pair => Agree(pair.First, pair.Second, trial.State.Max()));

    /// <summary>
    /// Pinned inputs with one value are put equal. If the formulas for all other values fail at the present ones, as
    /// when vaccination is switched off, inputs at zero are put in too: first those that act without infection.
    /// </summary>
    private static IEnumerable<Dictionary<Expr, Expr>> Assumptions(TrialPoints points)
    {
        var zeros = points.Family.Varied.Where(input => points.PresentValueOf(input) == 0).ToList();
        var joined = points.Pinned.Except(zeros).GroupBy(points.PresentValueOf)
            .SelectMany(equals => equals.SkipLast(1).Select(input => (input, equals.Last())));
        var withoutInfection = ExprGraph.Variables(points.Family.Bind(points.System.Rates)).Concat(points.Pinned);
        IEnumerable<Expr>[] levels = [zeros.Intersect(points.Pinned), zeros.Intersect(withoutInfection), zeros];
        return levels.Select(level => joined.Concat(level.Select(input => (input, Expr.Zero))).ToDictionary())
            .DistinctBy(assumed => assumed.Count);
    }

    /// <summary>The parameters, and the initial values that are given as numbers other than zero.</summary>
    private IEnumerable<string> Symbols(IEnumerable<string> set)
    {
        bool IsSet(string name) => set.Contains(name) || set.Contains(model.Inputs.GroupOf(name) ?? name);
        var starts = model.States
            .Where(state => state.Initial is { IsConstant: true, IsZero: false } || IsSet(state.InitialName));
        return model.Parameters.Select(parameter => parameter.Name).Concat(starts.Select(state => state.InitialName));
    }

    private string? Derive(TrialPoints points, out string? obstacle)
    {
        obstacle = Undefined;
        if (!points.HasR0)
        {
            return null;
        }

        Action? writeDiseaseFreeAlone = null;
        foreach (var assumed in Assumptions(points))
        {
            try
            {
                var derivation = new Derivation(points, assumed);

                // Where a formula's state is negative, the population settles in another way, or dies out.
                var trials = points.Draw(assumed)
                    .Where((trial, i) => i == 0 || !trial.Evaluate(derivation.DiseaseFree).Any(value => value < 0))
                    .ToList();
                if (trials.Count < 3 || !trials.TrueForAll(trial => Agree(trial, derivation.DiseaseFree)))
                {
                    throw new NoFormulaException(Disagrees);
                }

                writeDiseaseFreeAlone ??= () => WriteDiseaseFree(derivation, points, assumed);
                var radius = derivation.FindR0();
                if (!trials.TrueForAll(trial => Agree(trial.R0, trial.Evaluate(radius.Value)[0], trial.R0)))
                {
                    throw new NoFormulaException(Disagrees);
                }

                radius.Parts.ToList().ForEach(part => abbreviations.Name(part.Part, part.Name));
                abbreviations.NameRepeated([radius.Value], derivation.Form.Factors, MinNamedInR0);
                var r0 = abbreviations.Write(radius.Value);
                WriteDiseaseFree(derivation, points, assumed);
                WriteElasticities(derivation, radius, points, trials[1]);
                return r0;
            }
            catch (NoFormulaException failure)
            {
                obstacle = failure.Message;
                if (failure is FormulaTooLongException)
                {
                    break;
                }
            }
        }

        writeDiseaseFreeAlone?.Invoke();
        return null;
    }

    /// <summary>
    /// An input that cannot move has no elasticity, which the note on when the formulas hold explains.
    /// </summary>
    private void WriteElasticities(Derivation derivation, RadiusFormula radius, TrialPoints points, Trial trial)
    {
        var missing = new List<(string Name, string Reason)>();
        void Attempt(string name, Action work)
        {
            try
            {
                work();
            }
            catch (NoFormulaException failure)
            {
                missing.Add((name, failure.Message));
            }
        }

        var found = new OrderedDictionary<string, Expr>();
        foreach (var input in model.Parameters.Select(parameter => parameter.Symbol).Except(points.Pinned))
        {
            Attempt(input.Name, () => found[input.Name] = Checked(radius, input, points, trial));
        }

        abbreviations.NameRepeated(found.Values, derivation.Form.Factors, MinNamedElsewhere);
        foreach (var (name, formula) in found)
        {
            Attempt(name, () => elasticities[name] = abbreviations.Write(formula));
        }

        notes.AddRange(missing.GroupBy(gap => gap.Reason, gap => gap.Name)
            .Select(names => $"The elasticity has no formula for {Spelling.List(names)}, because {names.Key}."));
    }

    private static Expr Checked(RadiusFormula radius, Expr input, TrialPoints points, Trial trial)
    {
        var formula = radius.ElasticityTo(input);
        double R0At(double share) =>
            points.Solve(new(trial.Inputs) { [input] = trial.Inputs[input] * (1 + share) })?.R0 ?? double.NaN;
        var expected = (R0At(DifferenceStep) - R0At(-DifferenceStep)) / (2 * DifferenceStep * trial.R0);
        return Math.Abs(trial.Evaluate(formula)[0] - expected) <= DifferenceAgreement * (1 + Math.Abs(expected))
            ? formula
            : throw new NoFormulaException(trial.R0 == 0 ? "R0 is zero" : Disagrees);
    }

    private void WriteDiseaseFree(Derivation derivation, TrialPoints points, Dictionary<Expr, Expr> assumed)
    {
        var conditions = assumed.Select(pair => $"{pair.Key} = {pair.Value}")
            .Concat(points.Pinned.Except([.. assumed.Keys, .. assumed.Values])
                .Select(input => $"{input} = {Spelling.Number(points.PresentValueOf(input))}"));
        if (conditions.Any())
        {
            notes.Add($"The formulas hold only while {string.Join(" and ", conditions)}.");
        }

        abbreviations.NameRepeated(derivation.DiseaseFree, derivation.Form.Factors, MinNamedElsewhere);
        foreach (var (state, formula) in model.States.Zip(derivation.DiseaseFree).Where(pair => !pair.First.IsTally))
        {
            try
            {
                diseaseFree[state.Name] = abbreviations.Write(formula);
            }
            catch (FormulaTooLongException failure)
            {
                notes.Add($"The disease-free {state.Name} has no formula, because {failure.Message}.");
            }
        }
    }
}
