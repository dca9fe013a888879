using Sweep.Analysis.Branches;
using Sweep.Analysis.Scenarios;
using Sweep.Analysis.SteadyStates;
using Sweep.Kernels;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// One thread's means to list the <see cref="Faces"/> that a scenario must be searched in. In smooth equations they
/// change only where a coefficient vanishes or changes its sign, so most scenarios share those of the declared values.
/// </summary>
internal sealed class FaceFinder(EquilibriumProgram program, SteadyStateEquations equations)
{
    public const int MaxFaces = 64;

    // Each declared value is lowered by up to this share, so that none is at a special value such as an efficacy of 1.
    private const double Nudge = 0.01;

    private readonly EquilibriumSystem system = program.System;
    private readonly ScenarioValues values = program.Values;
    private readonly Frame frame = program.Values.CreateFrame();

    private FaceList Usual => field ??= FindUsual();

    /// <summary>The scenario's initial state with a factor of 1, and its faces.</summary>
    public (double[] Initial, List<bool[]> Faces) Of(EquilibriumSet found)
    {
        var usual = program.InFactor.IsSmooth && found.Inputs.Length > 0 ? Usual : null;
        var initial = values.Initial(frame, found.Inputs);
        var faces = usual;
        if (faces is null || !HaveSameSigns(values.Coefficients(frame), faces.Coefficients))
        {
            found.LoadInto(equations);
            faces = Find(initial, found.Scale, values.Needs(frame, bySignsAlone: false));
        }

        found.HasUnsearchedFaces = faces.IsCutShort;

        // Passive hosts have only the one steady state without infection, unless they have a continuum of them.
        var isDiseaseFreeKnown = system.Structure.HasPassiveHosts
            && found is { DiseaseFree: not null, UninfectedTotals: 0 };
        return (initial, isDiseaseFreeKnown ? faces.Endemic : faces.All);
    }

    private static bool HaveSameSigns(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        for (var i = 0; i < a.Length; i++)
        {
            if (!(a[i] * b[i] > 0 || a[i] == b[i]))
            {
                return false;
            }
        }

        return true;
    }

    private FaceList FindUsual()
    {
        var declared = system.Family.Model.Inputs;
        double[] inputs = [.. system.Family.Varied.Select((input, i) =>
            (declared.ValueOf(input.Name) is { } value and not 0 ? value : Arbitrary.SmallShare)
                * (1 - (Nudge * Arbitrary.Share(i))))];
        var initial = values.Initial(frame, inputs);
        equations.Load(inputs, initial);
        return Find(initial, Math.Max(system.Population(initial), 1), values.Needs(frame, bySignsAlone: true));
    }

    private FaceList Find(double[] initial, double scale, int[]?[] needs)
    {
        var all = Faces.Within(equations, system.MayBeAbsent, system.IsInfected, initial, scale, needs);
        var faces = all.Take(MaxFaces + 1).ToList();
        var isCutShort = faces.Count > MaxFaces;
        if (faces.TrueForAll(empty => empty.Contains(true)))
        {
            faces.Add(new bool[system.Count]);
        }

        return new FaceList(faces, faces.FindAll(system.HasInfected), isCutShort, [.. values.Coefficients(frame)]);
    }

    private sealed record FaceList(List<bool[]> All, List<bool[]> Endemic, bool IsCutShort, double[] Coefficients);
}
