using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace CollarRig.Emulator.Mcu.Cpu;

// The loads and stores that an engine hands over. They throw nothing, as no exception may pass through Unicorn.
internal sealed unsafe partial class Core
{
    private static MemoryRegion Peripherals =>
        new(MemoryMap.Peripherals, MemoryMap.CryptoCell + MemoryMap.CryptoCellSize - MemoryMap.Peripherals);

    private uint SystemBase => _privateBus is null ? MemoryMap.SystemControl : MemoryMap.PrivateBus;

    private uint SystemSize => _privateBus is null ? MemoryMap.SlotSize : PrivateBus.Size;

    /// <summary>The bytes of a word that an access of some size at an address reaches.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Lanes(uint word, uint address, uint size) =>
        (word >> (8 * (int)(address % 4))) & (uint.MaxValue >> (32 - (8 * (int)size)));

    public uint ReadPeripheral(uint address, uint size)
    {
        uint value = 0;
        try
        {
            _lastIoCycles = _cycles;
            if (address >= MemoryMap.PrivateBus)
            {
                value = ReadSystem(address & ~3u);
            }
            else if (!_bus.TryRead(address & ~3u, out value))
            {
                FailToAccess(address, store: false);
            }

            _finder.OnRead(address, value, _block);
            _limit = Math.Min(_limit, _finder.DueCycles);
        }
        catch (Exception e)
        {
            Defer(e);
        }

        return Lanes(value, address, size);
    }

    public void WritePeripheral(uint address, uint size, uint value)
    {
        try
        {
            (_lastIoCycles, _limit) = (_cycles, 0);
            _finder.OnWrite();
            if (address >= MemoryMap.PrivateBus && _privateBus is not null)
            {
                int shift = 8 * (int)(address % 4);
                uint lanes = (uint.MaxValue >> (32 - (8 * (int)size))) << shift;
                _privateBus.Write(address & ~3u, (value << shift) & lanes, lanes);
                return;
            }

            if (size != sizeof(uint))
            {
                _bus.Warn($"The register at 0x{address & ~3u:X8} was written in part, but takes only whole words.");
                value <<= 8 * (int)(address % 4);
            }

            if (address >= MemoryMap.PrivateBus)
            {
                Nvic.Write((address & ~3u) - MemoryMap.SystemControl, value);
            }
            else if (!_bus.TryWrite(address & ~3u, value))
            {
                FailToAccess(address, store: true);
            }
        }
        catch (Exception e)
        {
            Defer(e);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Store(uint address, int size, uint value)
    {
        uint offset = address - MemoryMap.Ram;
        if (offset >= _ramSize)
        {
            StoreOutsideRam(address, size, value);
            return;
        }

        uint* word = _ram + (offset / 4);
        uint before = *word;
        int shift = 8 * (int)(offset % 4);
        uint mask = (uint.MaxValue >> (32 - (8 * size))) << shift;
        *word = (before & ~mask) | ((value << shift) & mask);
        if (_finder.IsWatching)
        {
            _finder.OnStore(offset / 4, before, *word);
        }

        if (_stackMoved || Memory.WasExecuted(offset))
        {
            ExamineStore(address);
        }
    }

    private uint ReadSystem(uint address) => _privateBus?.Read(address) ?? Nvic.Read(address - MemoryMap.SystemControl);

    // One block may both make and drop a large frame, and a store may change code.
    private void ExamineStore(uint address)
    {
        CheckStack(_engine[CpuRegister.Sp], _block);
        Memory.Changing(address, 1);
        _limit = 0;
    }

    private void StoreOutsideRam(uint address, int size, uint value)
    {
        if (!_chip.InFlash(address) && !_chip.InUicr(address))
        {
            FailAtAccess($"hard fault, a write to read-only 0x{address:X8},", address, store: true);
        }
        else if (size != sizeof(uint))
        {
            FailAtAccess($"hard fault, a write of less than a word to flash (0x{address:X8}),", address, store: true);
        }
        else
        {
            _bus.Program(address, value);
        }
    }

    // Reading a pin can read the sensor's recording, and so meet a bad file.
    private void Defer(Exception exception)
    {
        _thrown ??= ExceptionDispatchInfo.Capture(exception);
        _limit = 0;
    }
}
