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

    private readonly DynamicMethod method;
    private readonly ILGenerator il;
    private readonly LaneType type;
    private readonly LaneShape shape;
    private readonly Dictionary<int, LocalBuilder> registers = [];
    private readonly LocalBuilder flagged;

    // Where a slot has several vectors, the code is a loop over them.
    private readonly LocalBuilder? firstLane;
    private readonly Label nextVector;

    // In a loop, the reference to the present turn's row of offsets.
    private LocalBuilder? row;

    private SegmentEmitter(LaneShape shape)
    {
        // A delegate that is closed over a first argument is called directly, with no stub to shuffle the others.
        // A loop's delegate is closed over its offsets.
        method = new DynamicMethod("Kernel", typeof(int), [typeof(int[]), typeof(nint)], typeof(Segment).Module)
        {
            InitLocals = false,
        };
        il = method.GetILGenerator();
        this.shape = shape;
        type = LaneType.Of(shape.Width);
        flagged = Zeroed();
        if (shape.Vectors > 1)
        {
            firstLane = Zeroed();
            nextVector = il.DefineLabel();
            il.MarkLabel(nextVector);
        }
    }

    public static Segment Compile(List<Assignment> assignments, LaneShape shape)
    {
        Segment? code = null;
        var emitter = new SegmentEmitter(shape);
        foreach (var assignment in assignments)
        {
            if (ReferenceEquals(assignment, Assignment.Boundary))
            {
                code += emitter.Finish();
                emitter = new SegmentEmitter(shape);
            }
            else
            {
                emitter.Write(assignment);
            }
        }

        return code + emitter.Finish();
    }

    public static Segment Compile(Loop loop, LaneShape shape)
    {
        var emitter = new SegmentEmitter(shape);
        emitter.Write(loop);
        return emitter.Finish(loop.Offsets);
    }

    private Segment Finish(int[]? offsets = null)
    {
        if (firstLane is not null)
        {
            il.Emit(OpCodes.Ldarg_1);
            il.Emit(OpCodes.Ldc_I4, shape.Width * sizeof(double));
            il.Emit(OpCodes.Add);
            il.Emit(OpCodes.Starg_S, (byte)1);
            Increase(firstLane, shape.Width);
            il.Emit(OpCodes.Ldloc, firstLane);
            il.Emit(OpCodes.Ldc_I4, shape.Lanes);
            il.Emit(OpCodes.Blt, nextVector);
        }

        il.Emit(OpCodes.Ldloc, flagged);
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Segment>(offsets);
    }

    private void Write(Loop loop)
    {
        var turnsLeft = il.DeclareLocal(typeof(int));
        il.Emit(OpCodes.Ldc_I4, loop.Turns);
        il.Emit(OpCodes.Stloc, turnsLeft);
        row = il.DeclareLocal(typeof(int).MakeByRefType());
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldc_I4_0);
        il.Emit(OpCodes.Ldelema, typeof(int));
        il.Emit(OpCodes.Stloc, row);
        loop.Prologue.ForEach(Write);

        var top = il.DefineLabel();
        il.MarkLabel(top);
        loop.Body.ForEach(Write);
        Increase(row, loop.Offsets.Length / loop.Turns * sizeof(int));
        Increase(turnsLeft, -1);
        il.Emit(OpCodes.Ldloc, turnsLeft);
        il.Emit(OpCodes.Brtrue, top);
    }

    private LocalBuilder Zeroed()
    {
        var local = il.DeclareLocal(typeof(int));
        il.Emit(OpCodes.Ldc_I4_0);
        il.Emit(OpCodes.Stloc, local);
        return local;
    }

    private void Increase(LocalBuilder local, int amount)
    {
        il.Emit(OpCodes.Ldloc, local);
        il.Emit(OpCodes.Ldc_I4, amount);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Stloc, local);
    }

    private void Write(Assignment assignment)
    {
        if (assignment.Primitive == Primitive.Flag)
        {
            Flag(assignment.Sources[0]);
        }
        else if (assignment.Target.IsRegister)
        {
            Compute(assignment.Primitive, assignment.Sources);
            il.Emit(OpCodes.Stloc, Register(assignment.Target.Index));
        }
        else
        {
            PushAddress(assignment.Target);
            Compute(assignment.Primitive, assignment.Sources);
            il.Emit(OpCodes.Stobj, type.Value);
        }
    }

    private void Flag(Location mask)
    {
        PushVector(mask);
        Call(type.SignBits);
        il.Emit(OpCodes.Conv_I4);
        il.Emit(OpCodes.Ldc_I4, (1 << shape.Width) - 1);
        il.Emit(OpCodes.And);
        if (firstLane is not null)
        {
            il.Emit(OpCodes.Ldloc, firstLane);
            il.Emit(OpCodes.Shl);
        }

        il.Emit(OpCodes.Ldloc, flagged);
        il.Emit(OpCodes.Or);
        il.Emit(OpCodes.Stloc, flagged);
    }

    private void Compute(Primitive primitive, Location[] sources)
    {
        if (primitive == Primitive.Copy)
        {
            Push(sources[0]);
        }
        else if (shape.Width > 1)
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
        if (primitive == Primitive.Select && type.Blend is { } blend && sources is [var mask, var then, var otherwise])
        {
            Array.ForEach([otherwise, then, mask], PushVector);
            Call(blend);
            return;
        }

        if (type.Method(primitive) is not { } intrinsic)
        {
            ComputeWithoutIntrinsic(primitive, sources);
            return;
        }

        Array.ForEach(sources, PushVector);
        if (ShiftedBits(primitive) is { } bits)
        {
            Call(type.AsIntegers);
            il.Emit(OpCodes.Ldc_I4, bits);
            Call(intrinsic);
            Call(type.AsDoubles);
        }
        else
        {
            Call(intrinsic);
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
        if (shape.Width == 1)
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
        else if (location.Element >= 0 && shape.Width > 1)
        {
            PushAddress(location);
            il.Emit(OpCodes.Ldind_R8);
            Call(type.Broadcast);
        }
        else
        {
            PushAddress(location);
            il.Emit(OpCodes.Ldobj, type.Value);
        }
    }

    private void PushAddress(Location location)
    {
        il.Emit(OpCodes.Ldarg_1);
        if (location.Column >= 0)
        {
            il.Emit(OpCodes.Ldloc, row!);
            il.Emit(OpCodes.Ldc_I4, location.Column * sizeof(int));
            il.Emit(OpCodes.Add);
            il.Emit(OpCodes.Ldind_I4);
            il.Emit(OpCodes.Conv_I);
            il.Emit(OpCodes.Add);
        }

        il.Emit(OpCodes.Ldc_I4, shape.OffsetOf(location.Index, Math.Max(location.Element, 0)));
        il.Emit(OpCodes.Add);
    }

    private void Call(MethodInfo callee) => il.Emit(OpCodes.Call, callee);

    private LocalBuilder Register(int index) =>
        registers.TryGetValue(index, out var local) ? local : registers[index] = il.DeclareLocal(type.Value);
}
