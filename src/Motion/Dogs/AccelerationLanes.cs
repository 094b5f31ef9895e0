using System.Numerics;
using System.Runtime.CompilerServices;

namespace CollarRig.Motion.Dogs;

/// <summary>
/// Accelerations at several times, one in each lane of the processor's vectors. Each lane is rounded as an
/// <see cref="Acceleration"/> would be, so no result depends on how many lanes a processor has.
/// </summary>
internal readonly struct AccelerationLanes
{
    public readonly Vector<double> X;
    public readonly Vector<double> Y;
    public readonly Vector<double> Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private AccelerationLanes(Vector<double> x, Vector<double> y, Vector<double> z)
    {
        X = x;
        Y = y;
        Z = z;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AccelerationLanes operator +(AccelerationLanes a, AccelerationLanes b) =>
        new(a.X + b.X, a.Y + b.Y, a.Z + b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AccelerationLanes operator -(AccelerationLanes a, AccelerationLanes b) =>
        new(a.X - b.X, a.Y - b.Y, a.Z - b.Z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AccelerationLanes operator *(AccelerationLanes a, Vector<double> k) => new(a.X * k, a.Y * k, a.Z * k);

    /// <summary>The same value in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static AccelerationLanes Of(in Acceleration g) => new(new(g.X), new(g.Y), new(g.Z));
}
