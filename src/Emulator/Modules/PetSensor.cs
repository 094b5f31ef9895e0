using System.Runtime.InteropServices;
using CollarRig.Algorithm;
using CollarRig.Emulator.Sensor;
using CollarRig.Protocol.TestPort;
using CollarRig.Protocol.Wire;
using CollarRig.Sensors;

namespace CollarRig.Emulator.Modules;

internal delegate void SamplesHandler(ReadOnlySpan<Sample> samples);

/// <summary>The pet's use of its accelerometer: only through the driver and the INT1 pin, as firmware would.</summary>
internal sealed class PetSensor
{
    private readonly Mma8652Driver _driver;
    private readonly Mma8652Settings _settings;
    private readonly DefectSet _defects;
    private readonly SamplesHandler _consume;
    private readonly Mma8652Sample[] _fifo = new Mma8652Sample[Mma8652Driver.FifoDepth];
    private SampleRoute _route = new(SampleSource.Injected);
    private bool _gaveSamples;
    private long _retriesBefore;
    private uint _failures;

    public PetSensor(ModuleBoard board, DefectSet defects, SamplesHandler consume)
    {
        var chip = board.Sensor ?? throw new ArgumentException("A pet needs a sensor.", nameof(board));
        _driver = new Mma8652Driver(new EmulatedI2cDevice(chip), delay: null);
        _defects = defects;
        _consume = consume;
        _settings = new Mma8652Settings
        {
            Range = defects.Has(Defect.WrongRange) ? MeasuringRange.G4 : MeasuringRange.G2,
            Rate = defects.Has(Defect.SamplesTooFast) ? DataRate.Hz50 : DataRate.Hz12Point5,
            Fifo = FifoMode.Circular,
            Watermark = WindowResult.Samples,
            Int1 = InterruptSources.Fifo,
        };
        chip.PinsChanged += () => OnInt1(chip.Int1);
    }

    public uint Errors => (uint)(_driver.Retries - _retriesBefore) + _failures;

    public uint Losses { get; private set; }

    public void ClearCounts() => (_retriesBefore, _failures, Losses) = (_driver.Retries, 0, 0);

    /// <summary>Stops listening to the chip without telling it, as a reset of the processor does.</summary>
    public void Abandon() => _route = new SampleRoute(SampleSource.Injected);

    public void Route(SampleRoute route)
    {
        _route = route;

        // The next tick may come before the first watermark.
        _gaveSamples = true;
        SetUp();
    }

    public void CheckAlive()
    {
        if (_route.Source == SampleSource.Sensor && !_gaveSamples && !_defects.Has(Defect.NoSensorRecovery))
        {
            Losses++;
            SetUp();
        }

        _gaveSamples = false;
    }

    public PortStatus Read(byte first, int count, ref ByteWriter reply)
    {
        Span<byte> values = stackalloc byte[count];
        try
        {
            _driver.Bus.Read((Register)first, values);
            reply.Bytes(values);
            return PortStatus.Ok;
        }
        catch (Mma8652Exception)
        {
            _failures++;
            return PortStatus.SensorFailed;
        }
    }

    public PortStatus Write(byte register, byte value) =>
        Try(() => _driver.Bus.Write((Register)register, value)) ? PortStatus.Ok : PortStatus.SensorFailed;

    private void SetUp()
    {
        bool highPass = _route.SensorHighPass && !_defects.Has(Defect.IgnoresHighPass);
        Try(_route.Source == SampleSource.Sensor
            ? () => _driver.Start(_settings with { HighPassOutput = highPass })
            : _driver.Standby);
        if (_route.Source == SampleSource.Sensor && _defects.Has(Defect.ConfiguresWhileActive))
        {
            Write((byte)Register.DataConfig, (byte)MeasuringRange.G4);
        }
    }

    private bool Try(Action transfer)
    {
        try
        {
            transfer();
            return true;
        }
        catch (Mma8652Exception)
        {
            _failures++;
            return false;
        }
    }

    private void OnInt1(bool high)
    {
        if (high || _route.Source != SampleSource.Sensor || _driver.Settings is null)
        {
            return;
        }

        FifoRead read;
        try
        {
            read = _driver.ReadFifo(_fifo);
        }
        catch (Mma8652Exception)
        {
            // If the pin stays low there is no further edge, and the tick restarts the chip.
            _failures++;
            return;
        }

        Losses += read.Overflowed || read.Lost > 0 ? 1u : 0u;
        _gaveSamples |= read.Count > 0;
        int count = read.Count - (_defects.Has(Defect.DropsSamples) && read.Count > 2 ? 2 : 0);

        // Both kinds of sample are X, Y and Z in 16 bits each.
        var samples = MemoryMarshal.Cast<Mma8652Sample, Sample>(_fifo.AsSpan(0, count));
        for (int i = 0; !_defects.IsEmpty && i < count; i++)
        {
            samples[i] = Spoil(samples[i]);
        }

        _consume(samples);
    }

    private Sample Spoil(Sample s) =>
        _defects.Has(Defect.SwappedAxes) ? new Sample(s.Y, s.X, s.Z)
        : _defects.Has(Defect.LostSign) ? new Sample((short)(s.X & 0xFFF), (short)(s.Y & 0xFFF), (short)(s.Z & 0xFFF))
        : s;
}
