using CollarRig.Emulator.Sensor;
using CollarRig.Emulator.Time;
using CollarRig.Protocol;

namespace CollarRig.Emulator.Mcu.Peripherals;

/// <summary>What the TWI and the TWIM share: their pins, their clock, most registers, and a transfer's phases.</summary>
internal abstract class I2cMaster : Peripheral
{
    protected const uint StartRx = 0x000;
    protected const uint StartTx = 0x008;
    protected const uint Stop = 0x014;
    protected const uint Suspend = 0x01C;
    protected const uint Resume = 0x020;
    protected const uint Suspended = 0x148;
    protected const uint DataNack = 4;

    private const uint AddressNack = 2;
    private const uint Stopped = 0x104;
    private const uint Error = 0x124;
    private const uint ErrorSource = 0x4C4;
    private const uint SclPin = 0x508;
    private const uint SdaPin = 0x50C;
    private const uint Frequency = 0x524;
    private const uint Address = 0x588;

    private static readonly SupplyLoad Busy = new("a TWI between START and STOP", 400, FastClock.Full);

    private SensorBus? _bus;

    protected I2cMaster(NrfChip chip, int id)
        : base(chip, id) => Done = chip.CreateAlarm(Finish);

    protected enum Phase
    {
        Idle,
        Addressing,
        Transferring,

        /// <summary>A byte was not acknowledged, and only a STOP or a START can follow.</summary>
        Refused,

        /// <summary>A line was held low. There is no event, and no STOP, until the master is disabled.</summary>
        Locked,
        Stopping,
    }

    /// <summary>Due when the bits that are being clocked have gone.</summary>
    protected Alarm Done { get; }

    protected Phase Current { get; private set; }

    protected bool IsReading { get; set; }

    protected bool IsEnabled => IsSelectedBy(this[Enable]);

    /// <summary>While it is enabled, the GPIO's outputs do not reach its pins.</summary>
    public bool Owns(int pin) => IsEnabled && (this[SclPin] == pin || this[SdaPin] == pin);

    /// <summary>Drops the transfer, without an event.</summary>
    protected virtual void Abandon()
    {
        Done.Cancel();
        Release();
    }

    protected virtual void Release()
    {
        var bus = _bus;
        (Current, _bus) = (Phase.Idle, null);
        Draw(null);
        bus?.Stop();
    }

    /// <summary>Starts whatever is next, unless the bus is busy or must wait for the firmware.</summary>
    protected abstract void Proceed();

    /// <summary>A byte of data has been clocked.</summary>
    protected abstract void Transfer(SensorBus bus);

    /// <summary>Forgets what was to follow a byte that was not acknowledged.</summary>
    protected abstract void OnRefused();

    protected void Clock(Phase phase, int bits)
    {
        Current = phase;
        Draw(Busy);
        Done.SetAt(Chip.NowNs + DurationNs(bits));
    }

    protected void Expect(bool acknowledged, uint error)
    {
        Current = acknowledged ? Phase.Transferring : Phase.Refused;
        if (!acknowledged)
        {
            OnRefused();
            this[ErrorSource] |= error;
            Raise(Error);
        }
    }

    protected override void Store(uint offset, uint value) =>
        base.Store(offset, offset == ErrorSource ? this[offset] & ~value : value);

    protected override void OnReset()
    {
        (this[SclPin], this[SdaPin], this[Frequency]) = (Disconnected, Disconnected, 0x0400_0000);
        Abandon();
    }

    protected override void Reconfigured()
    {
        if (!IsEnabled)
        {
            Abandon();
        }

        if (Chip.Board.Sensor?.Bus.Hold.IsLow == true)
        {
            Chip.Gpio.Update();
        }
    }

    private void Finish()
    {
        _bus ??= Current == Phase.Addressing ? WiredBus() : null;
        if (_bus is { IsBlocked: true })
        {
            Current = Phase.Locked;
        }
        else if (Current == Phase.Stopping)
        {
            Release();
            Raise(Stopped);
        }
        else if (Current == Phase.Addressing)
        {
            Expect(_bus?.Start((int)this[Address] & 0x7F, IsReading) == true, AddressNack);
        }
        else
        {
            Transfer(_bus!);
        }

        Proceed();
    }

    // FREQUENCY is a fraction of 16 MHz.
    private long DurationNs(int bits) => bits * Ns.Second / Math.Max(1000, (this[Frequency] * 16_000_000L) >> 32);

    private SensorBus? WiredBus()
    {
        var pins = Chip.Pins;
        Chip.Clock.CheckCrystalPins();
        if (Chip.Board.Sensor?.Spi is not null)
        {
            Chip.Warn("The TWI was started, but the sensor is on SPI.");
            return null;
        }

        if (this[SclPin] == pins.Scl && this[SdaPin] == pins.Sda)
        {
            return Chip.Board.Sensor?.Bus;
        }

        Chip.Warn(
            $"The TWI has SCL on {BoardPins.Name(this[SclPin])} and SDA on {BoardPins.Name(this[SdaPin])}, "
            + $"but the sensor's are on {BoardPins.Name(pins.Scl)} and {BoardPins.Name(pins.Sda)}.");
        return null;
    }
}
