namespace Sweep.Models.Text;

/// <summary>Reads the files that users name.</summary>
internal static class InputFile
{
    /// <summary>
    /// Reads a whole file. A fault is reported at <paramref name="namedAt"/>, where the path was written.
    /// </summary>
    public static byte[] Read(string path, int maxBytes, Place namedAt = default)
    {
        if (!File.Exists(path))
        {
            throw Directory.Exists(path)
                ? namedAt.Error($"'{path}' is a folder, not a file")
                : namedAt.Error($"there is no file '{path}'", SuggestNeighbour(path));
        }

        try
        {
            // A spreadsheet that has the file open allows reading only to those who allow its writing.
            using var file = new FileStream(
                path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            return ReadAtMost(file, maxBytes) ?? throw TooLarge(path, maxBytes, namedAt);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw namedAt.Error($"cannot read '{path}': {fault.Message.TrimEnd('.')}");
        }
    }

    public static InputException TooLarge(string path, int maxBytes, Place namedAt = default) =>
        namedAt.Error($"'{path}' is larger than the limit of {Spelling.Count(maxBytes >> 20)} MB");

    /// <summary>The rest of a stream, or null if it is too long. Pipes and devices do not tell their length.</summary>
    public static byte[]? ReadAtMost(Stream stream, int maxBytes)
    {
        // A buffer of just the file's length needs no copy at the end.
        using var content = new MemoryStream(stream.CanSeek ? (int)Math.Min(stream.Length, maxBytes) : 0);
        var buffer = new byte[1 << 16];
        while (stream.Read(buffer) is > 0 and var count)
        {
            if (content.Length + count > maxBytes)
            {
                return null;
            }

            content.Write(buffer, 0, count);
        }

        return content.Length == content.Capacity ? content.GetBuffer() : content.ToArray();
    }

    /// <summary>
    /// Names a file beside a missing one, allowing for a slip or an extension that was left out or hidden.
    /// </summary>
    public static string SuggestNeighbour(string path)
    {
        var folder = Path.GetDirectoryName(path) ?? "";
        var name = Path.GetFileName(path);
        var searched = folder.Length == 0 ? "." : folder;
        if (!Directory.Exists(searched))
        {
            return "";
        }

        var names = Directory.EnumerateFiles(searched, "*", new EnumerationOptions())
            .Take(1000).Select(file => Path.GetFileName(file)).Order(StringComparer.Ordinal).ToList();
        var nearest = names.Find(other => Path.GetFileNameWithoutExtension(other) == name)
            ?? Spelling.Nearest(name, names);
        return nearest is null ? "" : $"did you mean '{Path.Combine(folder, nearest)}'?";
    }
}
