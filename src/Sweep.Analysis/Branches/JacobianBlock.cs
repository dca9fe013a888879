using Sweep.Analysis.SteadyStates;
using Sweep.Numerics.Graphs;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Branches;

/// <summary>
/// A copy of the rows and columns of a Jacobian that belong to some of its states. Vectors cover all states.
/// </summary>
internal sealed class JacobianBlock
{
    // A pivot that is this small beside the terms that made it is what rounding left of a zero.
    private const double Cancelled = 1e-13;

    private readonly int[] pivots;

    /// <summary>
    /// Takes the states whose mark is <paramref name="wanted"/> from where the equations were last evaluated.
    /// </summary>
    public JacobianBlock(SteadyStateEquations equations, bool[] marks, bool wanted = true)
    {
        Members = new int[marks.Count(wanted)];
        for (int i = 0, count = 0; i < marks.Length; i++)
        {
            if (marks[i] == wanted)
            {
                Members[count++] = i;
            }
        }

        pivots = new int[Count];
        Entries = new double[Count * Count];
        for (var i = 0; i < Count; i++)
        {
            var row = equations.Row(Members[i]);
            for (var j = 0; j < Count; j++)
            {
                Entries[(i * Count) + j] = row[Members[j]];
            }
        }
    }

    public int[] Members { get; }

    public int Count => Members.Length;

    public double[] Entries { get; }

    /// <summary>
    /// The real part of the leading eigenvalue of the marked states, which is how fast they would grow from nothing.
    /// </summary>
    public static double Growth(SteadyStateEquations equations, bool[] marks)
    {
        var first = Array.IndexOf(marks, true);
        if (first == Array.LastIndexOf(marks, true))
        {
            return equations.Row(first)[first];
        }

        var block = new JacobianBlock(equations, marks);
        return Spectrum.Of(block.Entries, block.Count)?[0].Real ?? double.NaN;
    }

    /// <summary>The irreducible blocks that hold the marked states, where the equations were last evaluated.</summary>
    public static List<bool[]> Irreducible(SteadyStateEquations equations, bool[] marks) =>
        Reachability.Components(Links(equations), marks);

    public static bool[] Links(SteadyStateEquations equations)
    {
        var links = new bool[equations.Count * equations.Count];
        equations.CopyLinks(links);
        return links;
    }

    public bool Factor() => Lu.Factor(Entries, Count, pivots);

    /// <summary>Whether the factored block is really singular.</summary>
    public bool HasCancelledPivot()
    {
        for (var k = 0; k < Count; k++)
        {
            var terms = 0.0;
            for (var j = 0; j < k; j++)
            {
                terms += Math.Abs(Entries[(k * Count) + j] * Entries[(j * Count) + k]);
            }

            if (Math.Abs(Entries[(k * Count) + k]) < Cancelled * terms)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Solves in place on the members' entries, and leaves the others alone.</summary>
    public void Solve(Span<double> vector, bool transposed = false)
    {
        Span<double> x = stackalloc double[Count];
        for (var k = 0; k < Count; k++)
        {
            x[k] = vector[Members[k]];
        }

        if (transposed)
        {
            Lu.SolveTransposed(Entries, Count, pivots, x);
        }
        else
        {
            Lu.Solve(Entries, Count, pivots, x);
        }

        for (var k = 0; k < Count; k++)
        {
            vector[Members[k]] = x[k];
        }
    }
}
