namespace Sweep.Numerics.Integrators;

/// <summary>
/// The classical method (Kutta, 1901). The derivative at the new state gives it a free estimate of third order.
/// </summary>
internal static class RungeKutta4
{
    public static ExplicitMethod Method { get; } = new(
        Order: 4,
        [
            new(0.5, [0.5]),
            new(0.5, [0, 0.5]),
            new(1, [0, 0, 1]),
            new(1, [1 / 6.0, 1 / 3.0, 1 / 3.0, 1 / 6.0]),
        ])
    {
        Error = [0, 0, 0, 1 / 6.0, -1 / 6.0],
    };
}
