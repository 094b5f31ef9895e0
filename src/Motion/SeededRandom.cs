using System.Runtime.CompilerServices;

namespace CollarRig.Motion;

/// <summary>
/// SplitMix64. It uses only integer and exactly rounded arithmetic, so a seed gives the same numbers on every
/// processor and in every .NET version.
/// </summary>
internal sealed class SeededRandom(ulong seed)
{
    private ulong _state = seed;

    /// <summary>A stream of its own for one purpose, so that drawing more from one never shifts another.</summary>
    public static SeededRandom For(ulong seed, string purpose)
    {
        foreach (char c in purpose)
        {
            seed = Mix(seed + c + 0x9E3779B97F4A7C15);
        }

        return new SeededRandom(seed);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong Next() => Mix(_state += 0x9E3779B97F4A7C15);

    /// <summary>From 0 up to, but not including, <paramref name="limit"/>.</summary>
    public int Below(int limit) => (int)(((Next() >> 32) * (ulong)limit) >> 32);

    /// <summary>From 0 up to, but not including, 1.</summary>
    public double Unit() => (long)(Next() >> 11) * (1.0 / (1L << 53));

    public double Between(double min, double max) => min + ((max - min) * Unit());

    public bool Chance(double probability) => Unit() < probability;

    /// <summary>Bell-shaped with mean 0 and deviation 1: a sum of four uniforms, so never beyond ±3.47.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Normal()
    {
        ulong bits = Next();
        ulong pairs = (bits & 0xFFFF_0000_FFFF) + ((bits >> 16) & 0xFFFF_0000_FFFF);
        int sum = (int)pairs + (int)(pairs >> 32);
        return (sum - 131070) * (1.7320508075688772 / 65536);
    }

    /// <summary>What follows a value that drifts about 0 with a deviation of 1, and keeps a share of itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Drifted(double value, double memory) =>
        Math.Clamp((memory * value) + (Math.Sqrt(1 - (memory * memory)) * Normal()), -3, 3);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
