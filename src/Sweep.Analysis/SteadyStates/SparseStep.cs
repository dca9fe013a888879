using System.Runtime.CompilerServices;
using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Symbolic;

namespace Sweep.Analysis.SteadyStates;

/// <summary>
/// A Newton step and the tangent of a curve of equilibria, in one kernel. Once one infected state and the parameter are
/// given, the other states follow by sparse elimination on the diagonal, even at a fold. That leaves two equations in
/// two unknowns.
/// </summary>
internal sealed class SparseStep
{
    private readonly Expr[] equations;
    private readonly Expr[][] jacobian;
    private readonly int lead;
    private readonly Slots normalSlots;
    private readonly Slots correctionSlots;
    private readonly Slots tangentSlots;
    private readonly Kernel kernel;

    public SparseStep(KernelBuilder builder, Expr[] equations, Expr[][] jacobian, int lead)
    {
        this.equations = equations;
        this.jacobian = jacobian;
        this.lead = lead;
        Expr[] normal = [.. jacobian[0].Select((_, i) => Expr.Variable($"#normal{i}"))];
        var (correction, tangent, isPositive) = Formulas(normal);
        normalSlots = builder.Varying(normal);
        correctionSlots = builder.Results(normal.Length);
        tangentSlots = builder.Results(normal.Length);
        kernel = builder.Add([.. correctionSlots.Assign(correction), .. tangentSlots.Assign(tangent)], isPositive);
    }

    /// <summary>
    /// The step within the hyperplane of a normal, the tangent whose product with it is 1, and the orientation.
    /// </summary>
    public (List<Expr> Correction, List<Expr> Tangent, Expr IsPositive) Formulas(Expr[] normal)
    {
        var n = equations.Length;
        int[] others = [.. Enumerable.Range(0, n).Where(i => i != lead)];
        var lu = new SymbolicLu([.. others.Select(i => others.Select(j => jacobian[i][j]).ToArray())]);
        var repair = lu.Solve(others.Select(i => -equations[i]));
        var perLead = lu.Solve(others.Select(i => -jacobian[i][lead]));
        var perParameter = lu.Solve(others.Select(i => -jacobian[i][n]));
        Expr Dot(Expr[] row, Expr[] column) => Expr.Sum(others.Select((j, k) => row[j] * column[k]));
        List<Expr> Assemble(Expr ofLead, Expr ofParameter, IEnumerable<Expr> offsets)
        {
            var moves = offsets
                .Select((offset, k) => offset + (perLead[k] * ofLead) + (perParameter[k] * ofParameter))
                .ToList();
            moves.Insert(lead, ofLead);
            return [.. moves, ofParameter];
        }

        // The lead's own equation is a·x + b·y + e = 0, and the hyperplane is c·x + d·y + f = 0.
        var a = jacobian[lead][lead] + Dot(jacobian[lead], perLead);
        var b = jacobian[lead][n] + Dot(jacobian[lead], perParameter);
        var e = equations[lead] + Dot(jacobian[lead], repair);
        var c = normal[lead] + Dot(normal, perLead);
        var d = normal[n] + Dot(normal, perParameter);
        var f = Dot(normal, repair);
        var determinant = (a * d) - (b * c);
        var inverse = 1 / determinant;
        return (
            Assemble(((b * f) - (d * e)) * inverse, ((c * e) - (a * f)) * inverse, repair),
            Assemble(-b * inverse, a * inverse, others.Select(_ => Expr.Zero)),
            Enumerable.Range(0, n - 1)
                .Aggregate(determinant, (signed, k) => Expr.If(lu.Pivot(k) < 0, -signed, signed)) > 0);
    }

    /// <summary>Returns the sign of the bordered determinant, up to a sign that is the same everywhere.</summary>
    public bool Run(
        SteadyStateEquations equations,
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> normal,
        Span<double> correction,
        Span<double> tangent)
    {
        var frame = equations.Frame;
        Copy(point, frame[equations.System.Point]);
        Copy(normal, frame[normalSlots]);
        var isPositive = kernel.Run(frame) != 0;
        Copy(frame[correctionSlots], correction);
        Copy(frame[tangentSlots], tangent);
        return isPositive;
    }

    // A block copy would read as one vector what was just written number by number, which stalls the processor.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(ReadOnlySpan<double> from, Span<double> to)
    {
        for (var i = 0; i < from.Length; i++)
        {
            to[i] = from[i];
        }
    }
}
