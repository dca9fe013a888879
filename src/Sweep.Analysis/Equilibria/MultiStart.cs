using Sweep.Analysis.Reproduction;
using Sweep.Numerics.LinearAlgebra;

namespace Sweep.Analysis.Equilibria;

/// <summary>Looks for equilibria from a fixed sequence of starts: by following the flow to stable ones, and by Newton's method for all.</summary>
internal sealed class MultiStart(Flow flow, bool[] isInfected, RestPoints found)
{
    private const int RelaxationSteps = 300;

    private readonly PositiveNewton newton = new(flow);
    private readonly Relaxation relaxation = new(flow);
    private readonly bool[] everyState = [.. isInfected.Select(_ => true)];
    private readonly bool hasInfected = isInfected.Contains(true);
    private int draws;

    /// <summary>Keeps the equilibrium that Newton's method reaches from the flow's present state, if it reaches one.</summary>
    public bool Polish(ReadOnlySpan<bool> perHead = default)
    {
        if (!newton.Run(perHead))
        {
            return false;
        }

        found.Add(flow.State, newton.IsDegenerate());
        return true;
    }

    /// <summary>Follows the flow from its present state. If that never rests, Newton's method may find what it circles.</summary>
    public void Follow()
    {
        MeetTotals();
        relaxation.Run(RelaxationSteps);
        foreach (ref var value in flow.State)
        {
            value = Math.Max(value, 0);
        }

        Polish();
    }

    public void Search(bool[] face, int starts, CancellationToken cancellation)
    {
        draws = 0;
        foreach (var share in (ReadOnlySpan<double>)[0.3, 1e-4])
        {
            PlaceNearOrigin(face, share);
            Follow();
        }

        for (var start = 0; start < starts; start++)
        {
            cancellation.ThrowIfCancellationRequested();

            // Prevalence falls from most of the population to a trace, and each level is tried in four ways.
            var depth = (double)start / starts;
            if (start % 2 == 0)
            {
                PlaceNearOrigin(face, Math.Pow(10, -10 * depth * depth));
            }
            else
            {
                Scatter(face, decades: 1 + (11 * depth * depth));
            }

            MeetTotals();
            Polish(start % 4 == 3 ? default : start % 8 == 1 || !hasInfected ? everyState : isInfected);
        }
    }

    /// <summary>Two stable equilibria have an unstable one between them, whose basin under Newton's method may be narrow.</summary>
    public void SearchBetween(int pairs, CancellationToken cancellation)
    {
        for (var a = 1; a < found.Isolated.Count; a++)
        {
            for (var b = 0; b < a && pairs > 0; b++, pairs--)
            {
                cancellation.ThrowIfCancellationRequested();
                foreach (var share in (ReadOnlySpan<double>)[0.5, 0.1, 0.9, 0.001, 0.999])
                {
                    for (var i = 0; i < flow.Count; i++)
                    {
                        flow.State[i] = (share * found.Isolated[a][i]) + ((1 - share) * found.Isolated[b][i]);
                    }

                    Polish(hasInfected ? isInfected : everyState);
                }
            }
        }
    }

    private void PlaceNearOrigin(bool[] face, double share)
    {
        for (var i = 0; i < flow.Count; i++)
        {
            var added = share * found.Scale * Draw() / flow.Count;
            flow.State[i] = !face[i] ? 0 : flow.Origin[i] > 0 && !isInfected[i] && hasInfected ? flow.Origin[i] * (1 - (share * Draw())) : added;
        }
    }

    private void Scatter(bool[] face, double decades)
    {
        var common = Math.Pow(10, decades * (Draw() - 0.5) * 2.5);
        for (var i = 0; i < flow.Count; i++)
        {
            flow.State[i] = face[i] ? found.Scale * common * Math.Pow(10, -Math.Min(decades, 6) * Draw()) : 0;
        }
    }

    // Scaling keeps every state positive, where the first Newton step would take the whole excess from one.
    private void MeetTotals()
    {
        for (var law = 0; law < flow.Laws.Count; law++)
        {
            var weights = flow.Laws[law];
            var factor = Lu.Dot(weights, flow.Origin) / Lu.Dot(weights, flow.State);
            for (var i = 0; i < flow.Count && factor is >= 0 and < double.PositiveInfinity; i++)
            {
                flow.State[i] *= weights[i] != 0 ? factor : 1;
            }
        }
    }

    private double Draw() => Conservation.Arbitrary(draws++);
}
