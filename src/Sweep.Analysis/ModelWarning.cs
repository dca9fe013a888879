using System.Globalization;

namespace Sweep.Analysis;

/// <summary>Something in a model that is probably a mistake, though the model can be computed.</summary>
/// <param name="File">The model's file, or its built-in name.</param>
/// <param name="Line">The line at fault, counted from 1.</param>
/// <param name="Message">What is wrong there.</param>
public sealed record ModelWarning(string File, int Line, string Message)
{
    /// <summary>The warning as a compiler would print it.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{File}:{Line}: warning: {Message}");
}
