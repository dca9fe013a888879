using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// Exact elasticities of R0 for any model. With K v = R0 v, w K = R0 w and z = V⁻¹ v, dR0 = w (dF − R0 dV) z / (w v),
/// where F and V move with the input and with the disease-free state.
/// </summary>
internal sealed class Elasticities
{
    // How far two estimates of one elasticity, or the two sides of a law, may differ by rounding.
    private const double Agreement = 1e-8;
    private const double LawTolerance = 1e-10;

    private readonly ReproductionProgram reproduction;
    private readonly ReproductionSolver solver;
    private readonly DerivativeProgram program;
    private readonly Frame frame;

    // Two pairs of eigenvectors from different starts. They disagree where strains tie and R0 has a corner.
    private readonly (double[] Left, double[] Stay)[] modes;
    private bool hasModes;
    private bool hasSteadyFormula;

    // The factored Jacobian of the free states; null if it is singular, so that the disease-free state cannot shift.
    private NewtonStep? newton;

    public Elasticities(ReproductionProgram reproduction, ReproductionSolver solver)
    {
        this.reproduction = reproduction;
        this.solver = solver;
        program = reproduction.Derivatives;
        frame = program.Program.CreateFrame();
        var n = reproduction.System.Infected.Count;
        modes = [(new double[n], new double[n]), (new double[n], new double[n])];
    }

    /// <summary>Solves at the solver's inputs, and does the work that all inputs share.</summary>
    public Failure Prepare()
    {
        var failure = solver.Solve();
        if (failure == Failure.None)
        {
            failure = solver.Matrices.Solve(solver.Inputs, solver.Free, solver.R0);
        }

        hasModes = failure == Failure.None && solver.R0 > 0 && FindModes();
        if (hasModes)
        {
            solver.Inputs.CopyTo(frame[program.Inputs]);
            solver.Free.CopyTo(frame[program.Free]);
            hasSteadyFormula = solver.HasSteadyFormula;
            newton = hasSteadyFormula || reproduction.SteadyInputs.Length == 0 ? null : FactorFreeStates();
        }

        return failure;
    }

    /// <summary>
    /// NaN where there is none: R0 is zero or has a corner, or the disease-free state is lost if the input moves.
    /// </summary>
    public double Of(int input) =>
        hasModes && solver.Inputs[input] == 0 ? 0 : RelativeChange(input, solver.Inputs[input]);

    /// <summary>The derivative of log R0 as an input moves at a speed.</summary>
    public double RelativeChange(int input, double speed)
    {
        frame[program.InputSpeeds].Clear();
        frame[program.FreeSpeeds].Clear();
        frame[program.InputSpeeds][input] = speed;
        if (!hasModes || (reproduction.SteadyInputs.Contains(input) && !ShiftFreeStates()))
        {
            return double.NaN;
        }

        var first = RelativeChange(modes[0]);
        return !HasImports() && Math.Abs(first - RelativeChange(modes[1])) <= Agreement * (1 + Math.Abs(first))
            ? first
            : double.NaN;
    }

    private bool FindModes()
    {
        var matrices = solver.Matrices;
        var draws = 0;
        foreach (var (left, stay) in modes)
        {
            for (var i = 0; i < left.Length; i++)
            {
                left[i] = Arbitrary.Share(draws++);
                stay[i] = Arbitrary.Share(draws++);
            }

            if (!matrices.TryEigenvectors(stay, left))
            {
                return false;
            }

            Lu.Divide(left, Lu.Dot(left, stay));
            matrices.DivideByV(stay);
        }

        return true;
    }

    // Also finds the y with J y = steady − start. A law c whose weights move then moves its total by c dJ y.
    private NewtonStep? FactorFreeStates()
    {
        var lags = frame[program.Lags];
        solver.GetStart(lags);
        var step = solver.Settler.Linearize(solver.Inputs, lags, solver.Free);
        if (step.IsDegenerate())
        {
            return null;
        }

        Lu.SubtractMultiple(lags, 1, solver.Free);
        step.SolveKeepingTotals(lags);
        return step;
    }

    private bool ShiftFreeStates()
    {
        if (hasSteadyFormula)
        {
            program.ShiftByFormula.Run(frame);
            return true;
        }

        if (newton is null)
        {
            return false;
        }

        program.EvaluateFreeStates.Run(frame);
        var shift = frame[program.FreeSpeeds];
        frame[program.Rates.Values].CopyTo(shift);
        for (var law = 0; law < newton.Laws.Length; law++)
        {
            var weights = newton.Laws[law].AsSpan(0, shift.Length);
            if (!Survives(weights))
            {
                return false;
            }

            shift[newton.Owners[law]] =
                Lu.Dot(weights, frame[program.Start]) + Lu.Dot(weights, frame[program.LaggedRates]);
        }

        newton.SolveFor(shift);
        return true;
    }

    private bool Survives(ReadOnlySpan<double> law)
    {
        var size = 0.0;
        for (var i = 0; i < law.Length; i++)
        {
            size += Math.Abs(law[i]) * frame[program.Rates.Sizes][i];
        }

        return Math.Abs(Lu.Dot(law, frame[program.Rates.Values])) <= LawTolerance * size;
    }

    private bool HasImports()
    {
        for (var i = 0; i < program.Imports.Count; i++)
        {
            if (program.Imports.WithoutRounding(frame, i) != 0)
            {
                return true;
            }
        }

        return false;
    }

    // What is only the rounding of terms that cancel is given as zero, so that an input with no effect shows as such.
    private double RelativeChange((double[] Left, double[] Stay) mode)
    {
        mode.Stay.CopyTo(frame[program.Seeds]);
        program.EvaluateInfected.Run(frame);
        var sum = (Lu.Dot(mode.Left, frame[program.F]) / solver.R0) - Lu.Dot(mode.Left, frame[program.V]);
        return Math.Abs(sum) < TermSizes.Rounding ? 0 : sum;
    }
}
