using System.Device.I2c;
using CollarRig.Benches;
using CollarRig.Emulator.Ble;
using CollarRig.Emulator.Ble.Central;
using CollarRig.Emulator.Mcu;
using CollarRig.Emulator.Modules;
using CollarRig.Emulator.Radio;
using CollarRig.Emulator.Sensor;
using CollarRig.Emulator.Sensor.Lis;
using CollarRig.Emulator.Time;
using CollarRig.Motion;
using CollarRig.Protocol;
using CollarRig.Protocol.TestPort;
using CollarRig.Sensors;

namespace CollarRig.Emulator;

/// <summary>A collar, its guardian and a phone on a virtual clock. One seed always gives the same bytes.</summary>
public sealed partial class EmulatedBench : Bench
{
    private const long SettleNs = 100 * Ns.Millisecond;

    private readonly ulong _seed;
    private readonly RadioMedium _medium;
    private readonly BleConnection? _ble;
    private readonly ModuleSupply _guardianSupply;

    /// <summary>A healthy collar that lies face up.</summary>
    /// <param name="seed">Chooses the sensor's errors and noise, the serial numbers, and every chance event.</param>
    public EmulatedBench(ulong seed = 1)
        : this(new EmulatedBenchOptions { Seed = seed })
    {
    }

    internal EmulatedBench(EmulatedBenchOptions options)
    {
        _seed = options.Seed;
        var kind = (options.PetFirmware ?? options.GuardianFirmware) is null ? BenchKind.Emulated : BenchKind.Firmware;
        string name = options.Name ?? (kind == BenchKind.Emulated ? "emulated" : "firmware");
        Description =
            new BenchDescription(kind, name, _seed, options.PetFirmware?.Hash, options.GuardianFirmware?.Hash)
            {
                PetChip = options.PetFirmware?.Image.Chip.Key,
                GuardianChip = options.GuardianFirmware?.Image.Chip.Key,
            };

        var petSensor = options.Sensor with { Seed = Random("pet sensor").Next() };
        PetSensor = options.Lis2dh12 is { } wiring
            ? new Lis2dh12Model(Time, petSensor, wiring)
            : new Mma8652Model(Time, petSensor);
        RigSensor = new Mma8652Model(Time, options.Sensor with { Seed = Random("rig sensor").Next() });
        _medium = new RadioMedium(Time, Random("radio"));
        PetBoard = CreateBoard(ModuleRole.Pet, "pet", Station.Pet, PetSensor);
        GuardianBoard = CreateBoard(ModuleRole.Guardian, "guardian", Station.Guardian, sensor: null);

        var defects = new DefectSet(options.Defects);
        PetModule = options.PetFirmware?.Start(PetBoard) ?? new PetModule(PetBoard, defects);
        GuardianModule = options.GuardianFirmware?.Start(GuardianBoard)
            ?? new GuardianModule(GuardianBoard, _ble = new BleConnection(Time), defects);
        PetSupply = new ModuleSupply(Time, PetModule, PetSensor);
        _guardianSupply = new ModuleSupply(Time, GuardianModule, sensor: null);

        OfferCapabilities();
        AddInstruments(options);
        if ((options.PetFirmware?.Debugger ?? options.GuardianFirmware?.Debugger) is null)
        {
            Offer(new BenchSource(() => new EmulatedBench(options)));
        }

        Start();
    }

    internal override IClock Clock => Time;

    internal override IByteLink Pet => PetBoard.Serial;

    internal override IByteLink Guardian => GuardianBoard.Serial;

    internal override CancellationToken Cancellation
    {
        get => Time.Cancellation;
        set => Time.Cancellation = value;
    }

    internal EventQueue Time { get; } = new();

    /// <summary>How an image crashed while the bench was being opened, if one did.</summary>
    internal DeviceException? BootCrash { get; private set; }

    /// <summary>The accelerometer on the pet's board.</summary>
    internal SensorModel PetSensor { get; }

    /// <summary>The accelerometer on the rig's own I2C bus.</summary>
    internal Mma8652Model RigSensor { get; }

    internal ModuleBoard PetBoard { get; }

    internal ModuleBoard GuardianBoard { get; }

    internal IEmulatedModule PetModule { get; }

    internal IEmulatedModule GuardianModule { get; }

    internal ModuleSupply PetSupply { get; }

    /// <inheritdoc/>
    protected override void Dispose(bool disposing)
    {
        (PetModule as IDisposable)?.Dispose();
        (GuardianModule as IDisposable)?.Dispose();
        base.Dispose(disposing);
    }

    partial void AddInstruments(EmulatedBenchOptions options);

    private SeededRandom Random(string purpose) => SeededRandom.For(_seed, purpose);

    private ModuleBoard CreateBoard(ModuleRole role, string name, Station station, SensorModel? sensor) => new(
        role,
        Random($"{name} serial number").Next(),
        Time,
        new SerialLine($"the emulated {name}'s test port", Time, Random($"{name} line")),
        _medium.Attach(station),
        sensor,
        Random(name),
        this);

    private void OfferCapabilities()
    {
        Offer<I2cDevice>(new EmulatedI2cDevice(RigSensor));
        Offer<IMotionStage>(new MotionStage(Time, PetSensor));
        Offer<IPowerSwitch>(PetSupply);
        Offer<IModelBench>(new ModelBench());
        Offer<IAirMonitor>(_medium);
        Offer<IAirTransmitter>(new RigTransmitter(Time, _medium.Attach(Station.Other), GuardianBoard.Radio));
        Offer<II2cMonitor>(new I2cMonitor(PetSensor.Bus, RigSensor.Bus));
        Offer<IFaultInjector>(new FaultInjector(Time, FaultEffects()));
        if (_ble is not null)
        {
            Offer<IBleMonitor>(_ble);
        }

        if (Description.Kind == BenchKind.Firmware)
        {
            var controller = new Controller(Time, _medium.Bluetooth.Attach(isPhone: true), Random("phone"));
            Offer<IBleCentral>(new CentralHost(Time, controller, Random("pairing")));
            Offer<IBleAirMonitor>(_medium.Bluetooth);
        }
    }

    private Dictionary<FaultKind, Action<double?>> FaultEffects()
    {
        var air = _medium.Conditions;
        var others = new OtherCollars(Time, _medium, Random("other collars"));
        var nacks = Random("i2c");
        var effects = new Dictionary<FaultKind, Action<double?>>
        {
            [FaultKind.Loss] = chance => air.Loss = chance ?? 0,
            [FaultKind.BurstLoss] = frames => air.BurstFrames = frames ?? 0,
            [FaultKind.Corruption] = chance => air.Corruption = chance ?? 0,
            [FaultKind.Duplication] = chance => air.Duplication = chance ?? 0,
            [FaultKind.Delay] = ms => air.MaxDelayNs = (long)((ms ?? 0) * Ns.Millisecond),
            [FaultKind.Distance] = metres => air.DistanceM = metres ?? 0,
            [FaultKind.OtherCollars] = count => others.SetCount((int)(count ?? 0)),
            [FaultKind.BrownOut] = amount => PetSupply.BrownOutSensor(amount is not null),
            [FaultKind.ClockDrift] = fraction => PetSensor.ClockDrift = fraction ?? 0,
            [FaultKind.PetReboot] = amount => PetSupply.Cut(amount is not null),
            [FaultKind.GuardianReboot] = amount => _guardianSupply.Cut(amount is not null),
            [FaultKind.SerialNoise] = chance => PetBoard.Serial.Noise = GuardianBoard.Serial.Noise = chance ?? 0,
        };

        // An image that leaves the phone to its test port has no link to lose.
        _medium.Bluetooth.FirstUsed = () => effects[FaultKind.PhoneDisconnect] = MovePhone;
        if (_ble is not null)
        {
            effects[FaultKind.PhoneDisconnect] = MovePhone;
        }

        if (PetSensor.Spi is null)
        {
            effects[FaultKind.I2cNack] = chance =>
                PetSensor.Bus.Nack = chance is { } p ? place => place == 0 && nacks.Chance(p) : null;
            effects[FaultKind.I2cStuck] = amount => PetSensor.Bus.Stuck = amount is not null;
        }

        if (PetModule is NrfChip && PetSensor.Spi is null)
        {
            effects[FaultKind.SdaHeld] = clocks => PetSensor.Bus.HoldSda((int)(clocks ?? 0));
        }

        if (new[] { PetModule, GuardianModule }.OfType<NrfChip>().ToList() is [_, ..] chips)
        {
            effects[FaultKind.RcError] = fraction => chips.ForEach(chip => chip.Clock.RcError = fraction);
        }

        return effects;
    }

    private void MovePhone(double? away)
    {
        _ble?.SetInRange(away is null);
        _medium.Bluetooth.PhoneIsInRange = away is null;
    }

    // Modules on a real bench are up before the rig starts.
    private void Start()
    {
        PetSupply.TurnOn();
        _guardianSupply.TurnOn();
        while (Time.NowNs < SettleNs)
        {
            try
            {
                Time.Sleep(SettleNs - Time.NowNs);
            }
            catch (DeviceException e)
            {
                // Firmware that has crashed says so again when a step first speaks to it.
                BootCrash ??= e;
            }
        }
    }
}
