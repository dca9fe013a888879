namespace Sweep.Models;

/// <summary>
/// A model, study, table or value that cannot be used as it is. Its message is ready to show to a person.
/// </summary>
public sealed class InputException : Exception
{
    /// <summary>Reports a fault that has no place in a file.</summary>
    public InputException(string message)
        : this(new Diagnostic(message))
    {
    }

    /// <summary>Reports one or more faults.</summary>
    public InputException(params IReadOnlyList<Diagnostic> diagnostics)
        : base(string.Join('\n', diagnostics))
    {
        Diagnostics = diagnostics;
    }

    /// <summary>The faults that were found.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }
}
