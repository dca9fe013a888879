namespace Sweep.Tests.Support;

/// <summary>Paths within the checkout that the tests were built from.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string Example(string name) => Path.Combine(Root, "examples", name);

    /// <summary>A file of reference values from an independent SymPy and SciPy computation.</summary>
    public static string Expected(string name) => Path.Combine(Root, "tests", "expected", name);

    private static string FindRoot()
    {
        var directory = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(directory.FullName, "Sweep.sln")))
        {
            directory = directory.Parent ?? throw new InvalidOperationException("The tests run inside a checkout.");
        }

        return directory.FullName;
    }
}
