using Sweep.Analysis.Reproduction;
using Sweep.Symbolic;

namespace Sweep.Analysis.Equilibria;

/// <summary>
/// The sets of states that can be occupied while all others stay empty, such as one strain without its rival. Every
/// non-negative equilibrium lies in one, and a search inside it cannot be drawn away by the states that it leaves out.
/// </summary>
internal static class Faces
{
    /// <summary>The whole space, and the smallest faces that hold <paramref name="always"/>. False if there are more than the limit.</summary>
    public static bool TryList(Flow flow, bool[] always, double scale, int limit, List<bool[]> faces)
    {
        var found = new List<bool[]> { Close(flow, [.. always], scale) };
        var generators = new List<bool[]>();
        for (var i = 0; i < flow.Count; i++)
        {
            if (!found[0][i])
            {
                Include(generators, Close(flow, [.. found[0].Select((isIn, j) => isIn || j == i)], scale));
            }
        }

        for (var next = 0; next < found.Count && found.Count <= limit; next++)
        {
            foreach (var generator in generators)
            {
                Include(found, Close(flow, [.. found[next].Zip(generator, (a, b) => a || b)], scale));
            }
        }

        Include(faces, [.. always.Select(_ => true)]);
        found.Take(limit).ToList().ForEach(face => Include(faces, face));
        return found.Count <= limit;
    }

    private static void Include(List<bool[]> faces, bool[] face)
    {
        if (!faces.Exists(known => known.AsSpan().SequenceEqual(face)))
        {
            faces.Add(face);
        }
    }

    // Adds each state that those in the face would fill.
    private static bool[] Close(Flow flow, bool[] face, double scale)
    {
        for (var grew = true; grew && face.Contains(false);)
        {
            for (var i = 0; i < face.Length; i++)
            {
                flow.State[i] = face[i] ? scale * Conservation.Arbitrary(i) : 0;
            }

            flow.Evaluate();
            grew = false;
            for (var i = 0; i < face.Length; i++)
            {
                if (!face[i] && !double.IsNaN(flow.Rates[i]) && !TermSizes.IsRounding(flow.Rates[i], flow.RateSizes[i]))
                {
                    face[i] = grew = true;
                }
            }
        }

        return face;
    }
}
