using System.Runtime.CompilerServices;
using CollarRig.Sensors;

namespace CollarRig.Emulator.Sensor;

/// <summary>STATUS and the six data registers, as they work while the FIFO is off (datasheet section 6.5).</summary>
internal sealed class OutputRegisters
{
    private const int AllAxes = 0b111;

    private Mma8652Sample _newest;
    private Mma8652Sample _latched;
    private bool _latchedIsNewest;
    private bool _burstHasLatched;
    private int _unread;
    private int _overwritten;
    private bool _anyOverwritten;

    /// <summary>Samples read by the host, in whole or in part, ever.</summary>
    public long Taken { get; private set; }

    public bool DataReady => _unread != 0;

    public byte Status => (byte)(
        _unread | (DataReady ? Bits.DataReady : 0) | (_overwritten << 4) | (_anyOverwritten ? Bits.Overwritten : 0));

    /// <summary>Byte 0 to 5 of a sample: each axis is left-aligned in 16 bits, high byte first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static byte ByteOf(Mma8652Sample sample, int index)
    {
        int counts = index < 2 ? sample.X : index < 4 ? sample.Y : sample.Z;
        return (byte)((index & 1) == 0 ? counts >> 4 : counts << 4);
    }

    public void Clear()
    {
        _newest = default;
        _latched = default;
        _unread = 0;
        _overwritten = 0;
        _anyOverwritten = false;
    }

    public void Add(Mma8652Sample sample)
    {
        _newest = sample;
        _latchedIsNewest = false;
        _overwritten |= _unread;
        _anyOverwritten |= DataReady;
        _unread = AllAxes;
    }

    public void BeginBurst() => _burstHasLatched = false;

    public byte Read(Register register)
    {
        int index = register - Register.OutXMsb;
        if ((index & 1) == 0)
        {
            ReadHighByte(index / 2);
        }

        return ByteOf(_latched, index);
    }

    private void ReadHighByte(int axis)
    {
        if (axis == 0 || !_burstHasLatched)
        {
            _latched = _newest;
            _latchedIsNewest = true;
            _burstHasLatched = true;
        }

        if (_latchedIsNewest)
        {
            Taken += _unread == AllAxes ? 1 : 0;
            _unread &= ~(1 << axis);
            _overwritten &= ~(1 << axis);
            _anyOverwritten &= DataReady;
        }
    }
}
