using Sweep.Symbolic;

namespace Sweep.Analysis.Trajectories;

/// <summary>How a formula depends on the variables that move.</summary>
internal enum Degree
{
    Constant,
    Linear,
    Other,
}

/// <summary>Finds the degree of formulas, and remembers those of their parts.</summary>
internal sealed class Linearity(Func<Expr, Degree> ofVariable)
{
    private readonly Dictionary<Expr, Degree> degrees = [];

    public Degree Of(Expr formula)
    {
        if (degrees.TryGetValue(formula, out var known))
        {
            return known;
        }

        foreach (var node in ExprGraph.InOrder([formula], degrees.ContainsKey))
        {
            degrees[node] = Combine(node, Array.ConvertAll(node.Operands.ToArray(), operand => degrees[operand]));
        }

        return degrees[formula];
    }

    private Degree Combine(Expr node, Degree[] operands)
    {
        if (node.Op == Op.Variable)
        {
            return ofVariable(node);
        }

        if (Array.TrueForAll(operands, degree => degree == Degree.Constant))
        {
            return Degree.Constant;
        }

        var staysLinear = node.Op switch
        {
            Op.Add or Op.Subtract or Op.Negate or Op.Vector or Op.Dot => true,
            Op.Multiply => operands.Contains(Degree.Constant),
            Op.Divide or Op.Series => operands[^1] == Degree.Constant,
            Op.If => operands[0] == Degree.Constant,
            _ => false,
        };
        return staysLinear && !operands.Contains(Degree.Other) ? Degree.Linear : Degree.Other;
    }
}
