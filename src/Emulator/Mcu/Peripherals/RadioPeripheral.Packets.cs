using CollarRig.Emulator.Mcu.Images;
using CollarRig.Emulator.Radio;
using CollarRig.Protocol.Maze;

namespace CollarRig.Emulator.Mcu.Peripherals;

// Moves packets between RAM and MAZE's channel. That has no frequency and no addresses, so those are compared with the
// other module's registers if it too runs an image. The C# models accept any, as the protocol leaves them open.
internal sealed partial class RadioPeripheral
{
    private const uint CrcStatus = 0x400;
    private const uint RxMatch = 0x408;
    private const uint RxCrc = 0x40C;
    private const uint PacketPointer = 0x504;
    private const uint Pcnf0 = 0x514;
    private const uint Pcnf1 = 0x518;
    private const uint Base0 = 0x51C;
    private const uint Prefix0 = 0x524;
    private const uint TxAddress = 0x52C;
    private const uint RxAddresses = 0x530;
    private const uint CrcConfig = 0x534;
    private const uint CrcPolynomial = 0x538;
    private const uint CrcInitial = 0x53C;
    private const uint WhiteningSeed = 0x554;
    private const uint BigEndian = 1 << 24;
    private const uint Whitened = 1 << 25;

    private uint _packetPointer;
    private readonly Dictionary<uint, DataObject?> _buffers = [];
    private long _endNs;
    private Tuning? _lastSent;

    private PacketFormat Format =>
        new(this[Pcnf0], this[Pcnf1], this[CrcConfig], this[CrcPolynomial], this[CrcInitial], Chip.Model.IsNrf52);

    private Tuning TuningOf(uint logicalAddress)
    {
        ulong prefix = (byte)(this[Prefix0 + (logicalAddress / 4 * 4)] >> (8 * (int)(logicalAddress % 4)));
        ulong whole = (prefix << 32) | this[Base0 + (logicalAddress == 0 ? 0u : 4)];
        uint whitening = (this[Pcnf1] & Whitened) == 0 ? 0 : (this[WhiteningSeed] & 0x3F) | 0x40;
        return new Tuning(_channel, whole >> (8 * (4 - Format.BaseBytes)), whitening, this[Pcnf1] & BigEndian);
    }

    private bool CanWork()
    {
        if (!Chip.Clock.HasCrystal)
        {
            Chip.Warn("The RADIO was used without the 16 MHz crystal, so it is off frequency. Wait for HFCLKSTARTED.");
        }
        else if (!Chip.Model.InRam(_packetPointer))
        {
            Chip.Warn($"The RADIO's PACKETPTR is 0x{_packetPointer:X8}, but it can reach only RAM.");
        }
        else if (!_isBluetooth && (BitsPerSecond != MazeLink.BitsPerSecond || Format.PaddingBytes > 0))
        {
            Chip.Warn("The RADIO is not set to MAZE's 250 kbit/s and four-byte address.");
        }

        return Chip.Clock.HasCrystal && Chip.Model.InRam(_packetPointer);
    }

    private Span<byte> PacketInRam(int size)
    {
        var rest = Chip.Core.Memory.Ram[(int)Math.Min(_packetPointer - MemoryMap.Ram, Chip.Model.RamSize)..];
        return rest[..Math.Min(size, rest.Length)];
    }

    // Noise can give a packet any LENGTH, so the receiver needs room for the longest that it would accept.
    private void CheckRoomToReceive() =>
        CheckRoom(Format.Size([0xFF, 0xFF]), "may write a packet of", "MAXLEN does not count S0, LENGTH and S1");

    private void CheckRoom(int size, string action, string advice)
    {
        if (!Chip.Model.InRam(_packetPointer))
        {
            return;
        }

        if (!_buffers.TryGetValue(_packetPointer, out var buffer))
        {
            _buffers[_packetPointer] = buffer = Chip.Image.ObjectAt(_packetPointer);
        }

        uint room = (buffer?.End ?? MemoryMap.Ram + Chip.Model.RamSize) - _packetPointer;
        if (size > room)
        {
            Chip.Crash(
                $"DMA past the end of {buffer?.Name ?? "RAM"}. The RADIO {action} {size} bytes at "
                + $"0x{_packetPointer:X8}, where there is room for {room}. {advice}");
        }
    }

    /// <summary>Returns the frame's length, even if it reaches nobody.</summary>
    private int Transmit()
    {
        var format = Format;
        Span<byte> frame = stackalloc byte[Transceiver.MaxFrame];
        var packet = frame[format.PaddingBytes..];
        PacketInRam(format.MaxPacket).CopyTo(packet);
        int size = format.Size(packet);
        CheckRoom(size, "reads a packet of", "Check its LENGTH, and PACKETPTR");
        uint crc = format.Crc(packet[..size]);
        for (int i = 0; i < format.CrcBytes; i++)
        {
            packet[size + i] = (byte)(crc >> (8 * (format.CrcBytes - 1 - i)));
        }

        int length = format.PaddingBytes + size + format.CrcBytes;
        if (CanWork())
        {
            _lastSent = TuningOf(this[TxAddress] & 7);
            _transceiver.Transmit(frame[..length]);
        }

        return length;
    }

    private void Hear(ReadOnlySpan<byte> frame)
    {
        if (_state != State.Rx || _antenna.IsSet || !Chip.Clock.HasCrystal || Match() is not { } logicalAddress)
        {
            return;
        }

        // If a damaged LENGTH asks for more than was sent, the rest is what an empty channel gives: here, zeros.
        var format = Format;
        Span<byte> packet = stackalloc byte[Transceiver.MaxFrame];
        frame[format.PaddingBytes..].CopyTo(packet);
        int size = format.Size(packet);
        uint crc = 0;
        foreach (byte value in packet.Slice(size, format.CrcBytes))
        {
            crc = (crc << 8) | value;
        }

        var target = PacketInRam(size);
        packet[..target.Length].CopyTo(target);
        Chip.Core.Memory.Changing(_packetPointer, (uint)target.Length);
        (this[RxMatch], this[RxCrc]) = (logicalAddress, crc);
        this[CrcStatus] = crc == format.Crc(packet[..size]) ? 1u : 0;
        Chip.Core.Disturb();
        Raise(AddressDone);
        Follow(AddressStartsRssi, RssiStart);
        if (_state == State.Rx)
        {
            FinishPacket();
        }
    }

    private uint? Match()
    {
        var sent = Chip.Peer?.Radio._lastSent;
        for (uint address = 0; address < 8; address++)
        {
            bool matches = sent is null ? Format.PaddingBytes == 0 : sent == TuningOf(address);
            if (matches && (this[RxAddresses] >> (int)address & 1) != 0)
            {
                return address;
            }
        }

        Chip.Warn("The RADIO missed a frame, as its channel, addresses, whitening or bit order are not the sender's.");
        return null;
    }

    private readonly record struct Tuning(uint Channel, ulong Address, uint Whitening, uint BitOrder);
}
