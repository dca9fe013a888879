namespace Sweep.Models;

/// <summary>What Sweep worked out about infection because the model does not say it.</summary>
/// <param name="Sentences">What was inferred, in words.</param>
/// <param name="Lines">The lines of the model language that would state it.</param>
internal sealed record Inference(IReadOnlyList<string> Sentences, IReadOnlyList<string> Lines);
