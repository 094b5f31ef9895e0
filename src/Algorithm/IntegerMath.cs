using System.Runtime.CompilerServices;

namespace CollarRig.Algorithm;

/// <summary>Functions that a processor without floating point or a divider computes to the same bits.</summary>
internal static class IntegerMath
{
    public const uint OneQ30 = 1 << 30;

    private const uint Ln2Q30 = 744_261_118;

    /// <summary>1/k! in Q30, from k = 9 down to 0.</summary>
    private static ReadOnlySpan<uint> InverseFactorialsQ30 =>
        [2959, 26_631, 213_044, 1_491_308, 8_947_849, 44_739_243, 178_956_971, 536_870_912, OneQ30, OneQ30];

    /// <summary>The square root, rounded down. That of a double is correctly rounded, so this is exact.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Sqrt(uint value) => (uint)double.ConvertToIntegerNative<int>(Math.Sqrt(value));

    /// <summary>The square root, rounded down, of a value below 2^62.</summary>
    public static uint Sqrt(ulong value)
    {
        // A value just under a large square is rounded up to it on the way.
        ulong root = (ulong)Math.Sqrt(value);
        return (uint)(root * root > value ? root - 1 : root);
    }

    /// <summary>exp(-u), both in Q30, to about 1e-8.</summary>
    public static uint ExpNegativeQ30(ulong u)
    {
        int halvings = 0;
        for (; u >= Ln2Q30; u -= Ln2Q30)
        {
            if (++halvings > 30)
            {
                return 0;
            }
        }

        uint sum = 0;
        foreach (uint coefficient in InverseFactorialsQ30)
        {
            sum = coefficient - (uint)((u * sum) >> 30);
        }

        return sum >> halvings;
    }
}
