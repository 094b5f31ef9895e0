using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>
/// An interpreter of ARMv6-M. Collar firmware runs a few short blocks between sleeps and uses of a peripheral, and
/// Unicorn spends more time on entering and leaving those than this does on running them.
/// </summary>
internal sealed unsafe partial class M0Engine : Engine
{
    private const int Sp = (int)CpuRegister.Sp;
    private const int Lr = (int)CpuRegister.Lr;
    private const int Pc = (int)CpuRegister.Pc;
    private const int Primask = (int)CpuRegister.Primask;

    private readonly Core _core;
    private readonly M0Operation* _operations =
        (M0Operation*)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(M0Operations.Table));

    // R0 to R15, and PRIMASK. PC is current only when something other than the engine may look at it.
    private readonly uint* _registers;
    private ChipMemory _memory = null!;

    // Instructions run while they start below this address. A branch, a fault or a stop makes it 0.
    private uint _end;
    private bool _isRunning;
    private bool _showsInstructions;

    public M0Engine(Core core)
    {
        _core = core;
        _registers = Pool.Allocate<uint>(Primask + 1);
    }

    public override void Connect(ChipMemory memory, params ReadOnlySpan<MemoryRegion> peripherals)
    {
        _memory = memory;
        _regions = [.. peripherals, .. memory.Regions];
        var (flash, ram) = (memory.Regions[0], memory.Regions[1]);
        (_flashSize, _ramSize) = (flash.Size, ram.Size);
        _flash = flash.Bytes;
        _ram = ram.Bytes;
    }

    public override void Stop() => (_isRunning, _end) = (false, 0);

    public override void ShowInstructions(bool shown) => _showsInstructions = shown;

    public override void Run(uint address)
    {
        _isRunning = true;
        if (!_isThumb)
        {
            _registers[Pc] = address;
        }
        else if (_showsInstructions)
        {
            RunShown(address);
        }
        else
        {
            Execute(address, end: 0);
        }
    }

    private void RunShown(uint pc)
    {
        while (_isRunning)
        {
            uint end = pc + BeginBlock(pc);
            do
            {
                _registers[Pc] = pc;
                if (_isRunning)
                {
                    _core.BeforeInstruction(pc);
                }

                pc = _isRunning ? Execute(pc, end: pc + 1) : pc;
            }
            while (_end != 0 && pc < end);
        }
    }

    /// <summary>Tells the core of the block at an address, and gives its size.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private uint BeginBlock(uint address)
    {
        if (address >= _flashSize && address - MemoryMap.Ram >= _ramSize)
        {
            Raise(Trap.NoCode, address);
            return 0;
        }

        uint size = _memory.SizeOfBlockAt(address);
        _core.EnterBlock(address, size);
        return size;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Raise(Trap trap, uint pc) => _core.Raise(trap, Leave(pc));

    private uint Leave(uint pc)
    {
        Stop();
        return _registers[Pc] = pc;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Jump(uint target)
    {
        _end = 0;
        return target & ~1u;
    }

    /// <summary>A branch whose target's low bit must be set, as there is no state but Thumb.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Exchange(uint target) => (target & 1) != 0 ? Jump(target) : LeaveThumb(target);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private uint LeaveThumb(uint target)
    {
        _isThumb = false;
        if (target >= _flashSize && target - MemoryMap.Ram >= _ramSize)
        {
            Raise(Trap.NoCode, target);
        }

        return Leave(target);
    }
}
