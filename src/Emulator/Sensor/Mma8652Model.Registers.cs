using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using CollarRig.Sensors;

namespace CollarRig.Emulator.Sensor;

// What reading and writing each register does.
internal sealed partial class Mma8652Model
{
    private Mma8652Sample _leavingFifo;
    private int _fifoByte;

    private bool FifoIsOn => _core.Fifo.Mode != FifoMode.Off;

    private bool FastRead => _registers.Has(Register.Control1, Bits.FastRead);

    private bool IsActive => _core.Mode != SystemMode.Standby;

    /// <summary>The auto-increment (datasheet table 12).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Register After(Register register) => register switch
    {
        Register.OutXMsb when FifoIsOn => Register.OutXMsb,
        Register.OutXMsb or Register.OutYMsb when FastRead && !FifoIsOn => register + 2,
        > Register.OutXMsb and < Register.OutZLsb when FastRead => Register.Status,
        Register.OutZLsb => Register.Status,
        Register.OffsetZ => Register.WhoAmI,
        _ => register + 1,
    };

    /// <summary>A START or STOP has ended whatever burst was under way.</summary>
    private void EndBurst()
    {
        _core.Outputs.BeginBurst();
        if (_fifoByte != 0)
        {
            _fifoByte = 0;
            Warn("A FIFO read stopped part-way through a sample, which is lost. Read whole samples.");
        }
    }

    private byte Read(Register register)
    {
        var core = Current;
        switch (register)
        {
            case Register.Status:
                return FifoIsOn ? core.Fifo.ReadStatus() : core.Outputs.Status;
            case Register.OutXMsb when FifoIsOn:
                return ReadFifoByte();
            case <= Register.OutZLsb:
                return FifoIsOn ? (byte)0 : core.Outputs.Read(register);
            case Register.SystemMode:
                core.SleepChanged = false;
                return (byte)(core.Fifo.GateBits | (int)core.Mode);
            case Register.InterruptSource:
                return (byte)core.Interrupts;
            case Register.OrientationStatus or Register.MotionSource:
            case Register.TransientSource or Register.PulseSource:
                return DetectorOf(register)!.ReadSource();
            default:
                return _registers[register];
        }
    }

    /// <summary>Reads as many whole FIFO samples as are stored and fit, and returns the bytes filled.</summary>
    private int ReadFifoSamples(Span<byte> data)
    {
        var fifo = Current.Fifo;
        int count = _fifoByte == 0 && !FastRead ? Math.Min(fifo.Count, data.Length / 6) : 0;
        for (int i = 0; i < count; i++)
        {
            var sample = fifo.Take();
            var bytes = data.Slice(6 * i, 6);
            BinaryPrimitives.WriteInt16BigEndian(bytes, (short)(sample.X << 4));
            BinaryPrimitives.WriteInt16BigEndian(bytes[2..], (short)(sample.Y << 4));
            BinaryPrimitives.WriteInt16BigEndian(bytes[4..], (short)(sample.Z << 4));
        }

        return 6 * count;
    }

    /// <summary>Returns false if the write reset the chip.</summary>
    private bool Write(Register register, byte value)
    {
        _core.CatchUp(Time.NowNs);
        if (register == Register.Control2 && (value & Bits.Reset) != 0)
        {
            Reboot();
            return false;
        }

        var info = _registers.Info(register);
        value &= info.Mask;
        if (!info.IsWritable)
        {
            Warn($"A write to {RegisterMap.Describe(register)} was ignored: this part cannot be written there.");
        }
        else if (register == Register.Control1)
        {
            WriteControl1(value);
        }
        else if (register == Register.FifoSetup)
        {
            WriteFifoSetup(value);
        }
        else if (IsActive && info.Access == Access.Standby)
        {
            WarnIfChanged(register, value);
        }
        else
        {
            Store(register, value);
        }

        return true;
    }

    private Detector? DetectorOf(Register register) => register switch
    {
        >= Register.OrientationStatus and <= Register.OrientationThreshold => _core.Orientation,
        >= Register.MotionConfig and <= Register.MotionCount => _core.MotionOrFreefall,
        >= Register.TransientConfig and <= Register.TransientCount => _core.Transient,
        >= Register.PulseConfig and <= Register.PulseWindow => _core.Pulse,
        _ => null,
    };

    private byte ReadFifoByte()
    {
        if (_fifoByte == 0)
        {
            if (_core.Fifo.Count == 0)
            {
                Warn("The FIFO was read while empty, and gave zeros. Read no more samples than F_CNT.");
                return 0;
            }

            _leavingFifo = _core.Fifo.Take();
        }

        byte value = OutputRegisters.ByteOf(_leavingFifo, _fifoByte);
        _fifoByte = (_fifoByte + (FastRead ? 2 : 1)) % 6;
        return value;
    }

    private void Store(Register register, byte value)
    {
        if (register == Register.DataConfig && (value & 3) == 3)
        {
            Warn("FS = 3 in XYZ_DATA_CFG (0x0E) is reserved, and was taken as ±8 g.");
        }

        bool stuck = register == Register.OffsetY && Options.Has(SensorDefects.StuckRegister);
        _registers[register] = (byte)(stuck ? value & ~0x04 : value);
        DetectorOf(register)?.RestartDebounce();
    }

    private void WarnIfChanged(Register register, int value)
    {
        if (value != _registers[register])
        {
            Warn($"A change to {RegisterMap.Describe(register)} while active was ignored. Enter standby first.");
        }
    }

    private void WriteControl1(byte value)
    {
        byte old = _registers[Register.Control1];
        bool activate = (value & Bits.Active) != 0;
        if (IsActive)
        {
            WarnIfChanged(Register.Control1, value | Bits.Active);
            if (!activate)
            {
                _registers[Register.Control1] = (byte)(old & ~Bits.Active);
                _core.Stop(Time.NowNs, powered: true);
            }

            return;
        }

        if (FifoIsOn && ((value ^ old) & Bits.FastRead) != 0)
        {
            Warn("A change to F_READ while the FIFO is on was ignored. Set F_MODE to 0 first.");
            value ^= Bits.FastRead;
        }

        _registers[Register.Control1] = value;
        if (activate)
        {
            _core.Activate(Time.NowNs);
            OnActivated();
        }
    }

    private void WriteFifoSetup(byte value)
    {
        var mode = (FifoMode)(value >> 6);
        if (IsActive && FifoIsOn && mode != FifoMode.Off && mode != _core.Fifo.Mode)
        {
            Warn("A change from one FIFO mode to another while active was ignored. Set F_MODE to 0 between.");
            value = (byte)(((int)_core.Fifo.Mode << 6) | (value & Bits.FifoCount));
        }

        if ((value & Bits.FifoCount) > Mma8652Driver.FifoDepth)
        {
            Warn("F_WMRK is over 32, so the watermark is never reached.");
        }

        _registers[Register.FifoSetup] = value;
        _core.Fifo.Configure(value);
        if (FifoIsOn)
        {
            _core.Outputs.Clear();
        }
    }
}
