namespace Sweep.Analysis.Scenarios;

/// <summary>Columns of inputs and results for scenarios that are computed together. A missing result is NaN.</summary>
internal sealed class ScenarioBlock
{
    private readonly double[] inputs;
    private readonly double[] values;
    private readonly Failure[] failures;

    public ScenarioBlock(int inputCount, int resultCount, int capacity)
    {
        Capacity = capacity;
        inputs = new double[inputCount * capacity];
        values = new double[resultCount * capacity];
        failures = new Failure[resultCount * capacity];
    }

    public int Capacity { get; }

    public int Count { get; private set; }

    /// <summary>Starts over with <paramref name="count"/> scenarios, none of them failed.</summary>
    public void Reset(int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Capacity);
        Count = count;
        Array.Clear(failures);
    }

    public Span<double> Input(int input) => inputs.AsSpan(input * Capacity, Count);

    public Span<double> Result(int column) => values.AsSpan(column * Capacity, Count);

    public Span<Failure> Failures(int column) => failures.AsSpan(column * Capacity, Count);

    public void Fail(int column, int scenario, Failure failure)
    {
        Result(column)[scenario] = double.NaN;
        Failures(column)[scenario] = failure;
    }
}
