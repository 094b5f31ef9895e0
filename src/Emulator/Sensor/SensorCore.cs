using System.Runtime.CompilerServices;
using CollarRig.Motion;
using CollarRig.Protocol;
using CollarRig.Sensors;

namespace CollarRig.Emulator.Sensor;

/// <summary>
/// What the chip does as time passes: readings, averaging, detectors and auto-sleep. It runs only when asked to catch
/// up, and gives the same samples however seldom that is.
/// </summary>
internal sealed class SensorCore
{
    private const long Never = long.MaxValue;

    private readonly RegisterFile _registers;
    private readonly Detector[] _detectors;
    private readonly Acceleration[] _means = new Acceleration[SensorModel.FifoDepth];
    private readonly Mma8652Sample[] _samples = new Mma8652Sample[SensorModel.FifoDepth];
    private double _clockDrift;
    private DataRate _rate;
    private int _ratio;
    private int _readingsPerStep;
    private long _spacingNs;
    private long _quietSinceNs;

    // The filter and the detectors need each reading. Without them a sample is one mean of the motion.
    private bool _takesEachReading;
    private InterruptSources _enabledDetectors;
    private int _readingsTaken;
    private HighPassFilter _highPass;
    private Acceleration _sampleSum;
    private Acceleration _plainStepSum;
    private Acceleration _highPassedStepSum;

    public SensorCore(RegisterFile registers, SensorOptions options)
    {
        _registers = registers;
        Supply = new SupplyCurrent(leakMicroamps: options.Has(SensorDefects.HighCurrent) ? 2000 : 0);
        Transducer = new Transducer(options);
        Fifo = new SampleFifo(options);
        MotionOrFreefall = new ThresholdDetector(registers, InterruptSources.Motion);
        Transient = new ThresholdDetector(registers, InterruptSources.Transient);
        Pulse = new PulseDetector(registers);
        Orientation = new OrientationDetector(registers);
        _detectors = [MotionOrFreefall, Transient, Pulse, Orientation];
    }

    public IMotionSource Motion { get; set; } = StillMotion.FaceUp;

    /// <summary>Told of each sample, with its time.</summary>
    public Action<long, Mma8652Sample>? Made { get; set; }

    public Transducer Transducer { get; }

    public SampleFifo Fifo { get; }

    public OutputRegisters Outputs { get; } = new();

    public Detector MotionOrFreefall { get; }

    public Detector Transient { get; }

    public Detector Pulse { get; }

    public Detector Orientation { get; }

    public SystemMode Mode { get; private set; }

    public bool SleepChanged { get; set; }

    public long PeriodNs { get; private set; }

    public long NextSampleNs { get; private set; } = Never;

    public SupplyCurrent Supply { get; }

    /// <summary>A change takes effect after the sample that is under way.</summary>
    public double ClockDrift
    {
        get => _clockDrift;
        set
        {
            _clockDrift = value;
            SetPeriod();
        }
    }

    /// <summary>INT_SOURCE.</summary>
    public InterruptSources Interrupts
    {
        get
        {
            var raised = (Outputs.DataReady ? InterruptSources.DataReady : 0)
                | (Fifo.Interrupt ? InterruptSources.Fifo : 0)
                | (SleepChanged ? InterruptSources.SleepChange : 0);
            for (int i = 0; _enabledDetectors != 0 && i < _detectors.Length; i++)
            {
                raised |= _detectors[i].Interrupt ? _detectors[i].Kind : 0;
            }

            return raised & EnabledInterrupts;
        }
    }

    /// <summary>No interrupt can change before this, unless the host acts.</summary>
    public long NextInterruptNs
    {
        get
        {
            var enabled = EnabledInterrupts;
            if (Mode == SystemMode.Standby || enabled == 0)
            {
                return Never;
            }

            var triggers = Fifo.Mode == FifoMode.Trigger ? (InterruptSources)_registers[Register.TriggerConfig] : 0;
            if (((enabled | triggers) & _enabledDetectors) != 0)
            {
                return NextReadingNs;
            }

            if (_registers.Has(Register.Control2, Bits.AutoSleep))
            {
                return NextSampleNs;
            }

            if (Fifo.Mode == FifoMode.Off)
            {
                return (enabled & InterruptSources.DataReady) != 0 && !Outputs.DataReady ? NextSampleNs : Never;
            }

            return (enabled & InterruptSources.Fifo) != 0 && !Fifo.Interrupt
                ? NextSampleNs + ((Fifo.SamplesToInterrupt - 1) * PeriodNs)
                : Never;
        }
    }

    private InterruptSources EnabledInterrupts => (InterruptSources)_registers[Register.Control4];

    private bool OnlyStoresSamples =>
        Fifo.Mode != FifoMode.Off && Made is null && !_registers.Has(Register.Control2, Bits.AutoSleep);

    private long NextReadingNs => NextSampleNs - ((_ratio - 1 - _readingsTaken) * _spacingNs);

    public void Activate(long nowNs)
    {
        ClearResults();
        _enabledDetectors = _detectors.Where(d => d.Enabled).Aggregate(InterruptSources.None, (all, d) => all | d.Kind);
        _takesEachReading = _enabledDetectors != 0 || _registers.Has(Register.DataConfig, Bits.HighPassOutput);
        _highPass = new HighPassFilter((HighPassCutoff)(_registers[Register.HighPassCutoff] & 3));
        Enter(SystemMode.Wake, nowNs);
        NextSampleNs += PeriodNs + Ns.Millisecond;
    }

    /// <summary>Stops sampling: in standby, or without power.</summary>
    public void Stop(long nowNs, bool powered)
    {
        Mode = SystemMode.Standby;
        NextSampleNs = Never;
        Supply.Draw(powered ? Datasheet.StandbyMicroamps : 0, nowNs);
    }

    public void ClearResults()
    {
        Fifo.Clear();
        Outputs.Clear();
        SleepChanged = false;
        Array.ForEach(_detectors, detector => detector.Reset());
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CatchUp(long nowNs)
    {
        if (nowNs >= NextSampleNs || _takesEachReading)
        {
            RunUntil(nowNs);
        }
    }

    private void RunUntil(long nowNs)
    {
        if (_takesEachReading)
        {
            while (Mode != SystemMode.Standby && NextReadingNs <= nowNs)
            {
                TakeReading(NextReadingNs);
            }

            return;
        }

        while (NextSampleNs <= nowNs)
        {
            if (OnlyStoresSamples && nowNs - NextSampleNs >= PeriodNs)
            {
                Store((int)Math.Min(_means.Length, 1 + ((nowNs - NextSampleNs) / PeriodNs)));
            }
            else
            {
                Deliver(Transducer.Sense(Motion.Mean(NextSampleNs, _spacingNs, _ratio)));
            }
        }
    }

    // Nothing happens between these samples, so each stage takes them together, which is several times as fast.
    private void Store(int count)
    {
        var means = _means.AsSpan(0, count);
        var samples = _samples.AsSpan(0, count);
        Motion.Means(NextSampleNs, PeriodNs, _spacingNs, _ratio, means);
        NextSampleNs += count * PeriodNs;
        Transducer.Measure(means, samples);
        Fifo.Add(samples);
    }

    private void Enter(SystemMode mode, long nowNs)
    {
        int control1 = _registers[Register.Control1];
        int control2 = _registers[Register.Control2];
        bool asleep = mode == SystemMode.Sleep;
        var oversampling = (Oversampling)((asleep ? control2 >> 3 : control2) & 3);
        Mode = mode;
        _rate = asleep ? DataRate.Hz50 + (control1 >> 6) : (DataRate)((control1 >> 3) & 7);
        _ratio = Datasheet.Ratio(_rate, oversampling);
        _readingsPerStep = Datasheet.ReadingsPerDebounceStep(_rate, oversampling);
        _readingsTaken = 0;
        _sampleSum = _plainStepSum = _highPassedStepSum = default;
        _quietSinceNs = nowNs;
        SetPeriod();
        NextSampleNs = nowNs + PeriodNs;
        Transducer.Configure(_registers, _ratio);
        Supply.Draw(Datasheet.Microamps(_rate, oversampling), nowNs);
    }

    private long OnOwnClock(TimeSpan time) =>
        (long)Math.Round(Ns.From(time) / (1 + Transducer.Element.ClockError + _clockDrift));

    private void SetPeriod()
    {
        PeriodNs = OnOwnClock(Datasheet.Period(_rate));
        _spacingNs = PeriodNs / Math.Max(1, _ratio);
    }

    private void TakeReading(long timeNs)
    {
        var plain = Transducer.Sense(Motion.At(timeNs));
        var highPassed = _highPass.Step(plain);
        _sampleSum += _registers.Has(Register.DataConfig, Bits.HighPassOutput) ? highPassed : plain;
        _readingsTaken++;
        var active = _enabledDetectors == 0 ? 0 : Detect(plain, highPassed) & EnabledInterrupts;
        _quietSinceNs = active != 0 ? timeNs : _quietSinceNs;
        if (_readingsTaken == _ratio)
        {
            var mean = _sampleSum * (1.0 / _ratio);
            _sampleSum = default;
            _readingsTaken = 0;
            Deliver(mean);
        }

        if (Mode == SystemMode.Sleep && _registers.Has(Register.Control3, (int)active << 1))
        {
            ChangeMode(SystemMode.Wake, timeNs);
        }
    }

    // Returns the detectors whose interrupt is up.
    private InterruptSources Detect(Acceleration plain, Acceleration highPassed)
    {
        _plainStepSum += plain * (1.0 / _readingsPerStep);
        _highPassedStepSum += highPassed * (1.0 / _readingsPerStep);
        bool stepEnds = _readingsTaken % _readingsPerStep == 0;
        var active = InterruptSources.None;
        foreach (var detector in _detectors)
        {
            bool each = detector.TakesEveryReading;
            if ((_enabledDetectors & detector.Kind) == 0 || !(each || stepEnds))
            {
                continue;
            }

            bool wasUp = detector.Interrupt;
            detector.Step(each ? plain : _plainStepSum, each ? highPassed : _highPassedStepSum);
            active |= detector.Interrupt ? detector.Kind : 0;
            if (detector.Interrupt && !wasUp && _registers.Has(Register.TriggerConfig, (int)detector.Kind))
            {
                Fifo.Trigger();
            }
        }

        if (stepEnds)
        {
            _plainStepSum = _highPassedStepSum = default;
        }

        return active;
    }

    private void Deliver(Acceleration mean)
    {
        long timeNs = NextSampleNs;
        NextSampleNs += PeriodNs;
        var sample = Transducer.Convert(mean);
        Made?.Invoke(timeNs, sample);
        bool fifoWasUp = Fifo.Interrupt;
        if (Fifo.Mode == FifoMode.Off)
        {
            Outputs.Add(sample);
        }
        else
        {
            Fifo.Add(sample);
        }

        if (_registers.Has(Register.Control2, Bits.AutoSleep) && Mode == SystemMode.Wake)
        {
            SleepIfQuiet(timeNs, Fifo.Interrupt && !fifoWasUp);
        }
    }

    private void SleepIfQuiet(long timeNs, bool fifoInterrupted)
    {
        if (fifoInterrupted && (EnabledInterrupts & InterruptSources.Fifo) != 0)
        {
            _quietSinceNs = timeNs;
        }

        long quietNs = timeNs - _quietSinceNs;
        if (quietNs > 0 && quietNs >= OnOwnClock(Datasheet.SleepStep(_rate)) * _registers[Register.SleepCount])
        {
            ChangeMode(SystemMode.Sleep, timeNs);
        }
    }

    private void ChangeMode(SystemMode mode, long timeNs)
    {
        Enter(mode, timeNs);
        SleepChanged = true;
        Orientation.RestartDebounce();
        if (_registers.Has(Register.Control3, Bits.FifoGate))
        {
            Fifo.Gate();
        }
        else
        {
            Fifo.Clear();
        }
    }
}
