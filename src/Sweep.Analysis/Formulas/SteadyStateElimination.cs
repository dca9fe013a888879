using Sweep.Analysis.SteadyStates;
using Sweep.Symbolic;
using Sweep.Symbolic.Algebra;

namespace Sweep.Analysis.Formulas;

/// <summary>
/// Solves for the disease-free state as one would by hand: it takes an equation that is linear in some state, solves
/// it, and puts the result into the others. Where an equation has several factors, as S(1 − S/K) has, the numbers tell
/// which of them vanishes. They also tell which root of a quadratic is meant.
/// </summary>
internal sealed class SteadyStateElimination(FractionField field, TrialPoints points, Expr[] rates, Expr[] start)
{
    private readonly IReadOnlyList<Expr> states = points.System.Free;
    private readonly Dictionary<Expr, Expr> solved = [];

    /// <summary>
    /// The states that are roots of a quadratic, with names by which other formulas can refer to them.
    /// </summary>
    public List<(Expr Part, string Name)> Roots { get; } = [];

    /// <summary>The formula of each free state.</summary>
    public Dictionary<Expr, Expr> Solve()
    {
        var left = Eliminate(rates);
        if (solved.Count < states.Count)
        {
            var totals = Conservation.Of(points.Family, states, rates).General
                .Select(law => Expr.Sum(law.Weights.Select((weight, i) => weight * (states[i] - start[i]))));
            Eliminate(ExprGraph.Substitute([.. left, .. totals], solved));
        }

        return solved.Count == states.Count
            ? solved
            : throw new NoFormulaException("the equations without infection cannot be solved one state at a time");
    }

    /// <summary>Solves as many of the equations as it can, and returns the others.</summary>
    private Expr[] Eliminate(Expr[] equations)
    {
        while (true)
        {
            var factors =
                equations.Select(equation => VanishingFactor(field.Of(equation))).OfType<Polynomial>().ToList();
            equations = [.. factors.Select(field.Plain)];
            var step = factors.OrderBy(factor => StatesIn(factor).Count).ThenBy(factor => factor.Length)
                .SelectMany(LinearSolutions)
                .Concat(factors.SelectMany(QuadraticSolutions))
                .FirstOrDefault();
            if (step is null)
            {
                return equations;
            }

            foreach (var state in solved.Keys)
            {
                solved[state] = field.Plain(field.Of(solved[state].Substitute(step)));
            }

            solved.Add(step.Keys.Single(), step.Values.Single());
            equations = ExprGraph.Substitute(equations, step);
        }
    }

    private Polynomial? VanishingFactor(Fraction equation) => equation.Powers
        .Where(factor => factor.Value > 0 && StatesIn(factor.Key).Count > 0)
        .Select(factor => factor.Key)
        .MinBy(factor => RelativeSize(field.Plain(factor)));

    private IEnumerable<Dictionary<Expr, Expr>> LinearSolutions(Polynomial equation)
    {
        foreach (var (state, coefficients) in Expansions(equation))
        {
            if (coefficients is [var rest, var slope] && RelativeSize(field.Plain(slope)) > TermSizes.Rounding)
            {
                yield return new() { [state] = field.Plain(-rest / slope) };
            }
        }
    }

    private IEnumerable<Dictionary<Expr, Expr>> QuadraticSolutions(Polynomial equation)
    {
        if (StatesIn(equation).Count > 1 || Expansions(equation).ToList() is not [(var state, [var c, var b, var a])])
        {
            yield break;
        }

        double ValueOf(Expr formula) => ExprGraph.Evaluate([formula], points.PresentValueOf)[0];
        var form = new CompactForm(field, [], points.PresentValueOf);
        Rational sign = ValueOf(field.Plain(a)) < 0 ? -1 : 1;
        var middle = form.Of(-b * sign);
        var spread = Expr.Sqrt(form.Of(b * b) - form.Of(a * c * (Rational)4));
        var root = new[] { middle + spread, middle - spread }
            .Select(numerator => numerator / form.Of(a * (sign * 2)))
            .MinBy(candidate => Math.Abs(ValueOf(candidate - state)))!;
        field.Atom(root);
        Roots.Add((root, string.Concat(state.Name.Where(char.IsLetterOrDigit)) + "_0"));
        yield return new() { [state] = root };
    }

    /// <summary>
    /// An equation in powers of each of its states, the last first, unless that is also inside a function.
    /// </summary>
    private IEnumerable<(Expr State, List<Fraction> Coefficients)> Expansions(Polynomial equation)
    {
        var hidden =
            ExprGraph.Variables(equation.Atoms.Select(atom => field[atom]).Where(atom => atom.Op != Op.Variable));
        return from atom in equation.Atoms.Reverse()
               where states.Contains(field[atom]) && !hidden.Contains(field[atom])
               select (field[atom], equation.CoefficientsOf(atom).ConvertAll(field.Factoring.Of));
    }

    private List<Expr> StatesIn(Polynomial polynomial) =>
        [.. states.Intersect(ExprGraph.Variables(polynomial.Atoms.Select(atom => field[atom])))];

    /// <summary>A formula's size beside that of its terms, at the present values.</summary>
    private double RelativeSize(Expr formula)
    {
        var values = ExprGraph.Evaluate([formula, .. TermSizes.Of([formula])], points.PresentValueOf);
        return values[0] == 0 ? 0 : Math.Abs(values[0]) / values[1];
    }
}
