using System.Runtime.CompilerServices;
using CollarRig.Emulator.Time;
using CollarRig.Sensors;

namespace CollarRig.Emulator.Sensor;

/// <summary>The sensor's I2C port, a byte at a time. Transfers take no time.</summary>
internal sealed class SensorBus(SensorModel model, EventQueue time)
{
    private readonly List<byte> _written = [];
    private readonly List<byte> _read = [];
    private Phase _phase;
    private bool _wrotePointerOnly;
    private int _bytesSent;
    private int _address;
    private bool _acknowledged;

    private enum Phase
    {
        Ignoring,
        AwaitingPointer,
        Writing,
        Reading,
    }

    /// <summary>
    /// Asked about each byte that the host sends, with its place since the last STOP (0 is the address). True makes
    /// the chip miss it: the byte is not acknowledged and has no effect.
    /// </summary>
    public Func<int, bool>? Nack { get; set; }

    /// <summary>While a line is held low, nothing gets through.</summary>
    public bool Stuck { get; set; }

    /// <summary>The sensor's own grip on SDA, which clocks on SCL undo.</summary>
    public SdaHold Hold { get; } = new();

    public bool IsBlocked => Stuck | Hold.IsLow;

    /// <summary>Told of each transaction at its STOP.</summary>
    public Action<I2cTransaction>? Observer { get; set; }

    /// <summary>Has the sensor hold SDA for this many clocks, if it has power. 0 lets go.</summary>
    public void HoldSda(int clocks)
    {
        Hold.End();
        if (clocks > 0 && model.Powered)
        {
            Hold.Begin(clocks);
        }
    }

    /// <summary>A START or repeated START, and the 7-bit address. Returns the acknowledge.</summary>
    public bool Start(int address, bool read)
    {
        model.BeforeByte?.Invoke(_bytesSent == 0);
        if (!Hold.IsLow)
        {
            Hold.End();
        }

        model.BeginBurst(read);
        _acknowledged |= _bytesSent == 0;
        _address = address;
        _phase = read ? Phase.Reading : Phase.AwaitingPointer;
        _wrotePointerOnly = false;
        return Acknowledge(Hears() && address == model.I2cAddress);
    }

    /// <summary>Returns the acknowledge.</summary>
    public bool WriteByte(byte value)
    {
        model.BeforeByte?.Invoke(false);
        if (Observer is not null)
        {
            _written.Add(value);
        }

        if (!Hears() || _phase is Phase.Ignoring or Phase.Reading)
        {
            return Acknowledge(false);
        }

        _wrotePointerOnly = _phase == Phase.AwaitingPointer;
        if (_wrotePointerOnly)
        {
            model.Point(value);
            _phase = Phase.Writing;
        }
        else if (!model.WriteNext(value))
        {
            _phase = Phase.Ignoring;
            return Acknowledge(model.Options.AcknowledgesReset);
        }

        return true;
    }

    public byte ReadByte()
    {
        model.BeforeByte?.Invoke(false);
        byte value = 0;
        Read(new Span<byte>(ref value));
        return value;
    }

    /// <summary>The same as <see cref="ReadByte"/> for each byte, but quick for FIFO bursts.</summary>
    public void Read(Span<byte> data)
    {
        if (_phase != Phase.Reading || IsBlocked)
        {
            // Nothing drives SDA, so it reads as its pull-up, unless it is held low.
            data.Fill(IsBlocked ? (byte)0 : (byte)0xFF);
        }
        else
        {
            model.ReadNext(data);
        }

        if (Observer is not null)
        {
            _read.AddRange(data);
        }
    }

    public void Stop()
    {
        model.BeforeByte?.Invoke(false);
        if (Observer is not null && _bytesSent > 0)
        {
            Observer(new I2cTransaction(time.NowNs, _address, [.. _written], [.. _read], _acknowledged));
        }

        _written.Clear();
        _read.Clear();
        model.EndTransaction(_wrotePointerOnly && _phase == Phase.Writing);
        _phase = Phase.Ignoring;
        _bytesSent = 0;
        model.UpdatePins();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Hears()
    {
        int place = _bytesSent++;
        return !IsBlocked && model.Answers && Nack?.Invoke(place) != true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Acknowledge(bool heard)
    {
        if (!heard)
        {
            _phase = Phase.Ignoring;
            _acknowledged = false;
        }

        return heard;
    }
}
