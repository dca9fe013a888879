namespace Sweep.Models;

/// <summary>A checked compartmental model.</summary>
public sealed class Model
{
    internal Model(string name, IReadOnlyList<State> states, IReadOnlyList<Parameter> parameters)
    {
        Name = name;
        States = states;
        Parameters = parameters;
    }

    /// <summary>The built-in name, or the file's name without its extension.</summary>
    public string Name { get; }

    /// <summary>The states, in the order of their equations.</summary>
    public IReadOnlyList<State> States { get; }

    /// <summary>The parameters, in the order of their lines.</summary>
    public IReadOnlyList<Parameter> Parameters { get; }
}
