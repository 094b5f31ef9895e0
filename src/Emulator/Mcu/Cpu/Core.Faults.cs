using CollarRig.Protocol;

namespace CollarRig.Emulator.Mcu.Cpu;

// Says what went wrong, and where. A fault halts the processor: the firmware's own handler could only hide it.
internal sealed partial class Core
{
    private string? _fault;
    private ProcessorState? _stateAtFault;

    /// <summary>"at 0x00000412 in parse+0x12", and in which handler.</summary>
    public string Place => PlaceOf(_inSlice ? _block : _pc);

    /// <summary>What the processor is doing, to follow "is".</summary>
    public string Activity
    {
        get
        {
            long awakeNs = AwakeNs - ToNs(_wokeCycles);
            return IsAsleep ? $"asleep {Place}"
                : awakeNs < Ns.Second ? $"running {Place}"
                : $"in what may be an endless loop {Place}: it has not slept for {Ns.ToSeconds(awakeNs):0.#} s";
        }
    }

    /// <summary>As it was at the fault, or as it is if something else has stopped the processor.</summary>
    public ProcessorState LastState => _fault is null ? Capture(_pc, _pc) : _stateAtFault!;

    /// <summary>R0 to R12, SP and LR.</summary>
    public uint[] Operands => [.. Registers(13), _engine[CpuRegister.Sp], _engine[CpuRegister.Lr]];

    // A branch is the last instruction of its block. On a Cortex-M0, none that can fail is longer than a halfword.
    private uint LastOfBlock
    {
        get
        {
            var code = _chip.IsNrf52 ? Memory.Code(_block, _blockEnd - _block) : [];
            int last = 0;
            while (last < code.Length && last + Thumb.Halfwords(code[last]) < code.Length)
            {
                last += Thumb.Halfwords(code[last]);
            }

            return code.IsEmpty ? _blockEnd - 2 : _block + (2 * (uint)last);
        }
    }

    /// <summary>Halts the processor at the end of the block that it is in.</summary>
    public void Fail(string cause) => Fail(cause, _block);

    // A failure that is known only by its block is found when that block's frame has been made.
    private void Fail(string cause, uint address) =>
        Fail(cause, address, address == _block ? LastOfBlock : address);

    private void Fail(string cause, uint address, uint framePc)
    {
        if (_fault is null)
        {
            (_fault, _stateAtFault) = ($"{cause} {PlaceOf(address)}", Capture(address, framePc));
            UncountFrom(Math.Max(address, framePc) + 2);
        }

        _limit = 0;
    }

    private ProcessorState Capture(uint pc, uint framePc) => new(
        [.. Operands, pc],
        _engine[CpuRegister.Xpsr],
        _engine[CpuRegister.Primask],
        _engine[CpuRegister.ProcessSp],
        framePc,
        Memory.Ram.ToArray());

    private string PlaceOf(uint address) =>
        $"at {_image.Describe(address)}"
        + (Nvic.Current == 0 ? "" : $", while handling {ExceptionNames.Of(_chip, Nvic.Current)}");

    /// <param name="pc">At the instruction, or after an SVC, or the address that holds no code.</param>
    public void Raise(Trap trap, uint pc)
    {
        switch (trap)
        {
            case Trap.SupervisorCall:
                CallSupervisor(pc);
                break;
            case Trap.NoCode when pc >= ChipMemory.ReturnPage:
                break;
            case Trap.Unaligned:
                var (address, _, stores) = Thumb.Access(Memory.Code(pc, 4), Operands);
                Fail($"hard fault, an unaligned {(stores ? "write to" : "read of")} 0x{address:X8},", pc, pc);
                break;
            case Trap.Breakpoint:
                Fail("hard fault, a breakpoint with no debugger,", pc, pc);
                break;
            default:
                FailToFetch(pc);
                break;
        }

        StopAt(pc);
    }

    private void FailToFetch(uint address) =>
        Fail($"hard fault, a jump to 0x{address:X8}, which holds no code,", LastOfBlock);

    public void FailToAccess(uint address, bool store)
    {
        CheckStack(_engine[CpuRegister.Sp], _block);
        FailAtAccess($"hard fault, a {(store ? "write to" : "read of")} unmapped 0x{address:X8},", address, store);
    }

    // An engine keeps the registers current within a block, but not PC, so the instruction is found by its operands.
    private void FailAtAccess(string cause, uint address, bool store)
    {
        var code = Memory.Code(_block, _blockEnd - _block);
        uint pc = _block + (2 * (uint)Thumb.FindAccess(code, Operands, address, store));
        Fail(cause, pc, pc);
    }

    // The engine itself stops at a UDF, which is how a compiler traps. It would execute some of the others.
    private void FailToEnter(uint block, uint illegal)
    {
        if (Memory.Code(illegal, 2)[0] >> 8 != 0xDE)
        {
            FailToExecute(illegal, block);
        }
    }

    private void FailToExecute(uint address) => FailToExecute(address, address);

    private void FailToExecute(uint address, uint framePc)
    {
        if (_fault is not null)
        {
            return;
        }

        if (!_engine.IsThumb)
        {
            string link = _image.Functions.Describe(_engine[CpuRegister.Lr] & ~1u);
            uint target = _engine[CpuRegister.Pc];
            Fail($"hard fault, a jump to an even address (LR is {link}),", target, target);
        }
        else if (_chip.InFlash(address) || _chip.InRam(address))
        {
            var code = Memory.Code(address, 4);
            string second = Thumb.Halfwords(code[0]) == 2 ? $" {code[^1]:X4}" : "";
            string instruction = $"{code[0]:X4}{second}";
            Fail($"hard fault, an instruction ({instruction}) that the {_chip.Core} does not have,", address, framePc);
            if (!_chip.IsNrf52 && code[0] >> 8 != 0xDE)
            {
                _bus.Warn("The image holds code for a larger core. If it is for an nRF52, give --chip.");
            }
        }
        else
        {
            FailToFetch(address);
        }
    }

    private uint[] Registers(int count) => [.. Enumerable.Range(0, count).Select(i => _engine[CpuRegister.R0 + i])];
}
