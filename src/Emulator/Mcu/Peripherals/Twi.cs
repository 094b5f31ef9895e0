using CollarRig.Emulator.Sensor;

namespace CollarRig.Emulator.Mcu.Peripherals;

/// <summary>An I2C master. Between bytes it holds the clock low until the firmware has done its part.</summary>
internal sealed class Twi(NrfChip chip, int id) : I2cMaster(chip, id)
{
    private const uint RxReady = 0x108;
    private const uint TxSent = 0x11C;
    private const uint ByteBoundary = 0x138;
    private const uint Rxd = 0x518;
    private const uint Txd = 0x51C;
    private const int BoundarySuspends = 0;
    private const int BoundaryStops = 1;

    private bool? _startReading;
    private bool _stop;
    private bool _suspend;
    private bool _announcedSuspension;
    private bool _unread;
    private byte? _waiting;
    private byte _outgoing;

    public override bool IsSelectedBy(uint enable) => (enable & 7) == 5;

    protected override void OnTask(uint task)
    {
        switch (task)
        {
            case var _ when !IsEnabled:
                return;
            case StartRx or StartTx:
                (_startReading, _suspend) = (task == StartRx, false);
                break;
            case Stop:
                _stop = Current != Phase.Stopping;
                break;
            case Resume when _suspend && (Done.IsSet || _unread):
                // The bus has not been suspended yet, so there is nothing to resume.
                break;
            case Suspend or Resume:
                (_suspend, _announcedSuspension) = (task == Suspend, false);
                break;
        }

        Proceed();
    }

    protected override uint Load(uint offset)
    {
        if (offset == Rxd && _unread)
        {
            _unread = false;
            Chip.Core.Disturb();
            Proceed();
        }

        return base.Load(offset);
    }

    protected override void Store(uint offset, uint value)
    {
        if (offset == Txd && IsEnabled)
        {
            _waiting = (byte)value;
            Chip.Core.Disturb();
            Proceed();
        }
        else if (offset == Enable && (value & (Chip.Model.IsNrf52 ? 15 : 7)) is not (0 or 5))
        {
            Chip.FailAsUnmodelled(Chip.Model.IsNrf52 && value == 9 ? "TWIS" : "SPIS");
        }
        else if (offset != Rxd)
        {
            base.Store(offset, value);
        }
    }

    protected override void Abandon()
    {
        (_startReading, _waiting) = (null, null);
        base.Abandon();
    }

    protected override void Release()
    {
        (_stop, _suspend, _unread) = (false, false, false);
        base.Release();
    }

    protected override void Proceed()
    {
        // A received byte is acknowledged, or not, only once RXD has been read.
        if (Done.IsSet || _unread || Current == Phase.Locked)
        {
            return;
        }

        bool mayWrite = Current == Phase.Transferring && !IsReading && _waiting is not null && !_suspend;
        if (_stop && !mayWrite)
        {
            _stop = false;
            Clock(Phase.Stopping, bits: 1);
        }
        else if (_startReading is { } reading && !mayWrite)
        {
            (IsReading, _startReading) = (reading, null);
            Clock(Phase.Addressing, bits: 10);
        }
        else if (Current == Phase.Transferring && _suspend && !_announcedSuspension)
        {
            _announcedSuspension = true;
            Raise(Suspended);
        }
        else if (mayWrite || (Current == Phase.Transferring && IsReading && !_suspend))
        {
            BeginByte();
        }
    }

    private void BeginByte()
    {
        if (!IsReading)
        {
            (_outgoing, _waiting) = (_waiting ?? 0, null);
        }

        Clock(Phase.Transferring, bits: 9);
        (_suspend, _announcedSuspension) = (HasShort(BoundarySuspends), false);
        _stop |= HasShort(BoundaryStops);
        Raise(ByteBoundary);
    }

    protected override void Transfer(SensorBus bus)
    {
        if (IsReading)
        {
            (this[Rxd], _unread) = (bus.ReadByte(), true);
            Raise(RxReady);
        }
        else
        {
            Expect(bus.WriteByte(_outgoing), DataNack);
            Raise(TxSent);
        }
    }

    protected override void OnRefused() => _waiting = null;
}
