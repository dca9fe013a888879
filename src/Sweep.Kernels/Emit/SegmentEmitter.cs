using System.Reflection;
using System.Reflection.Emit;

namespace Sweep.Kernels.Emit;

/// <summary>Machine code that works on the frame at an address and returns its flagged lanes.</summary>
internal delegate int Segment(nint frame);

/// <summary>
/// Writes assignments as IL. It calls intrinsics directly, as the JIT would soon stop inlining a wrapper.
/// </summary>
internal sealed class SegmentEmitter
{
    private static readonly MethodInfo ScalarFusedMultiplyAdd =
        new Func<double, double, double, double>(Math.FusedMultiplyAdd).Method;
    private static readonly MethodInfo ScalarSqrt = new Func<double, double>(Math.Sqrt).Method;

    private readonly ILGenerator il;
    private readonly LaneType type;
    private readonly int width;
    private readonly int slotBytes;
    private readonly Dictionary<int, LocalBuilder> registers = [];

    private SegmentEmitter(ILGenerator il, LaneShape shape)
    {
        this.il = il;
        width = shape.Width;
        slotBytes = shape.Lanes * sizeof(double);
        type = LaneType.Of(width);
    }

    public static Segment Compile(IReadOnlyList<Assignment> assignments, LaneShape shape)
    {
        List<List<Assignment>> methods = [[]];
        foreach (var assignment in assignments)
        {
            if (ReferenceEquals(assignment, Assignment.Boundary))
            {
                methods.Add([]);
            }
            else
            {
                methods[^1].Add(assignment);
            }
        }

        // A combined delegate runs its parts in order and returns what the last one does.
        var vector = methods.Select(method => CompileMethod(method, shape)).Aggregate((first, next) => first + next);
        return shape.Vectors == 1 ? vector : frame => RunOnEachVector(vector, frame, shape);
    }

    private static int RunOnEachVector(Segment vector, nint frame, LaneShape shape)
    {
        var flagged = 0;
        for (var lane = 0; lane < shape.Lanes; lane += shape.Width)
        {
            flagged |= vector(frame + (lane * sizeof(double))) << lane;
        }

        return flagged;
    }

    private static Segment CompileMethod(List<Assignment> assignments, LaneShape shape)
    {
        // A delegate that is closed over a first argument is called directly, with no stub to shuffle the others.
        var method = new DynamicMethod("Kernel", typeof(int), [typeof(object), typeof(nint)], typeof(Segment).Module)
        {
            InitLocals = false,
        };
        var emitter = new SegmentEmitter(method.GetILGenerator(), shape);
        assignments.ForEach(emitter.Write);
        if (assignments is not [.., { Primitive: Primitive.Flag }])
        {
            emitter.il.Emit(OpCodes.Ldc_I4_0);
        }

        emitter.il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Segment>(null);
    }

    private void Write(Assignment assignment)
    {
        if (assignment.Primitive == Primitive.Flag)
        {
            PushVector(assignment.Sources[0]);
            Call(type.SignBits);
            il.Emit(OpCodes.Conv_I4);
            il.Emit(OpCodes.Ldc_I4, (1 << width) - 1);
            il.Emit(OpCodes.And);
        }
        else if (assignment.Target.IsRegister)
        {
            Compute(assignment.Primitive, assignment.Sources);
            il.Emit(OpCodes.Stloc, Register(assignment.Target.Index));
        }
        else
        {
            PushAddress(assignment.Target.Index);
            Compute(assignment.Primitive, assignment.Sources);
            il.Emit(OpCodes.Stobj, type.Value);
        }
    }

    private void Compute(Primitive primitive, Location[] sources)
    {
        if (primitive == Primitive.Copy)
        {
            Push(sources[0]);
        }
        else if (width > 1)
        {
            ComputeOnVectors(primitive, sources);
        }
        else if (primitive == Primitive.Gather)
        {
            Push(sources[0]);
            il.Emit(OpCodes.Conv_I);
            il.Emit(OpCodes.Ldind_R8);
        }
        else if (HasScalarForm(primitive))
        {
            ComputeOnScalars(primitive, sources);
        }
        else
        {
            ComputeOnVectors(primitive, sources);
            Call(type.ToScalar);
        }
    }

    private static bool HasScalarForm(Primitive primitive) => primitive
        is Primitive.Add or Primitive.Subtract or Primitive.Multiply or Primitive.Divide or Primitive.Sqrt
        or Primitive.MultiplyAdd or Primitive.MultiplySubtract or Primitive.NegatedMultiplyAdd;

    private void ComputeOnScalars(Primitive primitive, Location[] sources)
    {
        for (var i = 0; i < sources.Length; i++)
        {
            Push(sources[i]);
            if (i == NegatedOperand(primitive))
            {
                il.Emit(OpCodes.Neg);
            }
        }

        if (sources.Length == 2)
        {
            il.Emit(primitive switch
            {
                Primitive.Add => OpCodes.Add,
                Primitive.Subtract => OpCodes.Sub,
                Primitive.Multiply => OpCodes.Mul,
                _ => OpCodes.Div,
            });
        }
        else
        {
            Call(primitive == Primitive.Sqrt ? ScalarSqrt : ScalarFusedMultiplyAdd);
        }
    }

    private void ComputeOnVectors(Primitive primitive, Location[] sources)
    {
        if (type.Method(primitive) is not { } method)
        {
            ComputeWithoutIntrinsic(primitive, sources);
            return;
        }

        Array.ForEach(sources, PushVector);
        if (ShiftedBits(primitive) is { } bits)
        {
            Call(type.AsIntegers);
            il.Emit(OpCodes.Ldc_I4, bits);
            Call(method);
            Call(type.AsDoubles);
        }
        else
        {
            Call(method);
        }
    }

    private void ComputeWithoutIntrinsic(Primitive primitive, Location[] sources)
    {
        var isExtreme = primitive is Primitive.Min or Primitive.Max;
        if (isExtreme)
        {
            ComputeOnVectors(Primitive.Less, primitive == Primitive.Min ? sources : [sources[1], sources[0]]);
        }

        for (var i = 0; i < sources.Length; i++)
        {
            PushVector(sources[i]);
            if (i == NegatedOperand(primitive))
            {
                Call(type.Negate);
            }
        }

        ComputeOnVectors(isExtreme ? Primitive.Select : Primitive.MultiplyAdd, []);
    }

    private static int? ShiftedBits(Primitive primitive) => primitive switch
    {
        Primitive.ShiftToExponent or Primitive.ShiftFromExponent => 52,
        Primitive.ShiftToHighHalf or Primitive.ShiftFromHighHalf => 32,
        _ => null,
    };

    private static int NegatedOperand(Primitive primitive) => primitive switch
    {
        Primitive.NegatedMultiplyAdd => 0,
        Primitive.MultiplySubtract => 2,
        _ => -1,
    };

    private void PushVector(Location location)
    {
        Push(location);
        if (width == 1)
        {
            Call(type.FromScalar);
        }
    }

    private void Push(Location location)
    {
        if (location.IsRegister)
        {
            il.Emit(OpCodes.Ldloc, Register(location.Index));
        }
        else if (location.Element >= 0 && width > 1)
        {
            PushAddress(location.Index, location.Element);
            il.Emit(OpCodes.Ldind_R8);
            Call(type.Broadcast);
        }
        else
        {
            PushAddress(location.Index);
            il.Emit(OpCodes.Ldobj, type.Value);
        }
    }

    private void PushAddress(int slot, int element = 0)
    {
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldc_I4, (slot * slotBytes) + (element * sizeof(double)));
        il.Emit(OpCodes.Add);
    }

    private void Call(MethodInfo method) => il.Emit(OpCodes.Call, method);

    private LocalBuilder Register(int index) =>
        registers.TryGetValue(index, out var local) ? local : registers[index] = il.DeclareLocal(type.Value);
}
