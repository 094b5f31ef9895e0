using System.Runtime.CompilerServices;

namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>
/// An interpreter of ARMv6-M. Collar firmware runs a few short blocks between sleeps and uses of a peripheral, and
/// Unicorn spends more time on entering and leaving those than this does on running them.
/// </summary>
internal sealed unsafe partial class M0Engine : Engine
{
    private readonly Core _core;

    // Indexed as an instruction names them. PC is current only when something other than the engine may look at it.
    private readonly uint* _registers;

    // What a stopped run is given as its next instruction.
    private readonly M0Instruction* _halt;
    private ChipMemory _memory = null!;
    private M0Code _code = null!;
    private bool _isRunning;

    public M0Engine(Core core)
    {
        _core = core;
        _registers = Pool.Allocate<uint>(M0Instruction.Unused + 1);
        _halt = Pool.Allocate<M0Instruction>(1);
        *_halt = new M0Instruction { Operation = M0Operation.Halt };
    }

    public override void Connect(ChipMemory memory, MemoryRegion peripherals, MemoryRegion system)
    {
        (_memory, _code) = (memory, new M0Code(memory, Pool));
        (_peripherals, _system) = (peripherals, system);
        var (flash, ram) = (memory.Regions[0], memory.Regions[1]);
        (_flashSize, _ramSize) = (flash.Size, ram.Size);
        _flash = flash.Bytes;
        _ram = ram.Bytes;
    }

    public override void Stop() => _isRunning = false;

    public override void ShowInstructions(bool shown) => _code.Show(shown);

    public override void Forget(uint address, uint size) => _code.Forget(address, size);

    /// <summary>Tells the core of the block at an address, and gives its first instruction.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private M0Instruction* Enter(uint address)
    {
        var block = address < _flashSize ? _code.InFlash(address) : null;
        return block is not null && _core.CountIfPlain(address, M0Code.SummaryOf(block), _registers[M0Instruction.Sp])
            ? block
            : EnterSlowly(address);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private M0Instruction* EnterSlowly(uint address)
    {
        // The second half of an instruction may be past the end of its memory.
        uint size = HoldsCode(address) ? _memory.SizeOfBlockAt(address) : 2;
        if (!HoldsCode(address + size - 2))
        {
            return Raise(Trap.NoCode, address + size - 2);
        }

        _core.EnterBlock(address, size);
        return _isRunning ? _code.At(address, size) : _halt;
    }

    private bool HoldsCode(uint address) => address < _flashSize || address - MemoryMap.Ram < _ramSize;

    /// <summary>There is no state but Thumb, so a branch to an even address is a fault.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private M0Instruction* LeaveThumb(uint target)
    {
        _isThumb = false;
        return HoldsCode(target) ? Leave(target) : Raise(Trap.NoCode, target);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private M0Instruction* Raise(Trap trap, uint pc)
    {
        Leave(pc);
        _core.Raise(trap, pc);
        return _halt;
    }

    private M0Instruction* Leave(uint pc)
    {
        _isRunning = false;
        _registers[M0Instruction.Pc] = pc;
        return _halt;
    }

    private M0Instruction* Show(M0Instruction* marker)
    {
        _registers[M0Instruction.Pc] = marker->Address;
        _core.BeforeInstruction(marker->Address);
        return _isRunning ? marker + 1 : _halt;
    }
}
