using Sweep.Analysis.Scenarios;
using Sweep.Models;
using static Sweep.Analysis.Bifurcations.DiagramTracer;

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

    // A finite range is shown whole unless it is this many times as wide as what happens in it.
    private const double MaxWaste = 20;

    // A bifurcation this many times as far out as the typical one is running off to infinity, and does not set the range.
    private const double Runaway = 5;

    // How nearly the rates must balance at a point of a curve.
    private const double Tolerance = 1e-7;

    private readonly Model model;
    private readonly IReadOnlyDictionary<string, double> set;
    private readonly ModelInput[] inputs;
    private readonly double[] present;
    private readonly PlaneSlices slices;
    private readonly CancellationToken cancellation;

    public PlaneTracer(Model model, IReadOnlyDictionary<string, double> set, ModelInput parameter, ModelInput with, CancellationToken cancellation)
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
        var up = ChooseHeight(withFrom, withTo);
        var across = ChooseWidth(from, to, up);
        var network = Follow(across, up);
        var curves = network.Curves.OrderBy(traced => traced.Curve.Kind switch { PlaneCurveKind.Threshold => 0, PlaneCurveKind.Fold => 1, _ => 2 })
            .Select(traced => Describe(network, traced)).Where(curve => curve.IsLost || curve.Points.Count > 1).ToList();
        var doubts = Doubts(network, curves).ToList();
        return new BifurcationPlane(model, set, inputs[0].Name, inputs[1].Name)
        {
            Value = present[0],
            WithValue = present[1],
            R0 = Finite(R0At(present)),
            From = across.From,
            To = across.To,
            WithFrom = up.From,
            WithTo = up.To,
            Curves = curves,
            Points = [.. network.Special.Select(special => Describe(network, special.Point) is { } point ? new CodimensionTwoPoint(special.Kind, point) : null).OfType<CodimensionTwoPoint>()],
            Outcomes = new OutcomeGrid(Tools.Program.Input.Reproduction, across, up, cancellation).Compute(curves.SelectMany(curve => curve.Points)),
            IsComplete = doubts.Count == 0,
            Notes = [.. doubts, .. Remarks()],
        };
    }

    private DiagramRange ChooseHeight(double? from, double? to)
    {
        var own = DiagramRange.Choose(inputs[1], from, to, present[1], from is null || to is null ? slices.Bifurcations(1, present[0]) : []);
        bool IsNear(double end) => Math.Abs(end - own.At(0.5)) < MaxWaste * own.Width;
        return new DiagramRange(
            from ?? (IsNear(inputs[1].Minimum) ? inputs[1].Minimum : Math.Min(own.From, present[1])),
            to ?? (IsNear(inputs[1].Maximum) ? inputs[1].Maximum : Math.Max(own.To, present[1])));
    }

    private DiagramRange ChooseWidth(double? from, double? to, DiagramRange up)
    {
        var values = from is null || to is null ? Shares[..^3].SelectMany(share => slices.Bifurcations(0, up.At(share))).ToList() : [];
        var typical = values.Select(Math.Abs).Order().ElementAtOrDefault(values.Count / 2);
        return DiagramRange.Choose(inputs[0], from, to, present[0], values.Where(value => Math.Abs(value) <= Runaway * typical));
    }

    private PlaneNetwork Follow(DiagramRange across, DiagramRange up)
    {
        var network = new PlaneNetwork(Tools, new PlaneWalker(across, up), cancellation);
        var seeds = Shares.SelectMany(share => slices.Seeds(0, across, up.At(share)).Concat(slices.Seeds(1, up, across.At(share)))).ToList();
        seeds.FindAll(seed => seed.Kind == PlaneCurveKind.Threshold).ForEach(network.Add);
        var beside = network.Special.SelectMany(special => new[] { -Beside, Beside }.Select(offset => special.Point[^1] + (offset * up.Width)));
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
            if (traced.Curve is HopfCurve hopf && points[^1] is { } described && !network.Special.Exists(special => special.Point == point))
            {
                hopf.ReferTo(point);
                var frequency = Math.Sqrt(hopf.Validity(point));
                points[^1] = described with { LyapunovCoefficient = frequency > 0 ? network.Plane.Lyapunov.At(point, traced.Absent, frequency).Value : null };
            }
        }

        var inner = points.Skip(traced.Start == CurveEnd.Edge ? 1 : 0).SkipLast(traced.Finish == CurveEnd.Edge ? 1 : 0);
        return new PlaneCurve(traced.Curve.Kind, [.. points.OfType<PlanePoint>()], inner.Contains(null) || traced.Ends.Any(end => end.How == CurveEnd.Lost));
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

        var largest = state.Take(system.Count).Max();
        state = [.. state.Select((value, i) => i < system.Count && Math.Abs(value) < double.BitIncrement(largest) - largest && !system.IsInfected[i] ? 0 : value)];
        return system.Check.Run(Tools.CheckFrame, point[^2..], state, diseaseFree ?? state, Tolerance) != Failure.None ? null : new PlanePoint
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
        string Name(PlaneCurveKind kind) => kind switch { PlaneCurveKind.Threshold => "threshold", PlaneCurveKind.Fold => "fold", _ => "Hopf" };
        var lost = network.Curves.SelectMany(traced => traced.Ends.Where(end => end.How == CurveEnd.Lost).Select(end => (traced.Curve.Kind, end.Point))).ToList();
        foreach (var (kind, point) in lost.DistinctBy(end => end.Kind))
        {
            yield return $"A {Name(kind)} curve was lost near {inputs[0].Name} = {Short(point[^2])}, {inputs[1].Name} = {Short(point[^1])}, so part of it is missing.";
        }

        foreach (var kind in curves.Where(curve => curve.IsLost).Select(curve => curve.Kind).Except(lost.Select(end => end.Kind)))
        {
            yield return $"Some points of a {Name(kind)} curve failed their check, so it counts as lost there.";
        }

        foreach (var (name, value, failure) in slices.Failures.Where(slice => slice.Failure == Failure.BranchLost).Take(1))
        {
            yield return $"At {name} = {Short(value)} a {failure.Reason()}, so curves may be missing.";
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
            yield return "No endemic branch leaves the disease-free state, as in a population without births, so there is no fold or Hopf curve.";
        }

        if (slices.Failures.Exists(slice => slice.Failure is not (Failure.NoEndemicBranch or Failure.BranchLost)))
        {
            yield return "R0 is undefined in part of this plane, and no curve was sought there.";
        }

        if (slices.HasInvasions)
        {
            yield return "A second strain, a predator or an immune response can invade an endemic equilibrium here. No curve marks where, but the outcomes allow for it.";
        }

        if (model.DependsOnTime)
        {
            yield return TimeNote;
        }
    }
}
