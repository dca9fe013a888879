using Sweep.Analysis.Scenarios;
using Sweep.Models;
using Sweep.Symbolic;

namespace Sweep.Explorer.Views;

/// <summary>Guesses at what a model's user will want to see first. They choose a view, and never a result.</summary>
internal static class ModelGuesses
{
    /// <summary>Each guess evaluates the equations once for so many parameters or states at most.</summary>
    private const int MaxTrials = 40;

    /// <summary>An outbreak is usually over in so many typical stays in an infected state.</summary>
    private const double StaysInOutbreak = 50;

    private const double PeriodsShown = 5;
    private const double Year = 365;

    /// <summary>The relative change by which a formula's dependence on a variable is tried.</summary>
    private const double Nudge = 1e-3;

    /// <summary>The parameter that new infections rise with most.</summary>
    public static string? Transmission(Model model) =>
        Strongest(model, Expr.Sum(model.States.Select(state => state.NewInfections)), except: null);

    /// <summary>A share between 0 and 1, which is usually a policy, or else the main way out of infection.</summary>
    public static string? Control(Model model, string? except)
    {
        var used = ExprGraph.Variables(model.States.SelectMany(state => new[] { state.Rate, state.Initial }));
        var share = model.PlainParameters.FirstOrDefault(parameter =>
            parameter is { Minimum: 0, Maximum: 1 } && parameter.Name != except && used.Contains(parameter.Symbol));
        var infected = model.States.Where(state => state.IsInfected);
        return share?.Name
            ?? Strongest(model, Expr.Sum(infected.Select(state => state.NewInfections - state.Rate)), except);
    }

    /// <summary>A round end time that suits the model's unit of time, whatever that is.</summary>
    public static double EndTime(Model model)
    {
        var family = new ModelFamily(model, new Dictionary<string, double>(), []);
        var infected = model.States.Where(state => state.IsInfected).ToList();
        var stays = (infected.Count > 0 ? infected : model.States).Take(MaxTrials)
            .Select(state => 1 / Math.Abs(Slope(family.Bind(state.NewInfections - state.Rate), state.Symbol, _ => 1)))
            .Where(stay => double.IsFinite(stay) && stay > 0)
            .DefaultIfEmpty(1)
            .Order()
            .ToList();
        var periods = model.Period is { } period ? PeriodsShown * family.Bind(period).Value : 0;
        var time = double.MaxNumber(StaysInOutbreak * stays[(stays.Count - 1) / 2], periods);
        return time is > Year / 2 and < 1.5 * Year ? Year : Slider.RoundUp(time);
    }

    /// <summary>The first parameter with the greatest elasticity in a formula, with every state at 1.</summary>
    private static string? Strongest(Model model, Expr formula, string? except)
    {
        double ValueOf(Expr variable) => model.Inputs.ValueOf(variable.Name) ?? 1;
        var used = ExprGraph.Variables(formula);
        var size = Math.Abs(ExprGraph.Evaluate([formula], ValueOf)[0]);
        return model.PlainParameters.Where(parameter => used.Contains(parameter.Symbol) && parameter.Name != except)
            .Take(MaxTrials)
            .MaxBy(parameter => Math.Round(Slope(formula, parameter.Symbol, ValueOf) * parameter.Value / size, 2))
            ?.Name;
    }

    private static double Slope(Expr formula, Expr variable, Func<Expr, double> valueOf)
    {
        var step = Nudge * (valueOf(variable) == 0 ? 1 : valueOf(variable));
        var moved = ExprGraph.Evaluate([formula], other => valueOf(other) + (other.Equals(variable) ? step : 0))[0];
        return (moved - ExprGraph.Evaluate([formula], valueOf)[0]) / step;
    }
}
