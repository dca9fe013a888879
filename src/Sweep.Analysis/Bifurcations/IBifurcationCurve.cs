using Sweep.Numerics.Continuation;

namespace Sweep.Analysis.Bifurcations;

/// <summary>
/// The equations of a curve of bifurcations. Its coordinates are any states, and then the two parameters.
/// </summary>
internal interface IBifurcationCurve : ICurve
{
    PlaneCurveKind Kind { get; }

    /// <summary>
    /// Functions of a point that change sign at special points. They are continuous within a step of the reference.
    /// </summary>
    IEnumerable<(CodimensionTwoKind Kind, Func<double[], double> Test)> Tests { get; }

    /// <summary>
    /// Makes a point of the curve the reference, by which eigenvalues and the signs of vectors are told near it.
    /// </summary>
    void ReferTo(double[] point);

    /// <summary>Positive on the curve. Beyond its zero the equations go on, but describe no bifurcation.</summary>
    double Validity(double[] point) => 1;
}
