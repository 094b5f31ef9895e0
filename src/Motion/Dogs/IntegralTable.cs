using System.Numerics;
using System.Runtime.CompilerServices;

namespace CollarRig.Motion.Dogs;

/// <summary>A dog's integral at several times, in columns so that vectors can fill them.</summary>
internal sealed class IntegralTable(int rows)
{
    public long[] TimesNs { get; } = Column<long>(rows);

    public double[] X { get; } = Column<double>(rows);

    public double[] Y { get; } = Column<double>(rows);

    public double[] Z { get; } = Column<double>(rows);

    public Acceleration this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(X[row], Y[row], Z[row]);
    }

    // A vector that starts at the last row reaches beyond it.
    private static T[] Column<T>(int rows) => new T[rows + Vector<T>.Count];
}
