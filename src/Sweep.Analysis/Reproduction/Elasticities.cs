using Sweep.Analysis.Equilibria;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// Exact elasticities of R0 for any model. With K v = R0 v, w K = R0 w and z = V⁻¹ v, dR0 = w (dF − R0 dV) z / (w v),
/// where F and V move with the input and with the disease-free state.
/// </summary>
internal sealed class Elasticities
{
    private readonly ReproductionProgram reproduction;
    private readonly ReproductionSolver solver;
    private readonly SlopeProgram program;
    private readonly Frame frame;
    private readonly NewtonStep newton;
    private readonly double[] shift;

    // Two pairs from different starts. They disagree where strains tie and R0 has a corner.
    private readonly (double[] Left, double[] Stay)[] modes;
    private bool hasModes;
    private bool canShift;

    public Elasticities(ReproductionProgram reproduction, ReproductionSolver solver)
    {
        (this.reproduction, this.solver, program) = (reproduction, solver, reproduction.Slopes);
        frame = program.Program.CreateFrame();
        newton = new NewtonStep(solver.Flow);
        shift = new double[program.Free.Count];
        var n = reproduction.System.Infected.Count;
        modes = [(new double[n], new double[n]), (new double[n], new double[n])];
    }

    /// <summary>Solves at the solver's inputs, and does the work that all inputs share.</summary>
    public Failure Prepare()
    {
        var failure = solver.Solve();
        failure = failure == Failure.None ? solver.Matrices.Solve(solver.Inputs, solver.Free) : failure;
        hasModes = failure == Failure.None && solver.R0 > 0 && FindModes();
        if (hasModes)
        {
            solver.Inputs.CopyTo(frame[program.Inputs]);
            solver.Free.CopyTo(frame[program.Free]);
            canShift = FactorRest();
        }

        return failure;
    }

    /// <summary>NaN where there is none: R0 is zero or has a corner, or the disease-free state is lost if the input moves.</summary>
    public double Of(int input)
    {
        if (!hasModes)
        {
            return double.NaN;
        }

        if (solver.Inputs[input] == 0)
        {
            return 0;
        }

        frame[program.InputSpeeds].Clear();
        frame[program.FreeSpeeds].Clear();
        frame[program.InputSpeeds][input] = solver.Inputs[input];
        if (reproduction.RestInputs.Contains(input) && !ShiftRest())
        {
            return double.NaN;
        }

        program.Evaluate.Run(frame);
        var (first, second) = (RelativeSlope(modes[0]), RelativeSlope(modes[1]));
        return !HasImports() && Math.Abs(first - second) <= 1e-8 * (1 + Math.Abs(first)) ? first : double.NaN;
    }

    private bool FindModes()
    {
        var (matrices, draws) = (solver.Matrices, 0);
        foreach (var (left, stay) in modes)
        {
            for (var i = 0; i < left.Length; i++)
            {
                (left[i], stay[i]) = (Conservation.Arbitrary(draws++), Conservation.Arbitrary(draws++));
            }

            if (!matrices.Spectrum.TryEigenvectors(matrices.K, matrices.Radius, stay, left))
            {
                return false;
            }

            var overlap = Lu.Dot(left, stay);
            matrices.DivideByV(stay);
            foreach (ref var entry in left.AsSpan())
            {
                entry /= overlap;
            }
        }

        return true;
    }

    // Also finds the y with J y = rest − start. A law c whose weights move then moves its total by c dJ y.
    private bool FactorRest()
    {
        var flow = solver.Flow;
        flow.Load(solver.Inputs);
        solver.Free.CopyTo(flow.State);
        flow.Evaluate();
        if (newton.IsDegenerate())
        {
            return false;
        }

        var lags = frame[program.Lags];
        solver.GetStart(lags);
        Lu.SubtractMultiple(lags, 1, solver.Free);
        newton.KeepTotals(lags);
        newton.SolveFor(lags);
        return true;
    }

    private bool ShiftRest()
    {
        if (!canShift)
        {
            return false;
        }

        program.Evaluate.Run(frame);
        frame[program.Rates.Values].CopyTo(shift);
        var laws = solver.Flow.Laws;
        for (var law = 0; law < laws.Count; law++)
        {
            if (!Survives(laws[law]))
            {
                return false;
            }

            shift[laws.Owner(law)] = Lu.Dot(laws[law], frame[program.Start]) + Lu.Dot(laws[law], frame[program.LaggedRates]);
        }

        newton.SolveFor(shift);
        shift.CopyTo(frame[program.FreeSpeeds]);
        return true;
    }

    private bool Survives(ReadOnlySpan<double> law)
    {
        var size = 0.0;
        for (var i = 0; i < law.Length; i++)
        {
            size += Math.Abs(law[i]) * frame[program.Rates.Sizes][i];
        }

        return Math.Abs(Lu.Dot(law, frame[program.Rates.Values])) <= 1e-10 * size;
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
    private double RelativeSlope((double[] Left, double[] Stay) mode)
    {
        var (n, sum) = (mode.Left.Length, 0.0);
        for (var i = 0; i < n; i++)
        {
            var gained = Lu.Dot(frame[program.F].Slice(i * n, n), mode.Stay) / solver.R0;
            sum += mode.Left[i] * (gained - Lu.Dot(frame[program.V].Slice(i * n, n), mode.Stay));
        }

        return Math.Abs(sum) < LeftNullSpace.Rounding ? 0 : sum;
    }
}
