using System.Runtime.CompilerServices;
using CollarRig.Benches;
using CollarRig.Emulator.Mcu.Chips;
using CollarRig.Emulator.Mcu.Cpu;
using CollarRig.Emulator.Mcu.Debugging;
using CollarRig.Emulator.Mcu.Images;
using CollarRig.Emulator.Mcu.Peripherals;
using CollarRig.Emulator.Modules;
using CollarRig.Emulator.Time;
using CollarRig.Protocol;
using CollarRig.Protocol.TestPort;

namespace CollarRig.Emulator.Mcu;

/// <summary>A microcontroller on a module's board, running a firmware image.</summary>
internal sealed class NrfChip : IEmulatedModule, IChipBus, IDisposable
{
    private const long PowerOnNs = Ns.Millisecond;
    private const long ResetNs = 100 * Ns.Microsecond;
    private const long BootingNs = Ns.Second;
    private const long AnsweringNs = 500 * Ns.Millisecond;
    private const int MaxWarnings = 8;

    // Of those that share a slot, the one that was last enabled.
    private readonly Peripheral?[] _peripherals = new Peripheral?[MemoryMap.Slots];
    private readonly List<(string Misuse, string Sentence)> _warnings = [];
    private readonly FirmwareImage _image;
    private readonly List<Peripheral> _all = [];
    private readonly UnknownRegisters? _unknown;
    private readonly I2cMaster[] _twis;
    private readonly Uart[] _uarts;
    private readonly Watchdog _watchdog;
    private readonly Nvmc _nvmc;
    private readonly Alarm _systemOff;
    private long _bootedNs;
    private bool _isPowered;
    private bool _isInSystemOff;
    private string? _crash;
    private string? _firstCrash;
    private (string Message, ProcessorState State)? _untoldCrash;
    private int _crashes;

    public NrfChip(ModuleBoard board, FirmwareImage image, BoardPins pins, bool onUnicorn)
    {
        (Board, _image, Model, Pins) = (board, image, image.Chip, pins);
        Core = new Core(this, board.Time, image, board.SerialNumber, onUnicorn);
        Loads = new SupplyLoads(this);
        Flash = new FlashCells(this);
        Gpio = new Gpio(this);
        foreach (var slot in Model.Slots)
        {
            if (slot.Make is not null)
            {
                _all.Add(_peripherals[slot.Id] = slot.Make(this, slot.Id));
                _all.AddRange(slot.Others.Select(make => make(this, slot.Id)));
            }
        }

        _unknown = Model.IsNrf52 ? new UnknownRegisters(this) : null;
        (Clock, Radio, _uarts) = (All<PowerAndClock>()[0], All<RadioPeripheral>()[0], All<Uart>());
        (Gpiote, Ppi, Rtcs) = (All<Gpiote>()[0], All<Ppi>()[0], All<Rtc>());
        (_twis, _watchdog, _nvmc) = (All<I2cMaster>(), All<Watchdog>()[0], All<Nvmc>()[0]);
        _systemOff = board.Time.CreateAlarm(OnSystemOff);
        board.Serial.Arrived = OnArrived;
        board.Sensor?.PinsChanged += Gpio.Update;
        if (board.Role == ModuleRole.Pet)
        {
            board.Bench.Offer<IFlashProbe>(Flash);
        }

        if (image.Contents.VectorTable != 0)
        {
            Warn($"The image has no boot loader, so it was started at 0x{image.Contents.VectorTable:X8}.");
        }

        if (image.LacksStack)
        {
            Warn($"The initial stack pointer, 0x{image.Contents.StackTop:X8}, is not in {Model.ItsRam}.");
        }
    }

    public ChipModel Model { get; }

    public ModuleBoard Board { get; }

    public BoardPins Pins { get; }

    public FirmwareImage Image => _image;

    public Core Core { get; }

    public PowerAndClock Clock { get; }

    public RadioPeripheral Radio { get; }

    public IWatchdogControl Watchdog => _watchdog;

    public SupplyLoads Loads { get; }

    public FlashCells Flash { get; }

    /// <summary>The one on the test port.</summary>
    public Uart Uart => _uarts is [_, { IsWired: true } second] ? second : _uarts[0];

    public Gpio Gpio { get; }

    public Gpiote Gpiote { get; }

    public Ppi Ppi { get; }

    public IReadOnlyList<Rtc> Rtcs { get; }

    /// <summary>The other module, if it too runs an image.</summary>
    public NrfChip? Peer { get; set; }

    /// <summary>A crash has halted it.</summary>
    public bool HasCrashed => _crash is not null;

    public long NowNs => Core.NowNs;

    public long AwakeNs => Core.AwakeNs;

    /// <summary>Whether it has just booted, or just heard from the rig.</summary>
    public bool WasJustPrompted => NowNs - _bootedNs < BootingNs || NowNs - Uart.HeardNs < AnsweringNs;

    /// <summary>The first few distinct misuses of a peripheral, and then the unknown registers.</summary>
    public IReadOnlyList<string> Warnings =>
        [.. _warnings.Select(warning => warning.Sentence), .. _unknown?.Warnings ?? []];

    public FirmwareUsage Usage => new()
    {
        FlashBytes = _image.Contents.FlashBytes,
        RamBytes = _image.RamBytes,
        StackBytes = (int?)(_image.StackTop - _image.StackLimit),
        PeakStackBytes = Core.PeakStackBytes,
        DividesInHardware = Model.IsNrf52,
        Crashes = _crashes,
        FirstCrash = _firstCrash,
        Instructions = Core.Instructions,
        WakeUps = Core.WakeUps,
        AwakeNs = Core.AwakeNs,
        CrystalNs = Clock.CrystalNs,
        SerialNs = _uarts.Sum(uart => uart.ReceivingNs),
        TransmitNs = Board.Radio.TransmitNs,
        ListenNs = Board.Radio.ListenNs,
        WatchdogNs = _watchdog.IsRunning ? _watchdog.TimeoutNs : null,
        WatchdogCountsAsleep = _watchdog.CountsAsleep,
        FlashOperations = Flash.Operations,
        UnpromptedFlashOperations = Flash.UnpromptedOperations,
        GarbledBytes = _uarts.Sum(uart => uart.GarbledBytes),
    };

    private string Whose => Board.Role == ModuleRole.Pet ? "The pet's" : "The guardian's";

    public void PowerOn()
    {
        ObjectDisposedException.ThrowIf(Core.IsDisposed, this);
        (_isPowered, _crash) = (true, null);
        Core.Memory.Scramble(Board.Random);
        Boot(ResetReason.PowerOn, PowerOnNs);
    }

    public void PowerOff()
    {
        (_isPowered, _crash) = (false, null);
        Board.Serial.ToModule.Clear();
        Flash.LosePower();
        Shut(keepWatchdog: false);
        Gpio.Reset();
        Board.Radio.Stop();
    }

    public void Dispose()
    {
        Shut(keepWatchdog: false);
        Core.Dispose();
    }

    public string Explain()
    {
        if (_crash is not null || !_isPowered)
        {
            return _crash ?? $"{Whose} microcontroller is off.";
        }

        string?[] sentences =
        [
            $"{Whose} processor is {(_isInSystemOff ? "in System OFF" : Core.Activity)}.",
            Uart.Obstacle,
            Rtcs.Any(rtc => rtc.LacksClock) ? "An RTC is started, but the low-frequency clock is not." : null,
            .. Warnings,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    /// <summary>An alarm after which a busy wait must look again.</summary>
    public Alarm CreateAlarm(Action action) => Board.Time.CreateAlarm(() =>
    {
        Core.Disturb();
        action();
    });

    public bool TryRead(uint address, out uint value)
    {
        var peripheral = At(address);
        uint offset = address % MemoryMap.SlotSize;
        value = peripheral?.Read(offset)
            ?? (IsGpio(address) ? Gpio.Read(offset) : IsUnknown(address) ? _unknown!.Read(address) : 0);
        return peripheral is not null || IsGpio(address) || IsUnknown(address);
    }

    public bool TryWrite(uint address, uint value)
    {
        uint offset = address % MemoryMap.SlotSize;
        if (At(address) is { } peripheral)
        {
            (offset == Peripheral.Enable ? Select(peripheral, value) : peripheral).Write(offset, value);
        }
        else if (IsGpio(address))
        {
            Gpio.Write(offset, value);
        }
        else if (IsUnknown(address))
        {
            _unknown!.Write(address, value);
        }
        else
        {
            return false;
        }

        return true;
    }

    /// <summary>Its peripherals of one kind, in the order of their addresses.</summary>
    public T[] All<T>() => [.. _all.OfType<T>()];

    public bool TwiOwns(int pin)
    {
        foreach (var twi in _twis)
        {
            if (twi.Owns(pin))
            {
                return true;
            }
        }

        return false;
    }

    public void Program(uint address, uint value) => _nvmc.Program(address, value);

    public void Warn(string misuse)
    {
        if (_warnings.Count < MaxWarnings && !_warnings.Exists(warning => warning.Misuse == misuse))
        {
            _warnings.Add((misuse, $"{misuse} The processor was {Core.Place}."));
        }
    }

    public void SoftReset() => Boot(ResetReason.Requested, ResetNs);

    public void WatchdogReset() => Boot(ResetReason.Watchdog, ResetNs);

    public void Crash(string cause)
    {
        _crash = $"{Whose} firmware has crashed: {cause}.";
        _firstCrash ??= _crash;
        _untoldCrash ??= (_crash, Core.LastState);
        _crashes++;
        Shut(keepWatchdog: false);
        Core.ShowCrash(_crash);
        throw new DeviceException(_crash);
    }

    /// <summary>The first crash since this was last called.</summary>
    public FirmwareCrash? TakeCrash()
    {
        (var untold, _untoldCrash) = (_untoldCrash, null);
        return untold is var (message, state)
            ? new FirmwareCrash(Board.Role, message, Backtrace.Of(_image, state), state.Named())
            : null;
    }

    public void FailAsUnmodelled(string peripheral)
    {
        Core.Fail($"use of {peripheral}, which the emulator does not model,");
        Core.SendEvent();
    }

    public void EnterSystemOff()
    {
        Core.Halt();
        _systemOff.SetAt(NowNs);
    }

    /// <summary>Only a sensed pin ends System OFF, and it does so with a reset.</summary>
    public void FollowDetect()
    {
        if (_isInSystemOff && Gpio.Detects)
        {
            _isInSystemOff = false;
            Clock.Record(ResetReason.LeftSystemOff);
            Core.Reset(ResetNs);
        }
    }

    private static bool IsGpio(uint address) => address - MemoryMap.Gpio < MemoryMap.SlotSize;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Peripheral? At(uint address)
    {
        uint slot = (address - MemoryMap.Peripherals) / MemoryMap.SlotSize;
        return slot < MemoryMap.Slots && (_unknown is null || Nrf52Registers.Has(address)) ? _peripherals[slot] : null;
    }

    private bool IsUnknown(uint address) => _unknown?.CanHold(address) == true;

    private Peripheral Select(Peripheral current, uint enable)
    {
        if (enable == 0 || current.IsSelectedBy(enable))
        {
            return current;
        }

        // The slot's first peripheral answers for the modes that have no model.
        var next = _all.Find(other => other.Id == current.Id && other.IsSelectedBy(enable))
            ?? _all.Find(other => other.Id == current.Id)!;
        if (next != current)
        {
            next.TakeOver(current);
        }

        return _peripherals[current.Id] = next;
    }

    private void Boot(ResetReason reason, long delayNs)
    {
        Shut(keepWatchdog: reason == ResetReason.Requested);
        Gpio.Reset();
        Clock.Record(reason);
        _bootedNs = NowNs;
        Core.Reset(delayNs);
    }

    private void Shut(bool keepWatchdog)
    {
        Core.Halt();
        _systemOff.Cancel();
        _isInSystemOff = false;
        _unknown?.Reset();

        // PPI goes first, so that nothing which is being stopped can start anything else.
        Ppi.Reset();
        foreach (var peripheral in _peripherals.Reverse())
        {
            if (peripheral != _watchdog || !keepWatchdog || !_watchdog.IsRunning)
            {
                peripheral?.Reset();
            }
        }
    }

    private void OnSystemOff()
    {
        Shut(keepWatchdog: false);
        _isInSystemOff = true;
        FollowDetect();
    }

    private void OnArrived()
    {
        if (_isPowered && _crash is null)
        {
            Uart.Listen();
            return;
        }

        Board.Serial.ToModule.Clear();
        if (_crash is not null)
        {
            throw new DeviceException(_crash);
        }
    }
}
