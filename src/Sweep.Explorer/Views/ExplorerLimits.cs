namespace Sweep.Explorer.Views;

/// <summary>The largest view that is accepted. The explorer's page of the manual states each.</summary>
internal static class ExplorerLimits
{
    /// <summary>It puts the points at round values, and halves evenly into coarser grids.</summary>
    public const int DefaultPoints = 201;

    public const int Points = 801;
    public const int Draws = 4096;

    /// <summary>Outputs, and inputs asked for by name, that the page may add.</summary>
    public const int Additions = 50;

    /// <summary>The inputs that get a slider without being asked for.</summary>
    public const int ListedInputs = 600;

    /// <summary>The inputs that kernels read before any has moved. More would slow every map.</summary>
    public const int OpenInputs = 100;
}
