namespace Sweep.Models.Text;

/// <summary>A position in a text, at which a fault can be reported. The default value is no place at all.</summary>
internal readonly record struct Place(SourceText? Source, int Offset)
{
    public int Line => Source?.LineOf(Offset) ?? 0;

    /// <summary>A fault of a whole file, which has no line.</summary>
    public static InputException Whole(string file, string message, string suggestion = "") =>
        new(new Diagnostic(message) { File = file, Suggestion = suggestion });

    /// <summary>The words that point from one message to another line.</summary>
    public string OnLine => FormattableString.Invariant($"on line {Line}");

    public Place Plus(int characters) => this with { Offset = Offset + characters };

    public Diagnostic Diagnose(string message, string suggestion = "") =>
        Source?.Diagnose(Offset, message, suggestion) ?? new Diagnostic(message) { Suggestion = suggestion };

    public InputException Error(string message, string suggestion = "") => new(Diagnose(message, suggestion));
}
