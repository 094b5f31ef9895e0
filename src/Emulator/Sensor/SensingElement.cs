using System.Runtime.CompilerServices;
using CollarRig.Motion;

namespace CollarRig.Emulator.Sensor;

/// <summary>What sets one chip apart from the next: its gain, offset, clock and noise, and their defects.</summary>
internal sealed class SensingElement
{
    private readonly SensorOptions _options;
    private readonly (double X, double Y, double Z) _gain;
    private readonly bool _frozen;
    private SeededRandom _noise;

    /// <param name="options">Its seed, and any errors that are not to be drawn.</param>
    /// <param name="maxOffsetG">The datasheet's bound on the zero-g level.</param>
    public SensingElement(SensorOptions options, double maxOffsetG)
    {
        _options = options;
        _frozen = options.Has(SensorDefects.Frozen);
        var random = SeededRandom.For(options.Seed, "sensor errors");
        double Within(double limit) => random.Normal() * limit / 3.47;

        // All are drawn, so that overriding one leaves the others as they were.
        var zeroG = new Acceleration(Within(maxOffsetG), Within(maxOffsetG), Within(maxOffsetG));
        var gainError = (Within(0.025), Within(0.025), Within(0.025));
        double clockError = Within(0.031);

        var (x, y, z) = options.GainError ?? gainError;
        double gain = options.Has(SensorDefects.WrongGain) ? 0.75 : 1;
        _gain = (gain + x, gain + y, gain + z);
        ZeroG = options.OffsetG ?? zeroG;
        _noise = NoiseFor(options.Seed);
        ClockError = options.Has(SensorDefects.WrongRate) ? -0.2 : options.ClockError ?? clockError;
    }

    public Acceleration ZeroG { get; }

    public double ClockError { get; }

    public void RestartNoise(ulong seed) => _noise = NoiseFor(seed);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Acceleration Amplify(Acceleration g) => new(g.X * _gain.X, g.Y * _gain.Y, g.Z * _gain.Z);

    /// <summary>What it takes an acceleration to be, before offset and noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Acceleration Feel(Acceleration g) => Amplify(_frozen ? Acceleration.FaceUp : g);

    /// <summary>This chip's noise, where the datasheet's is the one given.</summary>
    public double NoiseG(double typicalG) =>
        typicalG * _options.NoiseScale * (_options.Has(SensorDefects.Noisy) ? 20 : 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Normal() => _noise.Normal();

    private static SeededRandom NoiseFor(ulong seed) => SeededRandom.For(seed, "sensor noise");
}
