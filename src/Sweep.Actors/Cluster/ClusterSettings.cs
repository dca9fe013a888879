using System.Text.RegularExpressions;
using Akka.Configuration;
using Sweep.Models;
using Sweep.Models.Text;

namespace Sweep.Actors.Cluster;

/// <summary>The built-in cluster settings, under those of a user's file. <c>sweep.conf</c> explains each.</summary>
internal sealed record ClusterSettings(Config Config)
{
    private const int MaxFileBytes = 1 << 20;
    private const string WindowKey = "window";

    private static readonly string[] Sections = ["sweep", "akka"];
    private static readonly string[] Times = ["tick", "connect-timeout", "launch-timeout", "give-up-after"];
    private static readonly string[] Keys = [.. Times, WindowKey];

    public TimeSpan Tick => Config.GetTimeSpan("sweep.tick");

    public TimeSpan ConnectTimeout => Config.GetTimeSpan("sweep.connect-timeout");

    public TimeSpan LaunchTimeout => Config.GetTimeSpan("sweep.launch-timeout");

    public TimeSpan GiveUpAfter => Config.GetTimeSpan("sweep.give-up-after");

    public long WindowBytes => Config.GetByteSize("sweep.window") ?? 0;

    /// <summary>How long one node may take to answer one question.</summary>
    public TimeSpan AnswerTimeout => Config.GetTimeSpan("akka.remote.dot-netty.tcp.connection-timeout");

    public static ClusterSettings Load(string? path)
    {
        try
        {
            return Parse(path is null
                ? new SourceText("", "")
                : TextDecoder.DecodeSource(path, InputFile.Read(path, MaxFileBytes)));
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            // Akka's parser throws plain Exception, among others.
            throw new InputException($"{path}: the settings cannot be read: {error.Message}");
        }
    }

    public static ClusterSettings Parse(SourceText source)
    {
        var given = ConfigurationFactory.ParseString(source.Text);
        CheckNames(given, source);

        // Someone who has said how long to try to connect means a run too.
        if (given.HasPath("sweep.connect-timeout"))
        {
            string time = given.GetString("sweep.connect-timeout");
            given = given.WithFallback(ConfigurationFactory.ParseString($"sweep.launch-timeout = \"{time}\""));
        }

        using var builtIn = new StreamReader(typeof(ClusterSettings).Assembly.GetManifestResourceStream("sweep.conf")!);
        var config = given.WithFallback(ConfigurationFactory.ParseString(builtIn.ReadToEnd()));
        var settings = new ClusterSettings(config);
        foreach (string key in Times)
        {
            Require(() => config.GetTimeSpan("sweep." + key).Ticks > 0, key, "a time above zero, such as 5s");
        }

        Require(() => settings.WindowBytes > 0, WindowKey, "a size above zero, such as 32MiB");
        return settings;

        void Require(Func<bool> isValid, string key, string what)
        {
            try
            {
                if (isValid())
                {
                    return;
                }
            }
            catch (Exception error) when (error is not OutOfMemoryException)
            {
                // A value that cannot be read gets the same advice as one that is out of range.
            }

            throw PlaceOf(key, source).Error($"sweep.{key} must be {what}");
        }
    }

    private static void CheckNames(Config given, SourceText source)
    {
        foreach (string key in KeysOf(given.GetConfig("sweep")).Except(Keys))
        {
            string advice = Spelling.Suggest(key, Keys, $"the settings are {Spelling.List(Keys)}");
            throw PlaceOf(key, source).Error($"there is no setting {Spelling.Quote("sweep." + key)}", advice);
        }

        // Other names at the top may be the user's own, for substitutions.
        foreach (string key in KeysOf(given).Except(Sections))
        {
            if ((Keys.Contains(key) ? "sweep." + key : Spelling.Nearest(key, Sections)) is { } meant)
            {
                throw PlaceOf(key, source).Error($"there is no setting '{key}'", $"did you mean '{meant}'?");
            }
        }
    }

    private static string[] KeysOf(Config? section) => [.. section?.Root?.GetObject()?.Items.Keys.AsEnumerable() ?? []];

    // Akka's parser keeps no places, so this is the first mention of the key outside a comment.
    private static Place PlaceOf(string key, SourceText source) =>
        source.At(Regex.Match(source.Text, $@"(?m)^[^#\n]*?(?<![\w-])({Regex.Escape(key)})(?![\w-])").Groups[1].Index);
}
