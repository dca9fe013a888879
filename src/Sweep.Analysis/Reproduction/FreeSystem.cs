using Sweep.Analysis.SteadyStates;

namespace Sweep.Analysis.Reproduction;

/// <summary>The compiled equations of the free states under one set of laws. Threads share it.</summary>
internal sealed class FreeSystem
{
    /// <param name="system">The equations.</param>
    /// <param name="isSettledOften">Whether a varied input acts on them, which repays compiling the steps.</param>
    public FreeSystem(SteadyStateSystem system, bool isSettledOften)
    {
        System = system;
        if (isSettledOften && system is { IsSmall: true, IsAffine: false } && HurwitzTest.For(system) is { } test)
        {
            Compiled = (new LaneSolverProgram(system, new bool[system.Count], width: 1, vectors: 1), test);
        }
    }

    public SteadyStateSystem System { get; }

    /// <summary>The steps towards a steady state, and the test that it attracts; null if they are not used.</summary>
    public (LaneSolverProgram Steps, HurwitzTest Test)? Compiled { get; }
}
