using CollarRig.Sensors;

namespace CollarRig.Emulator.Sensor;

// The register pointer (datasheet section 5.11).
internal sealed partial class Mma8652Model
{
    private Register _pointer;
    private bool _pointerWasDropped;

    public override void BeginBurst(bool read)
    {
        EndBurst();
        if (read && _pointerWasDropped)
        {
            Warn("A STOP cleared the register pointer, so the read began at 0x00. Use a repeated START.");
        }

        _pointerWasDropped = false;
    }

    public override void Point(byte subAddress) => _pointer = (Register)subAddress;

    public override bool WriteNext(byte value)
    {
        bool goesOn = Write(_pointer, value);
        _pointer = goesOn ? After(_pointer) : _pointer;
        return goesOn;
    }

    public override void ReadNext(Span<byte> data)
    {
        for (int i = 0; i < data.Length; i++)
        {
            data[i] = Read(_pointer);
            _pointer = After(_pointer);
            i += _pointer == Register.OutXMsb && i + 1 < data.Length ? ReadFifoSamples(data[(i + 1)..]) : 0;
        }
    }

    public override void EndTransaction(bool wrotePointerOnly)
    {
        _pointerWasDropped = wrotePointerOnly && _pointer != Register.Status;
        _pointer = Register.Status;
        EndBurst();
    }
}
