using System.CommandLine;

namespace Sweep.Cli.Shell;

/// <summary>What a command was asked, and where it answers.</summary>
internal sealed record CommandContext(
    ParseResult Parsed, IReadOnlyList<string> Arguments, Terminal Terminal, CancellationToken Cancellation)
{
    /// <summary>The command line as it can be typed again.</summary>
    public string AsTyped => string.Join(' ', Arguments.Select(Quote).Prepend("sweep"));

    public T? Get<T>(Option<T> option) => Parsed.GetValue(option);

    public T Get<T>(Argument<T> argument) => Parsed.GetValue(argument)!;

    /// <summary>
    /// Quotes an argument for a shell: with double quotes, which every shell reads, where those are safe.
    /// </summary>
    public static string Quote(string argument) =>
        argument.Length > 0 && argument.All(NeedsNoQuotes) ? argument
        : OperatingSystem.IsWindows() || !argument.AsSpan().ContainsAny("\"$`\\!") ? $"\"{argument}\""
        : $"'{argument.Replace("'", @"'\''", StringComparison.Ordinal)}'";

    private static bool NeedsNoQuotes(char c) =>
        char.IsLetterOrDigit(c) || "-_=+./:,@".Contains(c) || c == Path.DirectorySeparatorChar;
}
