using System.Runtime.CompilerServices;
using CollarRig.Benches;
using CollarRig.Emulator.Time;
using CollarRig.Motion;
using CollarRig.Protocol;
using CollarRig.Sensors;

namespace CollarRig.Emulator.Sensor;

/// <summary>An MMA8652FC or MMA8653FC. Its pins are high when idle, unless IPOL is set, and without power.</summary>
internal sealed partial class Mma8652Model : SensorModel
{
    private const long BootNs = 500 * Ns.Microsecond;

    private readonly RegisterFile _registers;
    private readonly SensorCore _core;

    public Mma8652Model(EventQueue time, SensorOptions options)
        : base(time, options, levelsAtReset: BothPins)
    {
        _registers = new RegisterFile(options.Variant);
        _core = new SensorCore(_registers, options);
        Reboot();
        BootedAtNs = time.NowNs;
    }

    public override string Part => Options.Variant == Mma865xVariant.Mma8653 ? "MMA8653FC" : "MMA8652FC";

    public override IMotionSource Motion
    {
        get => _core.Motion;
        set => Current.Motion = value;
    }

    public override double ClockDrift
    {
        get => _core.ClockDrift;
        set
        {
            Current.ClockDrift = Math.Clamp(value, -0.75, 9);
            UpdatePins();
        }
    }

    public override long NextSampleNs => Current.NextSampleNs;

    public override long SamplePeriodNs => Current.PeriodNs;

    public double SupplyMicroamps =>
        Powered && Time.NowNs < BootedAtNs ? Datasheet.BootMicroamps : Current.Supply.Microamps;

    public override double Microcoulombs => Current.Supply.MicrocoulombsAt(Time.NowNs);

    public override (double RangeG, double StepG) Scale => (2048.0 / CountsPerG, StepCounts / (double)CountsPerG);

    public override SampleCounts Counts =>
        new(FifoIsOn, Current.Fifo.Count, _core.Fifo.Taken, _core.Outputs.Taken, _core.Fifo.Dropped);

    public override int I2cAddress => Mma8652Driver.DefaultI2cAddress;

    protected override int IdleLevels => _registers.Has(Register.Control3, Bits.ActiveHigh) ? 0 : BothPins;

    protected override int Levels
    {
        get
        {
            int raised = (int)Current.Interrupts;
            int toPin1 = _registers[Register.Control5];
            int asserted = ((raised & toPin1) != 0 ? Pin1 : 0) | ((raised & ~toPin1) != 0 ? Pin2 : 0);
            return (asserted ^ IdleLevels) | (Options.Has(SensorDefects.DeadInterruptLine) ? Pin1 : 0);
        }
    }

    protected override long NextInterruptNs => _core.NextInterruptNs;

    private int CountsPerG => 1024 >> Math.Min(2, _registers[Register.DataConfig] & 3);

    // 8, 10 or 12 bits of a sample count.
    private int StepCounts => FastRead ? 16 : Options.Variant == Mma865xVariant.Mma8653 ? 4 : 1;

    /// <summary>The chip's workings, brought up to the present.</summary>
    private SensorCore Current
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            _core.CatchUp(Time.NowNs);
            return _core;
        }
    }

    public override void RestartNoise(ulong seed) => Current.Transducer.Element.RestartNoise(seed);

    public override void Listen(Action<SensedSample>? listener) => Current.Made = listener is null ? null
        : (timeNs, made) => listener(new(timeNs, new Acceleration(made.X, made.Y, made.Z) * (1.0 / CountsPerG)));

    public override void SampleEarly() => _core.CatchUp(NextSampleNs);

    protected override void Reboot()
    {
        Current.Stop(Time.NowNs, Powered);
        _registers.Reset();
        _core.Fifo.Configure(0);
        _core.ClearResults();
        _fifoByte = 0;
        BootedAtNs = Time.NowNs + BootNs;
        if (Options.Has(SensorDefects.WrongChip))
        {
            _registers[Register.WhoAmI] = 0x2A;
        }
    }
}
