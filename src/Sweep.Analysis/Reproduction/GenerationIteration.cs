using Sweep.Analysis.Scenarios;
using Sweep.Kernels;
using Sweep.Symbolic;
using static Sweep.Analysis.Reproduction.Guarded;

namespace Sweep.Analysis.Reproduction;

/// <summary>
/// R0 by the power method, across lanes: it follows generations of infection until each is the same multiple of the
/// last. A generation is one solve with the sparse V and one product with F, so neither K nor V⁻¹ is ever formed.
/// Threads share it.
/// </summary>
internal sealed class GenerationIteration
{
    // Forming K costs a generation for each of its columns, so a few times that many are worth trying first.
    private const int MinSteps = 200;
    private const int StepsPerState = 3;

    // The operations of eliminating V, and the order of a block of it, beyond which they are not written out.
    private const double MaxEliminationWork = 200_000;
    private const int MaxBlock = 512;

    private readonly KernelProgram program;
    private readonly PowerMethod power;

    private GenerationIteration(
        DiseaseFreeSystem system, ModelFamily family, Guarded steady, List<(int[], SparseFormulas)> blocks, int width)
    {
        var builder = new KernelBuilder(width);
        Inputs = builder.Fixed(family.Varied);
        Free = builder.Fixed(system.Free);
        var order = system.Entered.Length;
        power = new PowerMethod(builder, order, Math.Max(MinSteps, StepsPerState * order), x =>
        {
            var generation = Generation(system, family, blocks, x).At(system.Free, steady);
            return generation with { Values = Regrouping.Apply(generation.Values, x.ToHashSet().Contains) };
        });
        program = builder.Build();
    }

    public Slots Inputs { get; }

    /// <summary>Where the caller puts the steady free states, if no formula was given for them.</summary>
    public Slots Free { get; }

    /// <summary>R0 after a run. It is NaN where a condition failed or the generations did not settle in time.</summary>
    public SlotVariable Radius => power.Radius;

    /// <summary>Null if V is too dense to eliminate as formulas.</summary>
    /// <param name="system">The model without infection.</param>
    /// <param name="family">What gives the inputs their values.</param>
    /// <param name="steady">The steady values of the free states, or null if the caller gives them.</param>
    /// <param name="width">The lanes of a vector.</param>
    public static GenerationIteration? Of(DiseaseFreeSystem system, ModelFamily family, Guarded? steady, int width)
    {
        var blocks = system.V.Blocks();
        return blocks.Sum(block => block.Matrix.EliminationWork()) > MaxEliminationWork
            || blocks.Exists(block => block.Members.Length > MaxBlock)
            ? null
            : new(system, family, steady ?? new Guarded(system.Free, Expr.One), blocks, width);
    }

    public Frame CreateFrame() => program.CreateFrame();

    /// <summary>Finds R0 in the first <paramref name="count"/> lanes.</summary>
    public void Run(Frame frame, int count)
    {
        program.Prepare(frame);
        power.Run(frame, count);
    }

    /// <summary>F V⁻¹ x on the entered states, where the conditions of van den Driessche and Watmough hold.</summary>
    private static Guarded Generation(
        DiseaseFreeSystem system, ModelFamily family, List<(int[] Members, SparseFormulas Matrix)> blocks, Expr[] x)
    {
        var entering = system.Entered.Zip(x).ToDictionary();
        var stays = new Dictionary<Expr, Expr>();
        var infections = family.Bind([.. system.Entered.Select(i => system.FTimesSeeds[i])]);
        List<Expr> conditions =
        [
            GenerationFormulas.IsSteadyAndStable(system, family),
            .. family.Bind(system.State).Select(value => value >= 0),
            .. HasNoNegativeTerm(infections, system.Seeds),
        ];
        foreach (var (members, matrix) in blocks)
        {
            var entries = matrix.Dense();
            var v = Rows(family.Bind(entries), members.Length);
            var lu = new SymbolicLu(v);
            conditions.Add(IsMMatrix(v, Rows(family.Bind(TermSizes.Of(entries)), members.Length), lu));
            foreach (var (i, stay) in members.Zip(lu.Solve(members.Select(i => entering.GetValueOrDefault(i, 0)))))
            {
                stays[system.Seeds[i]] = stay;
            }
        }

        return new Guarded(ExprGraph.Substitute(infections, stays), All(conditions));
    }

    /// <summary>
    /// Formulas that are linear in the seeds have no negative coefficient if nothing changes when every factor and
    /// every term is given a plus sign. That takes one more product, where looking at each entry of F would take
    /// thousands.
    /// </summary>
    private static IEnumerable<Expr> HasNoNegativeTerm(Expr[] linear, Expr[] seeds)
    {
        var ones = seeds.ToDictionary(seed => seed, _ => Expr.One);
        var seeded = ExprGraph.Dependents(linear, ones.ContainsKey);
        var unsigned = new Dictionary<Expr, Expr>();
        Expr Of(Expr node) => unsigned.GetValueOrDefault(node) ?? Expr.Abs(node);
        foreach (var node in ExprGraph.InOrder(linear).Where(seeded.Contains))
        {
            unsigned[node] = node.Op switch
            {
                Op.Add or Op.Subtract => Of(node[0]) + Of(node[1]),
                Op.Multiply or Op.Divide => Expr.Apply(node.Op, Of(node[0]), Of(node[1])),
                Op.Negate => Of(node[0]),
                Op.If => Expr.If(node[0], Of(node[1]), Of(node[2])),
                Op.Vector => Expr.Vector(node.Operands.ToArray().Select(Of)),
                Op.Dot => Expr.Dot(node[0].Row.Absolute(), Of(node[1])),
                _ => node,
            };
        }

        var sums = ExprGraph.Substitute([.. linear, .. linear.Select(Of)], ones);
        return linear.Select((_, i) => sums[i] >= (1 - TermSizes.Rounding) * sums[linear.Length + i]);
    }
}
