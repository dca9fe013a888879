using Sweep.Analysis.Scenarios;
using Sweep.Models;
using static Sweep.Analysis.Bifurcations.DiagramNotes;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// Makes the diagram in two inputs. Slices along the window's edges and across it give a point of each curve, and each
/// curve is then followed on its own equations.
/// </summary>
internal sealed class PlaneTracer
{
    // Where the slices lie, as shares of the window. The outer ones keep off the edges, where a model may be singular.
    private static readonly double[] Shares = [0.501, 0.251, 0.751, 0.126, 0.376, 0.626, 0.876, 0.031, 0.002, 0.998];

    // A fold curve that begins at the threshold is sought this far to either side, as a share of the window.
    private const double Beside = 0.005;

    // The kinds of curve in the order in which they are listed, with their names.
    private static readonly OrderedDictionary<PlaneCurveKind, string> Kinds = new()
    {
        [PlaneCurveKind.Threshold] = "threshold",
        [PlaneCurveKind.Fold] = "fold",
        [PlaneCurveKind.Hopf] = "Hopf",
    };

    private readonly Model model;
    private readonly IReadOnlyDictionary<string, double> set;
    private readonly ModelInput[] inputs;
    private readonly double[] present;
    private readonly PlaneSlices slices;
    private readonly CancellationToken cancellation;

    public PlaneTracer(
        Model model,
        IReadOnlyDictionary<string, double> set,
        ModelInput parameter,
        ModelInput with,
        CancellationToken cancellation)
    {
        this.model = model;
        this.set = set;
        this.cancellation = cancellation;
        inputs = [parameter, with];
        var fixedFamily = new ModelFamily(model, set, []);
        var family = fixedFamily.AlsoVarying(parameter.Name, with.Name);
        present = [.. fixedFamily.Bind(family.Varied).Select(value => value.Value)];
        slices = new PlaneSlices(family, present, cancellation);
    }

    private BranchSurveyor Tools => slices.Tools;

    public BifurcationPlane Trace(double? from, double? to, double? withFrom, double? withTo)
    {
        var up = PlaneRanges.Up(slices, inputs[1], present, withFrom, withTo);
        var across = PlaneRanges.Across(slices, inputs[0], present[0], from, to, up);
        var network = Follow(across, up);
        var curves = Kinds.Keys
            .SelectMany(kind => network.Curves.Where(traced => traced.Curve.Kind == kind))
            .Select(traced => Describe(network, traced))
            .Where(curve => curve.IsLost || curve.Points.Count > 1)
            .ToList();
        var points =
            from special in network.Special
            let location = Describe(network, special.Point)
            where location is not null
            select new CodimensionTwoPoint(special.Kind, location);
        var doubts = Doubts(network, curves).ToList();
        return new BifurcationPlane(model, set, inputs[0].Name, inputs[1].Name)
        {
            Value = present[0],
            WithValue = present[1],
            R0 = DiagramTracer.Finite(R0At(present)),
            From = across.From,
            To = across.To,
            WithFrom = up.From,
            WithTo = up.To,
            Curves = curves,
            Points = [.. points],
            Outcomes = new OutcomeGrid(Tools.Program.Input.Reproduction, across, up, cancellation)
                .Compute(curves.SelectMany(curve => curve.Points)),
            IsComplete = doubts.Count == 0,
            Notes = [.. doubts, .. Remarks()],
        };
    }

    private PlaneNetwork Follow(DiagramRange across, DiagramRange up)
    {
        var network = new PlaneNetwork(Tools, new PlaneWalker(across, up), cancellation);
        var seeds = Shares
            .SelectMany(share => slices.Seeds(0, across, up.At(share)).Concat(slices.Seeds(1, up, across.At(share))))
            .ToList();
        seeds.FindAll(seed => seed.Kind == PlaneCurveKind.Threshold).ForEach(network.Add);
        var beside = network.Special.SelectMany(special =>
            new[] { -Beside, Beside }.Select(offset => special.Point[^1] + (offset * up.Width)));
        seeds.AddRange([.. beside.Where(up.Contains).SelectMany(value => slices.Seeds(0, across, value))]);
        seeds.ForEach(network.Add);
        return network;
    }

    // A point that fails its check is left out, and its curve counts as lost. But a model may be undefined on
    // the very edge of the window, as I/K is at K = 0.
    private PlaneCurve Describe(PlaneNetwork network, TracedCurve traced)
    {
        var points = new List<PlanePoint?>();
        foreach (var point in traced.Points)
        {
            points.Add(Describe(network, point));
            if (traced.Curve is HopfCurve hopf
                && points[^1] is { } described
                && !network.Special.Exists(special => special.Point == point))
            {
                hopf.ReferTo(point);
                var frequency = Math.Sqrt(hopf.Validity(point));
                points[^1] = described with
                {
                    LyapunovCoefficient = frequency > 0
                        ? network.Plane.Lyapunov.At(point, traced.Absent, frequency).Value
                        : null,
                };
            }
        }

        var inner = points.Skip(traced.Start == CurveEnd.Edge ? 1 : 0).SkipLast(traced.Finish == CurveEnd.Edge ? 1 : 0);
        return new PlaneCurve(
            traced.Curve.Kind,
            [.. points.OfType<PlanePoint>()],
            inner.Contains(null) || traced.Ends.Any(end => end.How == CurveEnd.Lost));
    }

    private PlanePoint? Describe(PlaneNetwork network, double[] point)
    {
        var system = Tools.Program.System;
        var diseaseFree = network.Load(point);
        var state = point.Length > inputs.Length ? point : diseaseFree;
        if (state is null)
        {
            return null;
        }

        // An uninfected state that is below the last digit of the largest is what a solve has left of a zero.
        var largest = state.Take(system.Count).Max();
        var lastDigit = double.BitIncrement(largest) - largest;
        state = [.. system.IsInfected.Zip(state, (isInfected, value) =>
            !isInfected && Math.Abs(value) < lastDigit ? 0 : value)];
        if (system.Check.Run(Tools.CheckFrame, point.AsSpan(^2..), state, diseaseFree ?? state) != Failure.None)
        {
            return null;
        }

        return new PlanePoint
        {
            Parameter = point[^2],
            With = point[^1],
            R0 = R0At(point[^2..]),
            Prevalence = system.Prevalence(state),
            State = system.ByName(state),
        };
    }

    private double R0At(double[] values) => Tools.DiseaseFreeAt(values) is null ? double.NaN : Tools.Solver.R0;

    private IEnumerable<string> Doubts(PlaneNetwork network, List<PlaneCurve> curves)
    {
        var lost = network.Curves
            .SelectMany(traced =>
                traced.Ends.Where(end => end.How == CurveEnd.Lost).Select(end => (traced.Curve.Kind, end.Point)))
            .ToList();
        foreach (var (kind, point) in lost.DistinctBy(end => end.Kind))
        {
            yield return $"A {Kinds[kind]} curve could not be followed near "
                + $"{inputs[0].Name} = {Short(point[^2])}, {inputs[1].Name} = {Short(point[^1])}, "
                + "so part of it is missing.";
        }

        var broken = curves.Where(curve => curve.IsLost).Select(curve => curve.Kind);
        foreach (var kind in broken.Except(lost.Select(end => end.Kind)))
        {
            yield return $"Some points of a {Kinds[kind]} curve failed their check, so that part of it is left out.";
        }

        if (slices.Failures.Find(slice => slice.Failure == Failure.BranchLost) is ({ } name, var value, _))
        {
            yield return $"At {name} = {Short(value)} a branch could not be followed, so curves may be missing.";
        }

        if (network.Curves.Count == 0 && Tools.DiseaseFreeAt(present) is null && slices.Failures.Count > 0)
        {
            yield return $"R0 is undefined ({slices.Failures[0].Failure.Reason()}), so no curve was traced.";
        }
    }

    private IEnumerable<string> Remarks()
    {
        if (slices.Failures.Exists(slice => slice.Failure == Failure.NoEndemicBranch))
        {
            yield return "No endemic branch leaves the disease-free state, as in a population without births, "
                + "so there is no fold or Hopf curve.";
        }

        if (slices.Failures.Exists(slice => slice.Failure is not (Failure.NoEndemicBranch or Failure.BranchLost)))
        {
            yield return "R0 is undefined in part of this plane, and no curve was sought there.";
        }

        if (slices.HasInvasions)
        {
            yield return "A second strain, a predator or an immune response can invade an endemic equilibrium here. "
                + "No curve marks where, but the outcomes allow for it.";
        }

        if (model.DependsOnTime)
        {
            yield return Time;
        }
    }
}
