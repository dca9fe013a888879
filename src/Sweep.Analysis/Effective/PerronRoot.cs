using System.Collections.Concurrent;
using Sweep.Analysis.Reproduction;
using Sweep.Kernels;
using Sweep.Numerics.LinearAlgebra;
using Sweep.Symbolic;

namespace Sweep.Analysis.Effective;

/// <summary>
/// The spectral radius of a non-negative matrix of formulas, as a function that kernels call. The power method runs
/// across lanes until it has proved its answer. A lane in which it is slow is finished alone, by inverse iteration.
/// </summary>
internal sealed class PerronRoot : OpaqueFunction
{
    // By now the power method has cost about as much as the factorizations of inverse iteration would.
    private const int MaxPowerSteps = 100;

    private readonly Expr[][] matrix;
    private readonly Expr[] variables;
    private readonly ConcurrentDictionary<(int Lanes, bool HasGradient), Lazy<Code>> compiled = [];

    private PerronRoot(Expr[] entries, int order, Expr[] variables)
        : base(Expr.Vector(entries))
    {
        matrix = [.. entries.Chunk(order)];
        this.variables = variables;
    }

    /// <summary>
    /// The call for a matrix. Only arithmetic goes into the function. All else is an argument, so that the solver still
    /// sees every jump and kink.
    /// </summary>
    public static Expr Of(Expr[][] matrix)
    {
        static bool IsArgument(Expr node) => node.Op is not (Op.Constant or Op.Add or Op.Subtract or Op.Multiply
            or Op.Divide or Op.Negate or Op.If or Op.Dot or Op.Row or Op.Vector);

        Expr[] entries = [.. matrix.SelectMany(row => row)];
        var inner = ExprGraph.InOrder(entries, IsArgument);
        Expr[] arguments = [.. inner
            .SelectMany(node => node.Operands.ToArray())
            .Concat(entries)
            .Where(IsArgument)
            .Distinct()];
        Expr[] variables = [.. arguments.Select((_, k) => Expr.Variable($"#argument{k}"))];
        var function = new PerronRoot(
            ExprGraph.Substitute(entries, arguments.Zip(variables).ToDictionary()), matrix.Length, variables);
        var value = new CallResult(function, 0);
        return arguments.Length == 0 ? value.At([]) : Expr.Call(value, Expr.Vector(arguments));
    }

    public override void Evaluate(ReadOnlySpan<double> arguments, Span<double> results, int lanes) => compiled
        .GetOrAdd(
            (lanes, results.Length > lanes),
            static (key, root) => new(() => new(root, key.Lanes, key.HasGradient)),
            this)
        .Value.Run(arguments, results);

    private sealed class Code
    {
        private readonly int order;
        private readonly Slots inputs;
        private readonly SlotVariable[] entries;
        private readonly Kernel fill;
        private readonly PowerMethod right;
        private readonly PowerMethod? left;
        private readonly Slots gradient;
        private readonly Kernel? differentiate;
        private readonly KernelProgram program;
        private readonly ConcurrentBag<Workspace> idle = [];

        public Code(PerronRoot root, int lanes, bool hasGradient)
        {
            var matrix = root.matrix;
            var builder = new KernelBuilder(lanes);
            order = matrix.Length;
            inputs = builder.Varying(root.variables);
            entries = builder.NewVariables(order * order);

            // A state that the solver's error has taken below zero must not give the matrix a negative entry.
            fill = builder.Add(
                entries.Zip(matrix.SelectMany(row => row), (slot, entry) => slot.Assign(Expr.Max(0, entry))));
            Expr Entry(int i, int j) => matrix[i][j].IsZero ? Expr.Zero : entries[(i * order) + j];
            PowerMethod MethodFor(Func<int, int, Expr> entry) => new(builder, order, MaxPowerSteps, x =>
                new Guarded([.. x.Select((_, i) => Expr.Sum(x.Select((value, j) => entry(i, j) * value)))], Expr.One));
            right = MethodFor(Entry);
            if (hasGradient)
            {
                // With K v = ρ v and w K = ρ w, dρ = w dK v / (w v).
                left = MethodFor((i, j) => Entry(j, i));
                var overlap = Expr.Sum(left.Vector.Zip(right.Vector, (w, v) => w.Value * v));
                var form = Expr.Sum(
                    left.Vector.Zip(matrix, (w, row) => w * Expr.Sum(row.Zip(right.Vector, (k, v) => k * v))));
                var scale = Expr.If(overlap > 0, 1 / overlap, 0);
                gradient = builder.Results(inputs.Count);
                differentiate = builder.Add(
                    gradient.Assign(Calculus.Jacobian([form], root.variables)[0].Select(d => d * scale)));
            }

            program = builder.Build();
        }

        public void Run(ReadOnlySpan<double> arguments, Span<double> results)
        {
            var space = idle.TryTake(out var taken) ? taken : new Workspace(program.CreateFrame(), order);
            var frame = space.Frame;
            arguments.CopyTo(frame[inputs]);
            fill.Run(frame);
            right.Run(frame, frame.Lanes);
            left?.Run(frame, frame.Lanes);
            for (var lane = 0; lane < frame.Lanes; lane++)
            {
                if (double.IsNaN(frame[right.Radius, lane] + frame[(left ?? right).Radius, lane]))
                {
                    FinishAlone(space, lane);
                }
            }

            frame[right.Radius.Slot].CopyTo(results);
            differentiate?.Run(frame);
            frame[gradient].CopyTo(results[frame.Lanes..]);
            idle.Add(space);
        }

        private void FinishAlone(Workspace space, int lane)
        {
            var frame = space.Frame;
            for (var at = 0; at < entries.Length; at++)
            {
                space.Matrix[at] = frame[entries[at], lane];
            }

            var radius = frame[right.Radius, lane] = space.Spectrum.Of(space.Matrix);
            if (left is null)
            {
                return;
            }

            Array.Fill(space.Right, 1);
            Array.Fill(space.Left, 1);
            var hasVectors = space.Spectrum.TryEigenvectors(space.Matrix, radius, space.Right, space.Left);
            for (var i = 0; i < order; i++)
            {
                frame[right.Vector[i], lane] = hasVectors ? Math.Abs(space.Right[i]) : 0;
                frame[left.Vector[i], lane] = hasVectors ? Math.Abs(space.Left[i]) : 0;
            }
        }
    }

    private sealed record Workspace(Frame Frame, int Order)
    {
        public SpectralRadius Spectrum { get; } = new(Order);

        public double[] Matrix { get; } = new double[Order * Order];

        public double[] Right { get; } = new double[Order];

        public double[] Left { get; } = new double[Order];
    }
}
