using System.Text.Json;
using System.Text.Json.Serialization;
using Sweep.Models;
using Sweep.Reporting.Charts;

namespace Sweep.Explorer.Views;

/// <summary>The changes that the page has made to the files. They are never written to the disk.</summary>
internal sealed record Edits
{
    /// <summary>Another built-in model, in place of the one that the explorer was started with.</summary>
    public string? BuiltIn { get; init; }

    /// <summary>The model's text, if it is not the file's.</summary>
    public string? Model { get; init; }

    public double? Until { get; init; }

    /// <summary>Outputs that the user has added.</summary>
    public IReadOnlyList<string> Formulas { get; init; } = [];

    /// <summary>Inputs of a large model that the user has asked for by name.</summary>
    public IReadOnlyList<string> Inputs { get; init; } = [];
}

/// <summary>The values that an input takes along an axis or a slider.</summary>
internal sealed record InputRange(string Name, double From, double To)
{
    public bool Log { get; init; }

    /// <summary>The only values, in rising order, if a study lists them.</summary>
    public IReadOnlyList<double>? Values { get; init; }
}

/// <summary>The ends of a colour bar.</summary>
internal sealed record ColorRange(double From, double To, bool Log);

/// <summary>All that decides one map.</summary>
internal sealed record View(string Output, InputRange X)
{
    /// <summary>Null for a curve over one input.</summary>
    public InputRange? Y { get; init; }

    /// <summary>The values that the user has given. An uncertain input that has one is not drawn.</summary>
    public IReadOnlyDictionary<string, double> Set { get; init; } = new Dictionary<string, double>();

    /// <summary>The points on each axis.</summary>
    public int Points { get; init; } = ExplorerLimits.DefaultPoints;

    /// <summary>The draws in each cell; 0 holds the uncertain inputs at their medians.</summary>
    public int Draws { get; init; }

    /// <summary>The input that moves for R0c and in the bifurcation diagram.</summary>
    public string? Along { get; init; }

    /// <summary>Whether to look for the curve R0 = R0c.</summary>
    public bool Critical { get; init; }

    /// <summary>Null lets the colours follow the values in view.</summary>
    public ColorRange? Colors { get; init; }
}

/// <summary>The body of every request of the page.</summary>
internal sealed record Request
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        NumberHandling = JsonNumberHandling.Strict,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public Edits Edits { get; init; } = new();

    public View? View { get; init; }

    /// <summary>The chosen scenario's value on each axis.</summary>
    public IReadOnlyList<double>? Point { get; init; }

    /// <summary>The room for the scenario's figures, in CSS pixels.</summary>
    public int Width { get; init; } = Chart.Width;

    /// <summary>What to download.</summary>
    public string Format { get; init; } = "";

    public static Request Parse(byte[] body)
    {
        try
        {
            return JsonSerializer.Deserialize<Request>(body, Options) is { } request
                && request.Edits.Formulas.Concat(request.Edits.Inputs).All(text => text is not null)
                    ? request
                    : throw new JsonException();
        }
        catch (JsonException fault)
        {
            throw new InputException($"this view cannot be read at {fault.Path ?? "its start"}; reset it");
        }
    }

    /// <summary>A text that is the same for equal parts of requests.</summary>
    public static string KeyOf<T>(T part)
    {
        try
        {
            return JsonSerializer.Serialize(part, Options);
        }
        catch (ArgumentException)
        {
            throw new InputException("every number of a view must be finite");
        }
    }
}
