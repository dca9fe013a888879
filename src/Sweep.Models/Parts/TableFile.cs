namespace Sweep.Models;

/// <summary>A table that a model reads.</summary>
/// <param name="Path">Its path as the model writes it.</param>
/// <param name="File">The name by which messages refer to it.</param>
/// <param name="Content">Its bytes, not yet decoded.</param>
internal sealed record TableFile(string Path, string File, byte[] Content);
