using System.Text;
using Sweep.Symbolic;

namespace Sweep.Models.Tests.Language;

/// <summary>Reads models for tests, and evaluates their formulas.</summary>
internal static class Examined
{
    /// <summary>A model whose every table has the given text.</summary>
    public static Model WithTable(string text, string table) => new ModelFile("m.model", Encoding.UTF8.GetBytes(text))
    {
        OpenTable = (path, _) => new TableFile(path, path, Encoding.UTF8.GetBytes(table)),
    }.Parse();

    /// <summary>Formulas at the declared parameters, with state number k at 1 + k/7.</summary>
    public static double[] Values(this Model model, IEnumerable<Expr> formulas, double time = 0)
    {
        var states = model.States.Index().ToDictionary(state => state.Item.Symbol, state => 1 + (state.Index / 7.0));
        return ExprGraph.Evaluate(
            Products.Expand([.. formulas]), variable =>
                model.Inputs.ValueOf(variable.Name) ?? states.GetValueOrDefault(variable, time));
    }

    public static double[] Rates(this Model model, double time = 0) =>
        model.Values(model.States.Select(state => state.Rate), time);

    public static string StateNames(this Model model, Func<State, bool> isWanted = null) =>
        string.Join(' ', model.States.Where(isWanted ?? (_ => true)).Select(state => state.Name));

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (a, b) => Math.Abs(a - b) <= 1e-12 * (1 + Math.Abs(a)));

    /// <summary>Asserts that reading gives one fault, on a line, whose first line of text has some advice.</summary>
    public static Diagnostic AssertRefused(Func<Model> read, int line, string advice)
    {
        var fault = Assert.Single(Assert.Throws<InputException>(read).Diagnostics);
        Assert.Contains(advice, fault.ToString().Split('\n')[0], StringComparison.Ordinal);
        Assert.Equal(line, fault.Line);
        return fault;
    }
}
