using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using CollarRig.Emulator.Mcu.Chips;
using CollarRig.Emulator.Mcu.Debugging;
using CollarRig.Emulator.Mcu.Images;
using CollarRig.Emulator.Time;
using CollarRig.Protocol;

namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>
/// A 16 MHz Cortex-M0 or a 64 MHz Cortex-M4F on the virtual clock. It runs in slices. Each is one event, in which the
/// processor's own time goes ahead of the queue's until it sleeps or reaches the next event, so that it never misses
/// what a peripheral does.
/// </summary>
internal sealed unsafe partial class Core : IDisposable
{
    /// <summary>Bounds how far ahead of the rig's own actions the processor can be.</summary>
    private const long MaxSliceNs = 500 * Ns.Microsecond;

    /// <summary>Two busy processors take turns of this length, rather than of one block.</summary>
    private const long SharedSliceNs = 16 * Ns.Microsecond;

    private const long RestlessNs = 100 * Ns.Millisecond;
    private const long EndlessNs = 5 * Ns.Second;

    // A cycle is 125 ns, halved this many times.
    private readonly int _clockShift;
    private readonly ChipModel _chip;
    private readonly uint _flashSize;
    private readonly uint _ramSize;
    private readonly IChipBus _bus;
    private readonly EventQueue _time;
    private readonly FirmwareImage _image;
    private readonly Engine _engine;
    private readonly IdleLoopFinder _finder;
    private readonly Alarm _resume;
    private State _state;
    private uint _pc;
    private long _cycles;
    private long _instructions;

    // The processor's time is this plus its cycles.
    private long _originNs;
    private long _minEndNs;
    private long _maxEndNs;
    private long _disturbedNs;
    private long _wokeCycles;
    private long _lastIoCycles;
    private long? _heldCycles;
    private long _stallNs;
    private IdleLoop _loop;
    private bool _inSlice;
    private bool _disturbed;
    private bool _event;
    private bool _resetRequested;
    private ExceptionDispatchInfo? _thrown;

    /// <param name="onUnicorn">A Cortex-M0 too is run by Unicorn.</param>
    public Core(IChipBus bus, EventQueue time, FirmwareImage image, ulong serialNumber, bool onUnicorn = false)
    {
        (_bus, _time, _image) = (bus, time, image);
        (_chip, _flashSize, _ramSize) = (image.Chip, image.Chip.FlashSize, image.Chip.RamSize);
        (_clockShift, _pipelineCycles, _exceptionCycles) = _chip.IsNrf52 ? (3, 1, 12) : (1, 2, 16);
        _engine = _chip.IsNrf52 || onUnicorn ? new UnicornEngine(this, _chip.IsNrf52) : new M0Engine(this);
        _privateBus = _chip.IsNrf52 ? new PrivateBus(this, time, bus.Warn) : null;
        Memory = new ChipMemory(_engine, image, serialNumber);
        Nvic = new Nvic(this, _chip.IsNrf52);
        Rtt = new RttReader(Memory, image);
        _blocks = Memory.Blocks;
        _plainEnd = _flashSize;
        _ram = Memory.RamWords;
        _finder = new IdleLoopFinder(_engine);
        _lowestSp = _mainTop = image.StackTop;
        _resume = time.CreateAlarm(RunSlice);
        _engine.Connect(Memory, Peripherals, new MemoryRegion(SystemBase, SystemSize));
    }

    private enum State
    {
        Halted,
        Awake,
        WaitingForInterrupt,
        WaitingForEvent,

        /// <summary>In a busy wait that is being skipped.</summary>
        Spinning,

        /// <summary>Kept waiting by the watcher.</summary>
        Held,
    }

    public ChipMemory Memory { get; }

    public Nvic Nvic { get; }

    /// <summary>The chip's time. It never goes back, and may be a little ahead of the queue's.</summary>
    public long NowNs => Math.Max(OwnNs, _time.NowNs);

    /// <summary>No slice may pass an event, as Bluetooth cannot bear one that comes a shared slice late.</summary>
    public bool IsPunctual { get; set; }

    public long AwakeNs => ToNs(_cycles + SkippedCycles);

    public long Instructions => _instructions + SkippedInstructions;

    public long WakeUps { get; private set; }

    public int PeakStackBytes => Math.Max(_earlierPeakBytes, (int)(_mainTop - _lowestSp));

    /// <summary>The cycles for which it has been awake.</summary>
    public long Cycles => (_heldCycles ?? _cycles) + SkippedCycles;

    public bool IsClocked => _state is State.Awake or State.Spinning;

    public bool SysTickInterrupts => _privateBus is { SysTick.WillInterrupt: true };

    public bool IsAsleep => _state is State.WaitingForInterrupt or State.WaitingForEvent;

    private long OwnNs
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _originNs + ToNs(_heldCycles ?? _cycles);
    }

    private long SkippedCycles => _state == State.Spinning ? ToCycles(NowNs - OwnNs) : 0;

    private long SkippedInstructions =>
        _state == State.Spinning ? SkippedCycles * _loop.Instructions / _loop.Cycles : 0;

    private long SliceEndNs
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Math.Min(Math.Max(_time.NextNs, _minEndNs), _maxEndNs);
    }

    private bool HasWakeReason => _state == State.WaitingForInterrupt
        ? Nvic.Preempting != 0 && !(IsCortexM4 && IsBelowBase(Nvic.Preempting))
        : _event || InterruptIsDue;

    /// <summary>Its memory is gone once it is disposed.</summary>
    public bool IsDisposed => _engine.Pool.IsClosed;

    /// <summary>Starts from the vector table after a delay.</summary>
    public void Reset(long delayNs)
    {
        Halt();
        Nvic.Reset();
        (_event, _resetRequested, _stallNs, _fault, _stackMoved) = (false, false, 0, null, false);
        (_processStack, _fpuWasOff) = (null, false);
        MoveMainStack(_image.StackTop, _image.StackLimit);
        Rtt.OnReset(NowNs);
        ResetRegisters();
        Wake(NowNs + delayNs);
    }

    public void Halt()
    {
        EndSkip();
        EndHold();
        _watcher?.OnHalt();
        _state = State.Halted;
        _limit = 0;
        _resume.Cancel();
    }

    public void Dispose()
    {
        Halt();
        _debugger?.OnEnd();
        _debugger = null;
        _engine.Dispose();
    }

    public void RequestReset() => _resetRequested = true;

    /// <summary>The processor waits for the flash, with interrupts held off.</summary>
    public void Stall(long durationNs)
    {
        _stallNs += durationNs;
        Disturb();
    }

    public void SendEvent()
    {
        _event = true;
        Disturb();
    }

    /// <summary>Something that the firmware can see has changed.</summary>
    public void Disturb()
    {
        _disturbed = true;
        _disturbedNs = _time.NowNs;
        _limit = 0;
        _finder.Disturb(_cycles);
        ReleaseTime();
        if (_state == State.Spinning)
        {
            EndSkip();
            _resume.SetAt(OwnNs);
        }
        else if (IsAsleep && HasWakeReason)
        {
            WakeUps++;
            _event &= _state != State.WaitingForEvent;
            _watcher?.OnWake();
            Wake(NowNs);
        }
        else
        {
            EndHold();
        }
    }

    /// <summary>The firmware is reading a counter.</summary>
    public void NoteClockRead()
    {
        if (!_inSlice || !_finder.IsWatching)
        {
            return;
        }

        if (_cycles - _wokeCycles < ToCycles(RestlessNs))
        {
            _finder.Disturb(_cycles);
            return;
        }

        // A loop that watches the clock repeats itself only while time stands still. What it waits for is unknown,
        // so it is skipped in steps that are small beside the time that it has already waited.
        _heldCycles ??= _cycles;
        _finder.LimitSkip(Math.Clamp((OwnNs - _disturbedNs) / 16, 100 * Ns.Microsecond, 10 * Ns.Millisecond));
    }

    /// <summary>The firmware has done something that it must do again within this long.</summary>
    public void NoteDeadline(long durationNs) => _finder.LimitSkip(durationNs / 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long ToNs(long cycles) => (cycles * 125) >> _clockShift;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long ToCycles(long durationNs) => ((durationNs << _clockShift) + 124) / 125;

    private void Wake(long timeNs)
    {
        _state = State.Awake;
        _originNs = timeNs - ToNs(_cycles);
        _wokeCycles = _lastIoCycles = _cycles;
        _finder.Rested(_cycles);
        _resume.SetAt(timeNs);
        _privateBus?.SysTick.Schedule();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReleaseTime()
    {
        if (_heldCycles is { } cycles)
        {
            (_cycles, _heldCycles) = (cycles, null);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndSkip()
    {
        if (_state == State.Spinning)
        {
            (_cycles, _instructions) = (_cycles + SkippedCycles, Instructions);
            _state = State.Awake;
            _lastIoCycles = _cycles;
            _finder.Skipped(_cycles);
        }
    }

    private void RunSlice()
    {
        EndSkip();
        if (IsHeld)
        {
            EndHold();
            return;
        }

        _minEndNs = OwnNs + (_disturbed || IsPunctual ? 1 : SharedSliceNs);
        _maxEndNs = OwnNs + MaxSliceNs;
        _inSlice = true;
        do
        {
            Step();
        }
        while (_state == State.Awake && !MustLeave && OwnNs < SliceEndNs);

        (_inSlice, _disturbed) = (false, false);
        FinishSlice();
    }

    private void FinishSlice()
    {
        ProbeAfterSlice();
        _cycles += ToCycles(_stallNs);
        _stallNs = 0;
        if (ToNs(_cycles - _lastIoCycles) > EndlessNs)
        {
            Fail("endless loop, with no sleep and no use of a peripheral for 5 s,", _pc);
        }

        if (_fault is { } cause)
        {
            Halt();
            _bus.Crash(cause);
        }
        else if (_resetRequested)
        {
            _bus.SoftReset();
        }
        else if (_state is State.Awake or State.Spinning)
        {
            _resume.SetAt(OwnNs + (_state == State.Spinning ? _loop.MaxSkipNs : 0));
        }
        else if (IsHeld)
        {
            _resume.SetAt(_holdEndNs);
        }

        if (_thrown is { } thrown)
        {
            _thrown = null;
            thrown.Throw();
        }
    }

    private void Sleep(State state)
    {
        _finder.Disturb(_cycles);
        ReleaseTime();
        _state = state;
        if (HasWakeReason)
        {
            _event &= state != State.WaitingForEvent;
            _state = State.Awake;
        }
        else
        {
            _watcher?.OnSleep();
        }
    }

    private void Spin(IdleLoop loop)
    {
        // The loop may be waiting for room in an RTT buffer.
        if (Rtt.Drain(OwnNs, search: loop.IsDeaf))
        {
            return;
        }

        bool masked = _engine[CpuRegister.Primask] != 0;
        bool handlerBranchesToItself = Nvic.Current != 0 && loop.Instructions == 1;
        if (loop.IsDeaf && (masked || !Nvic.CanBeInterrupted || handlerBranchesToItself))
        {
            Fail("endless loop", _pc);
        }
        else
        {
            (_state, _loop) = (State.Spinning, loop);
        }
    }
}
