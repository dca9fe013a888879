using Sweep.Reporting.Assets;
using Sweep.Reporting.Drawings;

namespace Sweep.Explorer;

/// <summary>The page, its script and its fonts, which are all built in.</summary>
internal static class PageFiles
{
    private static readonly Dictionary<string, string> Types = new()
    {
        [".html"] = "text/html; charset=utf-8",
        [".css"] = "text/css; charset=utf-8",
        [".js"] = "text/javascript; charset=utf-8",
        [".svg"] = "image/svg+xml",
    };

    public static (string Type, byte[] Content)? Find(string name)
    {
        if (name is Fonts.RegularFile or Fonts.BoldFile)
        {
            return ("font/otf", Asset.Read(name));
        }

        var file = name == "" ? "index.html" : name;
        using var resource = typeof(PageFiles).Assembly.GetManifestResourceStream(file);
        if (resource is null)
        {
            return null;
        }

        var content = new byte[resource.Length];
        resource.ReadExactly(content);
        return (Types[Path.GetExtension(file)], content);
    }
}
