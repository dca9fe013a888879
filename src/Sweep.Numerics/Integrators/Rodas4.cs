namespace Sweep.Numerics.Integrators;

/// <summary>
/// RODAS, an L-stable and stiffly accurate Rosenbrock method of order 4(3) with dense output of order 3
/// (Hairer and Wanner, Solving Ordinary Differential Equations II, 1996). Stage i solves
/// (I/(γh) − J) uᵢ = f(t + node·h, y + Σ weight·u) + Σ (coupling/h)·u + drift·h·∂f/∂t.
/// The new state is the last stage's state plus its u, and that u is the error estimate.
/// </summary>
internal static class Rodas4
{
    public const int Order = 4;
    public const double Gamma = 0.25;

    public static IReadOnlyList<RosenbrockStage> Stages { get; } =
    [
        new(0, 0.25, [], []),
        new(0.386, -0.1043, [1.544], [-5.6688]),
        new(0.21, 0.1035, [0.9466785280815826, 0.2557011698983284], [-2.430093356833875, -0.2063599157091915]),
        new(
            0.63,
            -0.0362,
            [3.314825187068521, 2.896124015972201, 0.9986419139977817],
            [-0.1073529058151375, -9.594562251023355, -20.47028614809616]),
        new(
            1,
            0,
            [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950],
            [7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160]),
        new(
            1,
            0,
            [1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1],
            [8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136, -6.058818238834054]),
    ];

    /// <summary>The weights of the stages in the two corrections to the straight line across the step.</summary>
    public static IReadOnlyList<double[]> Dense { get; } =
    [
        [10.12623508344586, -7.487995877610167, -34.80091861555747, -7.992771707568823, 1.025137723295662],
        [-0.6762803392801253, 6.087714651680015, 16.43084320892463, 24.76722511418386, -6.594389125716872],
    ];
}

internal sealed record RosenbrockStage(double Node, double Drift, double[] Weights, double[] Couplings);
