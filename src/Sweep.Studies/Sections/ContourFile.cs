using Sweep.Models.Text;
using Sweep.Numerics.Statistics;
using Sweep.Studies.Aggregates;
using Sweep.Studies.Contours;
using Sweep.Studies.Definition;
using Sweep.Studies.Formats;
using Sweep.Studies.Results;

namespace Sweep.Studies.Sections;

/// <summary>Writes contours.csv for a study with two numeric axes.</summary>
internal sealed class ContourFile
{
    /// <summary>Past this many steps, the lines so far are written, and a curve goes on in new segments.</summary>
    private const int MaxPendingSteps = 100_000;

    private readonly ContourPlane plane;
    private readonly ContourStream[] streams;
    private readonly GrowingFile file;
    private readonly string[] curves;
    private readonly long[] segments;

    public ContourFile(Study study, MapLayer[] layers, WorkFolder folder)
    {
        var first = study.Axes[0];
        var second = study.Axes[1];
        string[] axes = [first.Name, second.Name];
        plane = new ContourPlane(ScaleOf(first), ScaleOf(second), second.Count);
        var streamed = layers.Where(layer => layer.Curves.Count > 0 && ContourStream.Serves(study));
        streams = [.. streamed.Select(layer => new ContourStream(layer, second.Count))];
        file = folder.Open(
            ResultFiles.Contours, Csv.Header([Csv.Unused("curve", axes), Csv.Unused("segment", axes), .. axes]));
        curves = [.. layers.SelectMany(layer => layer.Curves).Select(curve => curve.Name)];
        segments = new long[curves.Length];
    }

    public void Add(long firstCell, ref ByteReader payload)
    {
        foreach (var stream in streams)
        {
            stream.Add(firstCell, ref payload);
            if (stream.PendingSteps > MaxPendingSteps)
            {
                Write(stream.TakeLines(plane));
            }
        }
    }

    public void Save(ByteWriter checkpoint)
    {
        checkpoint.WriteAll<long>(segments);
        Array.ForEach(streams, stream => stream.Save(checkpoint));
    }

    public void Restore(ref ByteReader checkpoint)
    {
        checkpoint.ReadAll<long>().CopyTo(segments);
        foreach (var stream in streams)
        {
            stream.ReadRowAndSteps(ref checkpoint);
        }
    }

    /// <summary>Returns what the user should know of the curves.</summary>
    public string[] Finish(GridMap map)
    {
        if (streams.Length > 0 || curves.Length == 0)
        {
            Write(streams.SelectMany(stream => stream.TakeLines(plane)));
            return [];
        }

        Write(map.Layers.SelectMany(map.Contours));
        var name = map.Axes[1].Name;
        var kept = map.Axes[1].Values.Length;
        return [$"{name} has over {Spelling.Count(ContourStream.MaxWidth)} points, so the contours use "
            + $"{Spelling.Count(kept)} of them. List it first to use them all."];
    }

    private static AxisScale ScaleOf(Axis axis) => new(point => axis[(int)point], axis.IsLog);

    private void Write(IEnumerable<ContourLine> lines)
    {
        var text = new ByteWriter();
        foreach (var line in lines)
        {
            var name = Csv.Field(line.Curve);
            var segment = segments[Array.IndexOf(curves, line.Curve)]++;
            for (var point = 0; point < line.X.Length; point++)
            {
                text.Append(name);
                text.Integer(segment).Numbers(line.X[point], line.Y[point]).EndLine();
            }
        }

        file.Append(text.Written);
    }
}
