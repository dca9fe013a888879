namespace Sweep.Reporting.Tests.Browsing;

/// <summary>A test that needs Chromium. Without one it is skipped, except in CI, where it then fails.</summary>
internal sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute()
    {
        if (Browser.Executable is null && Environment.GetEnvironmentVariable("CI") != "true")
        {
            Skip = Browser.NotFound;
        }
    }
}
