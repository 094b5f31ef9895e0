using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CollarRig.Motion;
using CollarRig.Sensors;

namespace CollarRig.Emulator.Sensor;

/// <summary>From g to an MMA865x's counts: its errors, trim, self-test, rounding and clipping.</summary>
internal sealed class Transducer(SensorOptions options)
{
    // 182 µg/√Hz over 400 Hz / 2.5 of bandwidth, where four readings are averaged, is 2.3 mg.
    private const double ReadingNoiseG = 0.0046;

    private readonly double _lsb = options.Variant == Mma865xVariant.Mma8653 ? 4 : 1;
    private readonly int _yMask = options.Has(SensorDefects.DeadAxis) ? 0 : ~0;
    private Acceleration _bias;
    private double _noiseG;
    private double _lsbPerG;

    public SensingElement Element { get; } = new(options, maxOffsetG: 0.0335);

    public void Configure(RegisterFile registers, int ratio)
    {
        var trim = new Acceleration(
            (sbyte)registers[Register.OffsetX], (sbyte)registers[Register.OffsetY], (sbyte)registers[Register.OffsetZ]);
        _bias = Element.ZeroG + (trim * Datasheet.OffsetStepG);
        if (registers.Has(Register.Control2, Bits.SelfTest) && !options.Has(SensorDefects.NoSelfTest))
        {
            var shift = Datasheet.SelfTestShift;
            _bias += Element.Amplify(new Acceleration(shift.X, shift.Y, shift.Z)) * (1.0 / 1024);
        }

        var range = (MeasuringRange)Math.Min(registers[Register.DataConfig] & 3, (int)MeasuringRange.G8);
        _lsbPerG = Datasheet.CountsPerG(range) / _lsb;
        _noiseG = Element.NoiseG(ReadingNoiseG / Math.Sqrt(ratio));
    }

    /// <summary>What the chip takes an acceleration to be, before noise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Acceleration Sense(Acceleration g) => Element.Feel(g) + _bias;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Mma8652Sample Convert(Acceleration g)
    {
        var xy = Vector128.Create(Noisy(g.X), Noisy(g.Y));
        var z = Vector128.Create(Noisy(g.Z));

        // Whole numbers of 12 bits pass through a float unchanged, which every processor converts four at a time.
        var counts = Vector128.ConvertToInt32Native(Vector128.Narrow(Counts(xy), Counts(z)));
        return new Mma8652Sample((short)counts[0], (short)(counts[1] & _yMask), (short)counts[2]);
    }

    /// <summary>Senses and converts each of several accelerations.</summary>
    public void Measure(ReadOnlySpan<Acceleration> g, Span<Mma8652Sample> samples)
    {
        for (int i = 0; i < g.Length; i++)
        {
            samples[i] = Convert(Sense(g[i]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Noisy(double g) => g + (Element.Normal() * _noiseG);

    // Vectors clip without a branch, which a running dog would have the processor guess wrongly.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector128<double> Counts(Vector128<double> g)
    {
        var counts = Vector128.Floor((g * _lsbPerG) + Vector128.Create(0.5)) * _lsb;
        var lowest = Vector128.Create(-2048.0);
        counts = Vector128.ConditionalSelect(Vector128.GreaterThan(counts, lowest), counts, lowest);
        return Vector128.MinNative(counts, Vector128.Create(2048 - _lsb));
    }
}
