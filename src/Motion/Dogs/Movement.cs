using System.Runtime.CompilerServices;
using CollarRig.Algorithm;

namespace CollarRig.Motion.Dogs;

/// <summary>One harmonic of a movement, in the dog's axes: x to the side, y forward, z up.</summary>
internal readonly record struct Wave(int Harmonic, double X, double Y, double Z, double PhaseTurns = 0)
{
    /// <summary>It cannot be changed, since <see cref="Phase"/> is worked out from it once.</summary>
    public double PhaseTurns { get; } = PhaseTurns;

    public (double Sin, double Cos) Phase { get; } = PortableMath.SinCos(PhaseTurns);
}

/// <summary>The pattern that a behaviour repeats, with how much each repeat differs from the last.</summary>
/// <param name="Hz">Cycles a second.</param>
/// <param name="ActivityMg">The typical activity that a collar reports. It sets the scale of waves and noise.</param>
/// <param name="Noise">The deviation of each harmonic from cycle to cycle, on the scale of the waves.</param>
/// <param name="Waves">The part that repeats.</param>
internal sealed record Movement(double Hz, double ActivityMg, Acceleration Noise, params Wave[] Waves)
{
    public int Steps { get; init; }

    /// <summary>The relative deviation of a cycle's length.</summary>
    public double Jitter { get; init; } = 0.025;

    /// <summary>The deviation of the logarithm of the movement's strength, which drifts over several cycles.</summary>
    public double Swell { get; init; } = 0.03;

    /// <summary>The deviation of the neck's slowly wandering angle.</summary>
    public double WanderDeg { get; init; } = 4;

    public double BreathsPerMin { get; init; } = 30;

    public double BreathG { get; init; } = 0.012;

    /// <summary>At 0, noise weakens toward the higher harmonics. At 1 it is even, and above that it grows.</summary>
    public double Rattle { get; init; }

    private static ReadOnlySpan<double> NoiseSlope => [1, 1, 0.9, 0.75, 0.55, 0.4];

    /// <summary>The noise at a harmonic, where the fundamental is 1. A collar rattles across gravity.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Acceleration NoiseAt(int harmonic, Acceleration noise)
    {
        double slope = NoiseSlope[harmonic - 1];
        double across = slope + (Rattle * (1 - slope));
        return new(noise.X * across, noise.Y * across, noise.Z * slope);
    }

    /// <summary>The factor from waves and noise to g that gives <see cref="ActivityMg"/>.</summary>
    public double Scale()
    {
        double power = 0;
        for (int k = 1; k <= Harmonics.Count; k++)
        {
            // The first form rounds as every recording of a clean dog has.
            double squared = Square(Rattle == 0 ? Noise.Magnitude * NoiseSlope[k - 1] : NoiseAt(k, Noise).Magnitude)
                + Waves.Where(wave => wave.Harmonic == k).Sum(wave => Square(wave.X) + Square(wave.Y) + Square(wave.Z));
            power += squared / 2 * CollarPowerGain(k * Hz);
        }

        // A vector's mean length is a little under its root mean square.
        return ActivityMg / 1000 / (0.95 * Math.Sqrt(power));
    }

    private static double Square(double value) => value * value;

    /// <summary>
    /// Of the collar's high-pass, after the sensor's 80 ms average or a resampler, whichever is between.
    /// </summary>
    private static double CollarPowerGain(double hz)
    {
        double turns = hz / Sample.RateHz;
        double real = 5;
        double imaginary = 0;
        for (int delay = 1; delay <= 5; delay++)
        {
            var (sin, cos) = PortableMath.SinCos(turns * delay);
            real -= cos;
            imaginary += sin;
        }

        double averaged = Square(PortableMath.SinCos(turns / 2).Sin / (Math.PI * turns));
        double resampled = Math.Clamp((0.5 - turns) / 0.06, 0, 1);
        return (Square(real) + Square(imaginary)) / 36 * ((0.6 * averaged) + (0.4 * resampled));
    }
}
