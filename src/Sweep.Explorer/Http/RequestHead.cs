using System.Text;

namespace Sweep.Explorer.Http;

/// <summary>The first line and the headers of an HTTP/1.1 request.</summary>
internal sealed record RequestHead(string Method, string Path, IReadOnlyDictionary<string, string> Headers)
{
    /// <summary>Other programs on this machine may have left large cookies for its address.</summary>
    private const int MaxBytes = 64 << 10;

    /// <summary>Stands for one that could not be read.</summary>
    public static RequestHead None { get; } = new("", "", new Dictionary<string, string>());

    /// <summary>Null if the request is not well formed, is too long or repeats a header.</summary>
    public static RequestHead? Read(Stream stream)
    {
        if (ReadLines(stream) is not [var first, .. var rest]
            || first.Split(' ') is not [var method, var target, "HTTP/1.1" or "HTTP/1.0"])
        {
            return null;
        }

        var headers = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var line in rest)
        {
            if (line.Split(':', 2) is not [var name, var value] || !headers.TryAdd(name, value.Trim()))
            {
                return null;
            }
        }

        return new RequestHead(method, target.Split('?')[0], headers);
    }

    private static string[]? ReadLines(Stream stream)
    {
        var bytes = new List<byte>();
        while (bytes is not [.., (byte)'\r', (byte)'\n', (byte)'\r', (byte)'\n'])
        {
            if (bytes.Count == MaxBytes)
            {
                return null;
            }

            bytes.Add(stream.ReadByte() is >= 0 and var next ? (byte)next : throw new EndOfStreamException());
        }

        return Encoding.Latin1.GetString([.. bytes]).Split("\r\n", StringSplitOptions.RemoveEmptyEntries);
    }
}
