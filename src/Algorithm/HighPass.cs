using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CollarRig.Algorithm;

/// <summary>y[n] = (5·x[n] - x[n-1] - … - x[n-5]) / 6, truncated toward zero, with an axis in each lane.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal struct HighPass(Vector128<int> first)
{
    private const int SixthQ16 = 10_923;

    private Vector128<int> _x1 = first;
    private Vector128<int> _x2 = first;
    private Vector128<int> _x3 = first;
    private Vector128<int> _x4 = first;
    private Vector128<int> _x5 = first;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector128<int> Push(Vector128<int> x)
    {
        var sum = (x << 2) + x - _x1 - _x2 - _x3 - _x4 - _x5;
        _x5 = _x4;
        _x4 = _x3;
        _x3 = _x2;
        _x2 = _x1;
        _x1 = x;

        // Vectors cannot divide. This is exact within ±32,767, and a sum of 12-bit values stays within ±20,475.
        return ((sum * SixthQ16) >> 16) - (sum >> 31);
    }
}
