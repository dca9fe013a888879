namespace Sweep.Studies;

/// <summary>A run of a sound study could not start or finish. Its message is ready to show to a person.</summary>
public sealed class RunException : Exception
{
    /// <summary>Reports what went wrong, and the fault behind it if there is one.</summary>
    public RunException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
