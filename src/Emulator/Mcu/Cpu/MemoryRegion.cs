namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>A range of addresses that holds memory or, without any bytes, peripherals.</summary>
internal readonly unsafe struct MemoryRegion(uint start, uint size, byte* bytes = null)
{
    public uint Start => start;

    public uint Size => size;

    public byte* Bytes => bytes;

    public bool Holds(uint address) => address - start < size;
}
