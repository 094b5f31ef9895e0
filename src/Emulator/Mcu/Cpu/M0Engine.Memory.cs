using System.Numerics;
using System.Runtime.CompilerServices;

namespace CollarRig.Emulator.Mcu.Cpu;

// Loads and stores. Each gives the instruction that comes next, which after a fault is the halt.
internal sealed unsafe partial class M0Engine
{
    private MemoryRegion _peripherals;
    private MemoryRegion _system;
    private byte* _flash;
    private byte* _ram;
    private uint _flashSize;
    private uint _ramSize;

    // Rotated, an unaligned offset is out of range, so one comparison checks both.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Fits<T>(uint offset, uint size)
        where T : unmanaged => uint.RotateRight(offset, sizeof(T) / 2) < size >> (sizeof(T) / 2);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Widened<T>(void* place)
        where T : unmanaged =>
        typeof(T) == typeof(uint) ? *(uint*)place
        : typeof(T) == typeof(ushort) ? *(ushort*)place
        : typeof(T) == typeof(short) ? (uint)*(short*)place
        : typeof(T) == typeof(byte) ? *(byte*)place
        : (uint)*(sbyte*)place;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private M0Instruction* Fetch<T>(M0Instruction* instruction, uint address, uint* register)
        where T : unmanaged
    {
        if (Fits<T>(address - MemoryMap.Ram, _ramSize))
        {
            *register = Widened<T>(_ram + (address - MemoryMap.Ram));
        }
        else if (Fits<T>(address, _flashSize))
        {
            *register = Widened<T>(_flash + address);
        }
        else
        {
            return FetchElsewhere<T>(instruction, address, register);
        }

        return instruction + 1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private M0Instruction* Put<T>(M0Instruction* instruction, uint address, uint value)
        where T : unmanaged
    {
        if (!Fits<T>(address - MemoryMap.Ram, _ramSize) || ReportsStores)
        {
            return PutElsewhere(instruction, address, (uint)sizeof(T), value);
        }

        *(T*)(_ram + (address - MemoryMap.Ram)) = sizeof(T) == 4 ? Unsafe.BitCast<uint, T>(value)
            : sizeof(T) == 2 ? Unsafe.BitCast<ushort, T>((ushort)value)
            : Unsafe.BitCast<byte, T>((byte)value);
        return instruction + 1;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private M0Instruction* FetchElsewhere<T>(M0Instruction* instruction, uint address, uint* register)
        where T : unmanaged
    {
        if (!Reaches(instruction, address, (uint)sizeof(T), store: false))
        {
            return _halt;
        }

        uint value = IsPeripheral(address)
            ? _core.ReadPeripheral(address, (uint)sizeof(T))
            : Core.Lanes(_memory.WordAt(address & ~3u)!.Value, address, (uint)sizeof(T));
        *register = Widened<T>(&value);
        return instruction + 1;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private M0Instruction* PutElsewhere(M0Instruction* instruction, uint address, uint size, uint value)
    {
        if (!Reaches(instruction, address, size, store: true))
        {
            return _halt;
        }

        if (IsPeripheral(address))
        {
            _core.WritePeripheral(address, size, Core.Lanes(value, 0, size));
        }
        else
        {
            _core.Store(address, (int)size, value);
        }

        return instruction + 1;
    }

    /// <summary>Returns false if the access faults.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Reaches(M0Instruction* instruction, uint address, uint size, bool store)
    {
        bool isMapped = IsPeripheral(address) || address - MemoryMap.Ram < _ramSize;
        return (isMapped && (address & (size - 1)) == 0) || ReachesRarely(instruction, address, size, store);
    }

    private bool ReachesRarely(M0Instruction* instruction, uint address, uint size, bool store)
    {
        if (!IsPeripheral(address) && _memory.WordAt(address & ~3u) is null)
        {
            Leave(instruction->Address);
            _core.FailToAccess(address, store);
        }
        else if (address % size != 0)
        {
            Raise(Trap.Unaligned, instruction->Address);
        }

        return _isRunning;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsPeripheral(uint address) => _peripherals.Holds(address) || _system.Holds(address);

    /// <summary>PUSH if the base is SP, or else STM. The base changes last, so a fault finds it as it was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private M0Instruction* PutList(M0Instruction* instruction)
    {
        bool pushes = instruction->N == M0Instruction.Sp;
        uint first = _registers[instruction->N] - (pushes ? 4 * uint.PopCount(instruction->Value) : 0);
        uint address = first;
        for (uint list = instruction->Value; list != 0; list &= list - 1, address += 4)
        {
            if (Put<uint>(instruction, address, _registers[BitOperations.TrailingZeroCount(list)]) == _halt)
            {
                return _halt;
            }
        }

        _registers[instruction->N] = pushes ? first : address;
        return instruction + 1;
    }

    /// <summary>POP or LDM. A base that is in the list takes the value loaded, and also changes last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private M0Instruction* FetchList(M0Instruction* instruction)
    {
        uint* basis = _registers + instruction->N;
        uint* after = _registers + M0Instruction.Unused;
        uint address = *basis;
        *after = address + (4 * uint.PopCount(instruction->Value));
        for (uint list = instruction->Value; list != 0; list &= list - 1, address += 4)
        {
            uint* register = _registers + BitOperations.TrailingZeroCount(list);
            if (Fetch<uint>(instruction, address, register == basis ? after : register) == _halt)
            {
                return _halt;
            }
        }

        *basis = *after;
        uint pc = _registers[M0Instruction.Pc];
        return instruction->Value >> M0Instruction.Pc == 0 ? instruction + 1
            : pc % 2 == 1 ? Enter(pc - 1)
            : LeaveThumb(pc);
    }
}
