using CollarRig.Emulator.Sensor;

namespace CollarRig.Emulator.Mcu.Peripherals;

/// <summary>The nRF52's I2C master with DMA. After a buffer's last byte it holds the bus until it has a task.</summary>
internal sealed class Twim(NrfChip chip, int id) : I2cMaster(chip, id)
{
    private const uint RxStarted = 0x14C;
    private const uint TxStarted = 0x150;
    private const uint LastRx = 0x15C;
    private const uint LastTx = 0x160;
    private const int FirstShort = 7;

    // By their bits in SHORTS.
    private static readonly (uint Event, uint Task)[] Shortcuts =
    [
        (LastTx, StartRx), (LastTx, Suspend), (LastTx, Stop), (LastRx, StartTx), (LastRx, Suspend), (LastRx, Stop),
    ];

    private DmaBuffer? _buffer;
    private bool? _startReading;
    private bool _stop;
    private bool _suspend;
    private bool _isSuspended;

    public override bool IsSelectedBy(uint enable) => (enable & 15) == 6;

    protected override void Abandon()
    {
        _startReading = null;
        base.Abandon();
    }

    protected override void OnTask(uint task)
    {
        switch (task)
        {
            case var _ when !IsEnabled:
                return;
            case StartRx or StartTx:
                _startReading = task == StartRx;
                break;
            case Stop:
                _stop = Current != Phase.Stopping;
                break;
            case Suspend:
                _suspend = Current != Phase.Idle;
                break;
            case Resume:
                (_suspend, _isSuspended) = (false, false);
                break;
        }

        Proceed();
    }

    protected override void Release()
    {
        (_stop, _suspend, _isSuspended) = (false, false, false);
        base.Release();
    }

    // While it is suspended, even a STOP waits for RESUME.
    protected override void Proceed()
    {
        if (Done.IsSet || _isSuspended || Current == Phase.Locked)
        {
            return;
        }

        if (_stop)
        {
            _stop = false;
            Clock(Phase.Stopping, bits: 1);
        }
        else if (_suspend)
        {
            (_suspend, _isSuspended) = (false, true);
            Raise(Suspended);
        }
        else if (Current == Phase.Transferring && _buffer!.Left > 0)
        {
            Clock(Phase.Transferring, bits: 9);
            if (_buffer.Left == 1)
            {
                BeginLastByte(IsReading ? LastRx : LastTx);
            }
        }
        else if (_startReading is { } reading)
        {
            Begin(reading);
        }
    }

    // A second buffer to send continues the first, without a repeated START.
    private void Begin(bool reading)
    {
        bool continues = Current == Phase.Transferring && !reading && !IsReading;
        (IsReading, _startReading) = (reading, null);
        _buffer = StartDma(reading ? RxDma : TxDma);
        Clock(continues ? Phase.Transferring : Phase.Addressing, bits: 10);
        if (continues)
        {
            Done.Cancel();
            Proceed();
        }

        Raise(reading ? RxStarted : TxStarted);
    }

    private void BeginLastByte(uint last)
    {
        for (int i = 0; i < Shortcuts.Length; i++)
        {
            if (Shortcuts[i].Event == last && HasShort(FirstShort + i))
            {
                OnTask(Shortcuts[i].Task);
            }
        }

        Raise(last);
    }

    protected override void Transfer(SensorBus bus)
    {
        if (IsReading)
        {
            _buffer!.Put(bus.ReadByte());
            NoteAmount(RxDma, _buffer);
        }
        else
        {
            bool acknowledged = bus.WriteByte(_buffer!.Take());
            NoteAmount(TxDma, _buffer);
            Expect(acknowledged, DataNack);
        }
    }

    protected override void OnRefused() => _startReading = null;
}
