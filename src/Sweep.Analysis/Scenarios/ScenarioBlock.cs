namespace Sweep.Analysis.Scenarios;

/// <summary>Columns of inputs and results for scenarios that are computed together. A missing result is NaN.</summary>
internal sealed class ScenarioBlock
{
    private readonly int inputCount;
    private readonly double[] values;
    private readonly Failure[] failures;

    public ScenarioBlock(int inputCount, int resultCount, int capacity)
    {
        Capacity = capacity;
        this.inputCount = inputCount;
        values = new double[(inputCount + resultCount) * capacity];
        failures = new Failure[resultCount * capacity];
    }

    public int Capacity { get; }

    public int Count { get; private set; }

    /// <summary>All result columns, each <see cref="Capacity"/> long.</summary>
    public Span<double> Results => values.AsSpan(inputCount * Capacity);

    /// <summary>Starts over with <paramref name="count"/> scenarios, none of them failed.</summary>
    public void Reset(int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Capacity);
        Count = count;
        Array.Clear(failures);
    }

    /// <summary>The inputs and then the results, in one numbering.</summary>
    public Span<double> Column(int index) => values.AsSpan(index * Capacity, Count);

    public Span<double> Input(int input) => Column(input);

    public Span<double> Result(int column) => Column(inputCount + column);

    public Span<Failure> Failures(int column) => failures.AsSpan(column * Capacity, Count);

    public void CopyInputs(int scenario, Span<double> inputs)
    {
        for (var input = 0; input < inputCount; input++)
        {
            inputs[input] = Input(input)[scenario];
        }
    }

    /// <summary>Stores a result, which is missing if it has failed.</summary>
    public void Set(int column, int scenario, double value, Failure failure)
    {
        Result(column)[scenario] = failure == Failure.None ? value : double.NaN;
        Failures(column)[scenario] = failure;
    }

    public void Fail(int column, int scenario, Failure failure) => Set(column, scenario, double.NaN, failure);
}
