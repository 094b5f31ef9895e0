using System.Numerics;
using System.Runtime.CompilerServices;

namespace CollarRig.Emulator.Mcu.Cpu;

// Loads and stores. Each is given the address after its instruction, in case it faults.
internal sealed unsafe partial class M0Engine
{
    private MemoryRegion[] _regions = [];
    private byte* _flash;
    private byte* _ram;
    private uint _flashSize;
    private uint _ramSize;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private byte* CodeAt(uint address) => address < MemoryMap.Ram ? _flash + address : _ram + (address - MemoryMap.Ram);

    // Rotated, an unaligned offset is out of range, so one comparison checks both.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Fits<T>(uint offset, uint size)
        where T : unmanaged => uint.RotateRight(offset, sizeof(T) / 2) < size >> (sizeof(T) / 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Fetch<T>(uint address, uint next)
        where T : unmanaged
    {
        byte* place;
        if (Fits<T>(address - MemoryMap.Ram, _ramSize))
        {
            place = _ram + (address - MemoryMap.Ram);
        }
        else if (Fits<T>(address, _flashSize))
        {
            place = _flash + address;
        }
        else
        {
            return FetchElsewhere(address, (uint)sizeof(T), next);
        }

        return sizeof(T) == 4 ? *(uint*)place : sizeof(T) == 2 ? *(ushort*)place : *place;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put<T>(uint address, uint value, uint next)
        where T : unmanaged
    {
        if (Fits<T>(address - MemoryMap.Ram, _ramSize) && !ReportsStores)
        {
            *(T*)(_ram + (address - MemoryMap.Ram)) =
                sizeof(T) == 4 ? Unsafe.BitCast<uint, T>(value)
                : sizeof(T) == 2 ? Unsafe.BitCast<ushort, T>((ushort)value)
                : Unsafe.BitCast<byte, T>((byte)value);
        }
        else
        {
            PutElsewhere(address, (uint)sizeof(T), value, next);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private uint FetchElsewhere(uint address, uint size, uint next)
    {
        ref readonly var region = ref Reach(address, size, next, store: false);
        return Unsafe.IsNullRef(in region) ? 0
            : region.Bytes is null ? _core.ReadPeripheral(address, size)
            : Core.Lanes(*(uint*)(region.Bytes + ((address & ~3u) - region.Start)), address, size);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void PutElsewhere(uint address, uint size, uint value, uint next)
    {
        ref readonly var region = ref Reach(address, size, next, store: true);
        if (Unsafe.IsNullRef(in region))
        {
            return;
        }

        if (region.Bytes is null)
        {
            _core.WritePeripheral(address, size, Core.Lanes(value, 0, size));
        }
        else
        {
            _core.Store(address, (int)size, value);
        }
    }

    /// <summary>The region of an access, or a null reference if the access faults.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref readonly MemoryRegion Reach(uint address, uint size, uint next, bool store)
    {
        foreach (ref readonly var region in _regions.AsSpan())
        {
            if (region.Holds(address))
            {
                if ((address & (size - 1)) == 0)
                {
                    return ref region;
                }

                Raise(Trap.Unaligned, next - 2);
                return ref Unsafe.NullRef<MemoryRegion>();
            }
        }

        Leave(next - 2);
        _core.FailToAccess(address, store);
        return ref Unsafe.NullRef<MemoryRegion>();
    }

    /// <summary>PUSH if the base is SP, and otherwise STM.</summary>
    private uint StoreList(uint basis, uint list, uint next)
    {
        uint bytes = 4 * uint.PopCount(list);
        uint first = _registers[basis] - (basis == Sp ? bytes : 0);
        uint address = first;
        for (; list != 0 && _isRunning; list &= list - 1, address += 4)
        {
            Put<uint>(address, _registers[BitOperations.TrailingZeroCount(list)], next);
        }

        if (bytes == 0 || !_isRunning)
        {
            return Leave(next - 2);
        }

        _registers[basis] = basis == Sp ? first : address;
        return next;
    }

    /// <summary>POP or LDM. The base changes last, so that a fault finds it as it was.</summary>
    private uint LoadList(uint basis, uint list, uint next)
    {
        uint address = _registers[basis];
        uint after = address + (4 * uint.PopCount(list));
        for (uint left = list; left != 0; left &= left - 1, address += 4)
        {
            uint value = Fetch<uint>(address, next);
            int register = BitOperations.TrailingZeroCount(left);
            if (!_isRunning)
            {
                return next - 2;
            }

            if (register == basis)
            {
                after = value;
            }
            else
            {
                _registers[register] = value;
            }
        }

        if (list == 0)
        {
            return Leave(next - 2);
        }

        _registers[basis] = after;
        return list >> Pc != 0 ? Exchange(_registers[Pc]) : next;
    }
}
