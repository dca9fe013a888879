namespace Sweep.Kernels.Emit;

/// <summary>
/// Moves operations a few places up a schedule, into the gaps where a chain waits for its last result. A processor does
/// the same, but those that wait fill its queue meanwhile.
/// </summary>
internal static class Interleaving
{
    // Looking further ahead needs more registers than it is worth.
    private const int Window = 8;

    // Time is counted in operations, of which two start in each cycle.
    private const int ArithmeticLatency = 8;
    private const int DivisionLatency = 26;
    private const int LogicLatency = 2;

    public static List<Operation> Apply(List<Operation> schedule)
    {
        var readyAt = new int[schedule.Count];
        Array.Fill(readyAt, int.MaxValue);
        var order = new List<Operation>(schedule.Count);
        var now = 0;
        for (var head = 0; head < schedule.Count; head++)
        {
            while (readyAt[head] == int.MaxValue)
            {
                var chosen = schedule[head];
                var start = Start(chosen, readyAt, now);
                for (var i = head + 1; i < Math.Min(head + Window, schedule.Count) && start > now; i++)
                {
                    // A store must stay behind the readers of its slot's old value, and the flag stays last.
                    var candidate = schedule[i];
                    var mayMove = candidate.Primitive is not (Primitive.Store or Primitive.Flag);
                    if (mayMove && readyAt[i] == int.MaxValue && Start(candidate, readyAt, now) < start)
                    {
                        chosen = candidate;
                        start = Start(candidate, readyAt, now);
                    }
                }

                order.Add(chosen);
                readyAt[chosen.Position] = start + Latency(chosen.Primitive);
                now = start + 1;
            }
        }

        for (var position = 0; position < order.Count; position++)
        {
            order[position].Position = position;
        }

        return order;
    }

    private static int Start(Operation operation, int[] readyAt, int now)
    {
        var start = now;
        foreach (var operand in operation.Operands)
        {
            if (operand.Primitive != Primitive.Load)
            {
                start = Math.Max(start, readyAt[operand.Position]);
            }
        }

        return start;
    }

    private static int Latency(Primitive primitive) => primitive switch
    {
        Primitive.Add or Primitive.Subtract or Primitive.Multiply => ArithmeticLatency,
        Primitive.MultiplyAdd or Primitive.MultiplySubtract or Primitive.NegatedMultiplyAdd => ArithmeticLatency,
        Primitive.Divide or Primitive.Sqrt or Primitive.Gather => DivisionLatency,
        _ => LogicLatency,
    };
}
