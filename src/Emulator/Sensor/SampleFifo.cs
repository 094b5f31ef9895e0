using System.Runtime.CompilerServices;
using CollarRig.Sensors;

namespace CollarRig.Emulator.Sensor;

/// <summary>The 32-sample FIFO, with its flags, trigger and gate (datasheet sections 5.3 and 6.4).</summary>
internal sealed class SampleFifo(SensorOptions options)
{
    private const int Depth = Mma8652Driver.FifoDepth;

    private readonly Mma8652Sample[] _samples = new Mma8652Sample[Depth];
    private readonly bool _newestFirst = options.Has(SensorDefects.FifoOutOfOrder);
    private readonly bool _flagsOverflow = !options.Has(SensorDefects.SilentOverflow);
    private int _oldest;
    private int _watermark;
    private bool _overflowed;
    private bool _triggered;
    private int _wantedAfterTrigger;
    private bool _gated;
    private int _blockedSamples;

    public FifoMode Mode { get; private set; }

    public int Count { get; private set; }

    /// <summary>Samples read by the host, ever.</summary>
    public long Taken { get; private set; }

    /// <summary>Samples lost to an overflow, ever.</summary>
    public long Dropped { get; private set; }

    /// <summary>The interrupt, which a read of F_STATUS clears and the next sample may raise again.</summary>
    public bool Interrupt { get; private set; }

    /// <summary>FGERR and FGT, in their places in SYSMOD.</summary>
    public int GateBits => _blockedSamples == 0 ? 0 : 0x80 | ((_blockedSamples - 1) << 2);

    /// <summary>No fewer samples than this can raise the interrupt.</summary>
    public int SamplesToInterrupt => Mode == FifoMode.Trigger || _overflowed
        ? 1
        : Math.Max(1, (_watermark is > 0 and <= Depth ? _watermark : Depth + 1) - Count);

    private bool AtWatermark => Mode == FifoMode.Trigger ? _triggered : _watermark > 0 && Count >= _watermark;

    public void Configure(byte setup)
    {
        Mode = (FifoMode)(setup >> 6);
        _watermark = setup & Bits.FifoCount;
        if (Mode == FifoMode.Off)
        {
            Clear();
        }
    }

    public void Clear()
    {
        Count = 0;
        _blockedSamples = 0;
        _overflowed = false;
        _triggered = false;
        _gated = false;
        Interrupt = false;
    }

    public void Gate() => _gated = Count > 0;

    public void Trigger()
    {
        if (Mode == FifoMode.Trigger && !_triggered)
        {
            _triggered = true;
            _wantedAfterTrigger = Math.Max(0, Depth - _watermark);
            _overflowed = _wantedAfterTrigger == 0;
            Interrupt = true;
        }
    }

    public void Add(Mma8652Sample sample)
    {
        if (_gated)
        {
            _blockedSamples = Math.Min(_blockedSamples + 1, 32);
        }
        else if (Mode == FifoMode.Trigger)
        {
            AddAroundTrigger(sample);
        }
        else if (Count < Depth)
        {
            Append(sample);
        }
        else
        {
            Dropped++;
            _overflowed = _flagsOverflow;
            if (Mode == FifoMode.Circular)
            {
                DropOldest();
                Append(sample);
            }
        }

        Interrupt |= _overflowed || AtWatermark;
    }

    /// <summary>The same as adding each in turn.</summary>
    public void Add(ReadOnlySpan<Mma8652Sample> samples)
    {
        // All that fit go straight in, but for the last of them, which sets the flags.
        int plain = _gated || Mode == FifoMode.Trigger ? 0 : Math.Max(0, Math.Min(samples.Length, Depth - Count) - 1);
        int end = _oldest + Count;
        for (int i = 0; i < plain; i++)
        {
            _samples[(end + i) & (Depth - 1)] = samples[i];
        }

        Count += plain;
        foreach (var sample in samples[plain..])
        {
            Add(sample);
        }
    }

    public byte ReadStatus()
    {
        Interrupt = false;
        return (byte)((_overflowed ? Bits.FifoOverflow : 0) | (AtWatermark ? Bits.FifoWatermark : 0) | Count);
    }

    /// <summary>There must be a sample to take.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Mma8652Sample Take()
    {
        var sample = _newestFirst ? _samples[(_oldest + --Count) & (Depth - 1)] : DropOldest();
        Taken++;
        _overflowed = false;
        if (Count == 0)
        {
            _gated = false;
            _blockedSamples = 0;
            _triggered &= _wantedAfterTrigger > 0;
        }

        return sample;
    }

    private void AddAroundTrigger(Mma8652Sample sample)
    {
        if (_triggered && _wantedAfterTrigger == 0)
        {
            return;
        }

        if (Count == Depth)
        {
            DropOldest();
        }

        Append(sample);
        _overflowed = _triggered && --_wantedAfterTrigger == 0;
        while (!_triggered && Count > _watermark)
        {
            DropOldest();
        }
    }

    private void Append(Mma8652Sample sample) => _samples[(_oldest + Count++) & (Depth - 1)] = sample;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Mma8652Sample DropOldest()
    {
        var sample = _samples[_oldest];
        _oldest = (_oldest + 1) & (Depth - 1);
        Count--;
        return sample;
    }
}
