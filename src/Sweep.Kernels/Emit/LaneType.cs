using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Sweep.Kernels.Emit;

/// <summary>
/// The runtime's type and intrinsics for one width. A single lane borrows 128-bit ones for what <c>double</c> lacks.
/// </summary>
internal sealed class LaneType
{
    private const BindingFlags Inherited = BindingFlags.Public | BindingFlags.Static | BindingFlags.FlattenHierarchy;

    private static readonly ConcurrentDictionary<int, LaneType> ByWidth = [];

    private readonly Dictionary<Primitive, MethodInfo?> methods = [];
    private readonly Type functions;
    private readonly Type integers;

    private LaneType(int lanes)
    {
        (Vector, integers, functions) = lanes switch
        {
            8 => (typeof(Vector512<double>), typeof(Vector512<ulong>), typeof(Vector512)),
            4 => (typeof(Vector256<double>), typeof(Vector256<ulong>), typeof(Vector256)),
            _ => (typeof(Vector128<double>), typeof(Vector128<ulong>), typeof(Vector128)),
        };
        Value = lanes == 1 ? typeof(double) : Vector;
        Blend = Avx.IsSupported && !Avx512F.IsSupported
            ? typeof(Avx).GetMethod(nameof(Avx.BlendVariable), Inherited, [Vector, Vector, Vector])
            : null;
        AsIntegers = Function(nameof(Vector128.AsUInt64), Vector);
        AsDoubles = Function(nameof(Vector128.AsDouble), integers);
        SignBits = Function(nameof(Vector128.ExtractMostSignificantBits), Vector);
        Negate = Operator("op_UnaryNegation", Vector);
        Broadcast = Function(nameof(Vector128.Create), typeof(double));
        FromScalar = Function(nameof(Vector128.CreateScalarUnsafe), typeof(double));
        ToScalar = Function(nameof(Vector128.ToScalar), Vector);
    }

    /// <summary>The type of a local and of a slot.</summary>
    public Type Value { get; }

    /// <summary>
    /// AVX's selection in one instruction, with its operands in reverse order; null on other processors. The JIT would
    /// use three, since it cannot know that each lane of a mask is all ones or all zeros.
    /// </summary>
    public MethodInfo? Blend { get; }

    public MethodInfo AsIntegers { get; }

    public MethodInfo AsDoubles { get; }

    public MethodInfo SignBits { get; }

    public MethodInfo Negate { get; }

    public MethodInfo Broadcast { get; }

    public MethodInfo FromScalar { get; }

    public MethodInfo ToScalar { get; }

    private Type Vector { get; }

    public static LaneType Of(int lanes) => ByWidth.GetOrAdd(lanes, width => new LaneType(width));

    /// <summary>How many values a kernel keeps in registers. One is left for the JIT's temporaries.</summary>
    public static int Registers(int lanes)
    {
        var hasThirtyTwo = Avx512F.IsSupported || RuntimeInformation.ProcessArchitecture == Architecture.Arm64;
        return (hasThirtyTwo && lanes > 1 ? 32 : 16) - 1;
    }

    /// <summary>The intrinsic for a primitive, or null where this processor has none with just that meaning.</summary>
    public MethodInfo? Method(Primitive primitive)
    {
        lock (methods)
        {
            return methods.TryGetValue(primitive, out var known) ? known : methods[primitive] = Find(primitive);
        }
    }

    private MethodInfo? Find(Primitive primitive) => primitive switch
    {
        Primitive.Add => Operator("op_Addition", Vector, Vector),
        Primitive.Subtract => Operator("op_Subtraction", Vector, Vector),
        Primitive.Multiply => Operator("op_Multiply", Vector, Vector),
        Primitive.Divide => Operator("op_Division", Vector, Vector),
        Primitive.And => Operator("op_BitwiseAnd", Vector, Vector),
        Primitive.Or => Operator("op_BitwiseOr", Vector, Vector),
        Primitive.Xor => Operator("op_ExclusiveOr", Vector, Vector),
        Primitive.ShiftToExponent or Primitive.ShiftToHighHalf => Operator("op_LeftShift", integers, typeof(int)),
        Primitive.ShiftFromExponent or Primitive.ShiftFromHighHalf =>
            Operator("op_UnsignedRightShift", integers, typeof(int)),
        Primitive.Sqrt => Function(nameof(Vector128.Sqrt), Vector),
        Primitive.Floor => Function(nameof(Vector128.Floor), Vector),
        Primitive.Gather => typeof(TableLookup).GetMethod(nameof(TableLookup.Gather), [Vector]),
        Primitive.Less => Function(nameof(Vector128.LessThan), Vector, Vector),
        Primitive.LessOrEqual => Function(nameof(Vector128.LessThanOrEqual), Vector, Vector),
        Primitive.Equal => Function(nameof(Vector128.Equals), Vector, Vector),
        Primitive.Select => Function(nameof(Vector128.ConditionalSelect), Vector, Vector, Vector),
        Primitive.MultiplyAdd => Function(nameof(Vector128.FusedMultiplyAdd), Vector, Vector, Vector),
        Primitive.MultiplySubtract => X86(nameof(Avx512F.FusedMultiplySubtract), nameof(Fma.MultiplySubtract), 3),
        Primitive.NegatedMultiplyAdd => X86(nameof(Avx512F.FusedMultiplyAddNegated), nameof(Fma.MultiplyAddNegated), 3),
        Primitive.Min => X86(nameof(Avx512F.Min), nameof(Avx.Min), 2),
        Primitive.Max => X86(nameof(Avx512F.Max), nameof(Avx.Max), 2),
        _ => throw new ArgumentOutOfRangeException(nameof(primitive), primitive, "Not an operation on values."),
    };

    private MethodInfo? X86(string widestName, string name, int operands)
    {
        Type[] parameters = [.. Enumerable.Repeat(Vector, operands)];
        return functions == typeof(Vector512)
            ? Avx512F.IsSupported ? typeof(Avx512F).GetMethod(widestName, Inherited, parameters) : null
            : Fma.IsSupported ? typeof(Fma).GetMethod(name, Inherited, parameters) : null;
    }

    private static MethodInfo Operator(string name, params Type[] parameters) =>
        parameters[0].GetMethod(name, parameters) ?? throw new MissingMethodException(parameters[0].Name, name);

    private MethodInfo Function(string name, params Type[] parameters)
    {
        var element = parameters[0] == integers ? typeof(ulong) : typeof(double);
        return functions.GetMember(name, MemberTypes.Method, BindingFlags.Public | BindingFlags.Static)
            .Cast<MethodInfo>()
            .Select(method => method.IsGenericMethodDefinition ? method.MakeGenericMethod(element) : method)
            .First(method => method.GetParameters().Select(one => one.ParameterType).SequenceEqual(parameters));
    }
}
