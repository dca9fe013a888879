namespace Sweep.Tests.Support;

/// <summary>Assertions on floating-point values. NaN is near nothing.</summary>
internal static class Near
{
    public static void Relative(double expected, double actual, double tolerance, double plusAbsolute = 0) =>
        Absolute(expected, actual, (tolerance * Math.Abs(expected)) + plusAbsolute);

    public static void Absolute(double expected, double actual, double tolerance) =>
        Assert.True(
            Math.Abs(actual - expected) <= tolerance, $"Expected {expected:R} within {tolerance:G3}, got {actual:R}.");
}
