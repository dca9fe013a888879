using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Numerics.Optimization;

/// <summary>The step that lowers a quadratic model most, within a radius and within the unit cube.</summary>
internal sealed class BoxStep(int size)
{
    /// <summary>A curvature this small changes the cost by next to nothing across the whole cube.</summary>
    private const double MinDamping = 1e-4;

    /// <summary>
    /// This share of each diagonal entry is added to it, so that rounding leaves the matrix definite.
    /// </summary>
    private const double RoundingShare = 1e-13;

    private const double RadiusSlack = 1.1;
    private const int MaxDampingUpdates = 30;

    private readonly double[] factor = new double[size * size];
    private readonly double[] solution = new double[size];
    private readonly double[] scratch = new double[size];
    private readonly List<int> free = new(size);

    public double[] Step { get; } = new double[size];

    public double Length => Math.Sqrt(Lu.Dot(Step, Step));

    /// <summary>The fall in the cost that a quadratic model expects of <see cref="Step"/>.</summary>
    public double Gain(double[] gradient, double[] curvature)
    {
        var change = 0.0;
        for (var i = 0; i < size; i++)
        {
            change += Step[i] * (gradient[i] + (Lu.Dot(curvature.AsSpan(i * size, size), Step) / 2));
        }

        return -change;
    }

    /// <summary>
    /// Finds the step, leaving the coordinate <paramref name="held"/> alone. False if the model has no minimum.
    /// </summary>
    public bool Find(ReadOnlySpan<double> point, double[] gradient, double[] curvature, double radius, int? held)
    {
        Array.Clear(Step);
        free.Clear();
        for (var i = 0; i < size; i++)
        {
            var isPressedOnBound = (point[i] <= 0 && gradient[i] >= 0) || (point[i] >= 1 && gradient[i] <= 0);
            if (i != held && !isPressedOnBound)
            {
                free.Add(i);
            }
        }

        while (free.Count > 0)
        {
            if (!SolveWithin(gradient, curvature, radius))
            {
                return false;
            }

            if (!StopAtFirstBound(point))
            {
                break;
            }
        }

        return true;
    }

    /// <summary>Takes the solution as the step, or else pins the coordinate that would leave the cube first.</summary>
    private bool StopAtFirstBound(ReadOnlySpan<double> point)
    {
        var first = -1;
        var leastShare = 1.0;
        for (var i = 0; i < free.Count; i++)
        {
            var room = (solution[i] > 0 ? 1 : 0) - point[free[i]];
            if (Math.Abs(room) < leastShare * Math.Abs(solution[i]))
            {
                leastShare = Math.Abs(room / solution[i]);
                first = i;
            }
        }

        if (first >= 0)
        {
            Step[free[first]] = (solution[first] > 0 ? 1 : 0) - point[free[first]];
            free.RemoveAt(first);
            return true;
        }

        for (var i = 0; i < free.Count; i++)
        {
            Step[free[i]] = solution[i];
        }

        return false;
    }

    /// <summary>Raises the damping until the solution is short enough, as Moré and Sorensen (1983) do.</summary>
    private bool SolveWithin(double[] gradient, double[] curvature, double radius)
    {
        var count = free.Count;
        var step = solution.AsSpan(0, count);
        var damping = MinDamping;
        for (var update = 0; update < MaxDampingUpdates; update++)
        {
            for (var i = 0; i < count; i++)
            {
                var row = curvature.AsSpan(free[i] * size, size);
                step[i] = -gradient[free[i]] - Lu.Dot(row, Step);
                for (var j = 0; j <= i; j++)
                {
                    factor[(i * count) + j] = row[free[j]];
                }

                factor[(i * count) + i] += damping + (RoundingShare * row[free[i]]);
            }

            if (!Cholesky.Factor(factor, count))
            {
                return false;
            }

            Cholesky.Solve(factor, step);
            var length = Math.Sqrt(Lu.Dot(step, step));
            if (length <= RadiusSlack * radius)
            {
                return true;
            }

            var slope = scratch.AsSpan(0, count);
            step.CopyTo(slope);
            Cholesky.SolveLower(factor, slope);
            damping += length * length / Lu.Dot(slope, slope) * (length - radius) / radius;
        }

        return false;
    }
}
