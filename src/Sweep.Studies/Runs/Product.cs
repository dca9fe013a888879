namespace Sweep.Studies.Runs;

internal static class Product
{
    public static string Version { get; } = typeof(Product).Assembly.GetName().Version!.ToString(3);

    /// <summary>The oldest of some stored versions if it came before this one, or else null.</summary>
    public static string? EarlierAmong(IEnumerable<string> versions) => versions
        .Select(text => System.Version.TryParse(text, out var version) ? version : null)
        .Where(version => version is not null && version < System.Version.Parse(Version))
        .Min()?.ToString();
}
