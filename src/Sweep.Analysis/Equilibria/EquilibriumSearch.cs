using System.Numerics;
using Sweep.Analysis.Bifurcations;
using Sweep.Analysis.Reproduction;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// Finds a scenario's non-negative equilibria: first those on the branches that leave the disease-free state, and then
/// any others from many starts. Each is converged on the model's own equations before it counts.
/// </summary>
internal sealed class EquilibriumSearch
{
    public const int MostFaces = 64;

    private readonly EquilibriumProgram program;
    private readonly Frame frame;
    private readonly Flow flow;
    private readonly MultiStart multiStart;
    private readonly ReproductionSolver? solver;
    private readonly EndemicSearch? branches;
    private readonly EigenSolver eigenSolver;
    private readonly double[] jacobian;
    private readonly double[] initial;

    public EquilibriumSearch(EquilibriumProgram program)
    {
        this.program = program;
        frame = program.Program.CreateFrame();
        flow = new Flow(program.Flow);
        Found = new RestPoints(program.IsInfected);
        multiStart = new MultiStart(flow, program.IsInfected, Found);
        solver = program.Reproduction?.CreateSolver();
        branches = program.Curve is null ? null : new EndemicSearch(program.Curve);
        eigenSolver = new EigenSolver(flow.Count);
        (jacobian, initial) = (new double[flow.Count * flow.Count], new double[flow.Count]);
    }

    public Span<double> Inputs => frame[program.Inputs];

    public RestPoints Found { get; }

    /// <summary>Why R0 is undefined, if it is.</summary>
    public Failure ReproductionFailure { get; private set; }

    public double R0 => solver?.R0 ?? double.NaN;

    /// <summary>Whether the first of the isolated points found is the disease-free state.</summary>
    public bool HasDiseaseFreeState => solver is { HasDiseaseFreeState: true };

    public int ConservedTotals => flow.Laws.Count;

    /// <summary>Starts a search at <see cref="Inputs"/>, and returns why the branches could not be followed, if they could not.</summary>
    public Failure FollowBranches()
    {
        Begin();
        if (!HasDiseaseFreeState || ReproductionFailure != Failure.None)
        {
            return ReproductionFailure;
        }

        var failure = branches!.Run(Inputs, solver!.DiseaseFreeState);
        for (var i = 0; i < branches.Count; i++)
        {
            branches[i].CopyTo(flow.State);
            failure = multiStart.Polish(program.IsInfected) ? failure : Failure.BranchLost;
        }

        return failure;
    }

    /// <summary>Goes on from about that many starts. False if there are too many combinations of strains to try each.</summary>
    public bool SearchWidely(int starts, bool endemicOnly, CancellationToken cancellation)
    {
        var faces = new List<bool[]>();
        var hasInfected = program.IsInfected.Contains(true);
        var isWhole = !hasInfected || Faces.TryList(flow, [.. program.IsInfected.Select(isInfected => !isInfected)], Found.Scale, MostFaces, faces);

        if (endemicOnly)
        {
            faces.RemoveAll(face => !face.Zip(program.IsInfected).Contains((true, true)));
        }
        else if (program.Reproduction?.RestFormula is null)
        {
            // Uninfected states with nonlinear equations may have other rests, at which some have died out.
            isWhole &= Faces.TryList(flow, new bool[flow.Count], Found.Scale, MostFaces, faces);
        }

        initial.CopyTo(flow.State);
        multiStart.Follow();
        foreach (var face in faces)
        {
            multiStart.Search(face, Math.Max(8, starts / faces.Count), cancellation);
        }

        multiStart.SearchBetween(starts, cancellation);
        return isWhole;
    }

    /// <summary>The eigenvalues of the Jacobian at a state, by falling real part. False if it is not finite there.</summary>
    public bool TryEigenvalues(ReadOnlySpan<double> state, Span<Complex> eigenvalues)
    {
        state.CopyTo(flow.State);
        flow.Evaluate();
        for (var at = 0; at < jacobian.Length; at++)
        {
            jacobian[at] = flow.SlopeWithoutRounding(at);
        }

        return eigenSolver.Solve(jacobian, flow.Count, eigenvalues);
    }

    /// <summary>The values of the program's measures at a state.</summary>
    public ReadOnlySpan<double> Measure(ReadOnlySpan<double> state)
    {
        state.CopyTo(frame[program.State]);
        program.Measure.Run(frame);
        return frame[program.Measures];
    }

    private void Begin()
    {
        flow.Load(Inputs);
        program.PlaceAtStart.Run(frame);
        frame[program.State].CopyTo(initial);
        if (solver is not null)
        {
            Inputs.CopyTo(solver.Inputs);
            ReproductionFailure = solver.Solve();
        }

        var (atRest, atStart) = (0.0, 0.0);
        for (var i = 0; i < flow.Count; i++)
        {
            flow.Origin[i] = HasDiseaseFreeState ? solver!.DiseaseFreeState[program.ModelIndex[i]] : initial[i];
            (atRest, atStart) = (atRest + flow.Origin[i], atStart + initial[i]);
        }

        Found.Reset(atRest > 0 ? atRest : atStart > 0 ? atStart : 1);
        if (HasDiseaseFreeState)
        {
            Found.Add(flow.Origin, isDegenerate: false);
        }
    }
}
