using System.Runtime.CompilerServices;

namespace CollarRig.Emulator.Mcu.Cpu;

// Runs the engine, and counts its blocks. A run ends only at the start of a block, or with a fault, so that the
// processor can always go on from where it stopped.
internal sealed unsafe partial class Core
{
    private const BlockTraits Hints = BlockTraits.WaitsForInterrupt | BlockTraits.WaitsForEvent | BlockTraits.Yields;

    private readonly int _pipelineCycles;
    private readonly Block* _blocks;
    private readonly uint* _ram;

    // Below this count of cycles, a block needs only to be counted.
    private long _limit;

    // The same holds only below this address.
    private uint _plainEnd;
    private uint _block;
    private uint _blockEnd;
    private BlockTraits _hint;
    private bool _foundLoop;
    private bool _stopped;
    private bool _stackMoved;

    /// <summary>Null unless <see cref="CountExecutions"/> has been called.</summary>
    public ExecutionCounts? Executions { get; private set; }

    private bool MustLeave
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _fault is not null || _thrown is not null || _resetRequested || _stallNs > 0;
    }

    /// <summary>Only before the processor first runs. No block is plain from then on.</summary>
    public void CountExecutions() => (Executions, _plainEnd) = (new ExecutionCounts(_chip), 0);

    /// <summary>Counts a block that has run before, if it needs nothing else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool CountIfPlain(uint address, in Block block, uint sp)
    {
        if (_cycles >= _limit || address >= _plainEnd
            || (block.Traits != BlockTraits.None && (block.Traits != BlockTraits.Masks || Nvic.Preempting != 0))
            || (block.StackBytes != 0 && sp - block.StackBytes < _safeSp))
        {
            return false;
        }

        Count(address, block);
        return true;
    }

    /// <summary>The engine is about to run a block, unless it is now stopped.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeforeBlock(uint address, uint size)
    {
        // Unicorn may cut one block in two ways, and its SP takes a call to read.
        if (address >= _plainEnd || _blocks[address / 2] is not { StackBytes: 0 } block || block.Size != size
            || !CountIfPlain(address, block, 0))
        {
            EnterBlock(address, size);
        }
    }

    private void Step()
    {
        if (Memory.HasStaleCode)
        {
            Memory.ForgetStaleCode();
        }

        if (InterruptIsDue)
        {
            EnterException(Nvic.Preempting);
        }

        if (_fault is not null)
        {
            return;
        }

        (_hint, _foundLoop, _stopped) = (BlockTraits.None, false, false);
        _limit = _stackMoved ? 0 : LimitAfter(SliceEndNs - OwnNs);
        _engine.Run(_pc);
        if (!_engine.IsThumb && !(_stopped && _pc >= ChipMemory.ReturnPage))
        {
            FailToExecute(_engine[CpuRegister.Pc]);
        }
        else if (_hint != BlockTraits.None)
        {
            _pc = _blockEnd;
            if (!_hint.HasFlag(BlockTraits.Yields) && !MustLeave && _state == State.Awake)
            {
                Sleep(_hint.HasFlag(BlockTraits.WaitsForEvent) ? State.WaitingForEvent : State.WaitingForInterrupt);
            }
        }
        else if (!_stopped)
        {
            FailToExecute(_engine[CpuRegister.Pc]);
        }
        else if (_pc >= ChipMemory.ReturnPage)
        {
            ReturnFromException(_pc | 1);
        }
        else if (_foundLoop)
        {
            Spin(_finder.Found);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Count(uint address, in Block block)
    {
        _cycles += block.Cycles + (address == _blockEnd ? 0 : _pipelineCycles);
        _instructions += block.Instructions;
        _block = address;
        _blockEnd = address + block.Size;
    }

    /// <summary>The block that was counted has been left before this address.</summary>
    private void UncountFrom(uint address)
    {
        if (address >= _block && address < _blockEnd)
        {
            Executions?.Add(address, _blockEnd - address, times: -1);
        }
    }

    public void EnterBlock(uint address, uint size)
    {
        if (address >= _flashSize && address - MemoryMap.Ram >= _ramSize)
        {
            Raise(Trap.NoCode, address);
            return;
        }

        // It is learnt even if it is not run yet, as Unicorn has translated it and must be told if it changes.
        ref readonly var block = ref Memory.BlockAt(address, size);
        if (_cycles >= _limit && MustStopAt(address))
        {
            StopAt(address);
            return;
        }

        if (block.StackBytes > 0)
        {
            CheckStack(_engine[CpuRegister.Sp] - block.StackBytes, address);
        }

        if (block.Traits != BlockTraits.None)
        {
            ApplyTraits(address, block);
        }

        Count(address, block);
        if (_fault is not null)
        {
            StopAt(address);
            return;
        }

        Executions?.Add(address, size);
        _engine.ReportsStores = _finder.IsWatching || _stackMoved || Memory.HasRunRam;
    }

    private void ApplyTraits(uint address, in Block block)
    {
        if (block.Traits.HasFlag(BlockTraits.Illegal))
        {
            FailToEnter(address, address + (2 * (uint)Thumb.FindIllegal(Memory.Code(address, block.Size))));
        }

        if (block.Traits.HasFlag(BlockTraits.DividesByZero))
        {
            // The library has kept the caller's return address in LR.
            Fail("a division by zero,", (_engine[CpuRegister.Lr] & ~1u) - 4, address);
        }

        if (block.Traits == BlockTraits.CountsDown)
        {
            SkipTurns(address, block);
            return;
        }

        if (block.Traits.HasFlag(BlockTraits.UsesFpu))
        {
            // The finder does not compare the FPU's registers, so to it a long calculation could look idle.
            _finder.Disturb(_cycles);
            ReleaseTime();
            _fpuWasOff = !_privateBus!.FpuIsEnabled;
            if (block.Traits == BlockTraits.UsesFpu && !_fpuWasOff)
            {
                return;
            }
        }

        _finder.OnBlock(block.Traits);
        _event |= block.Traits.HasFlag(BlockTraits.SendsEvent);
        _stackMoved = block.Traits.HasFlag(BlockTraits.MovesStack);
        _stackSwitched = block.Traits.HasFlag(BlockTraits.SwitchesStack);
        _mainStackSet = block.Traits.HasFlag(BlockTraits.SetsMainStack);
        _hint = block.Traits & Hints;
        if (block.Traits != BlockTraits.Masks || Nvic.Preempting != 0)
        {
            _limit = 0;
        }
    }

    // Goes straight to a delay loop's last turn, or to the last before something else is due.
    private void SkipTurns(uint address, in Block block)
    {
        var counter = CpuRegister.R0 + ((Memory.Code(address, 2)[0] >> 8) & 7);
        uint left = _engine[counter];
        int turnCycles = block.Cycles + _pipelineCycles;
        uint turns = (uint)Math.Clamp((_limit - _cycles) / turnCycles, 0, left - 1);
        _engine[counter] = left - turns;
        _cycles += (long)turns * turnCycles;
        _instructions += (long)turns * block.Instructions;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool MustStopAt(uint address)
    {
        if (_stackMoved)
        {
            _stackMoved = false;
            CheckMovedStack();
        }

        if (_fpuWasOff)
        {
            CheckFpu();
        }

        long leftNs = SliceEndNs - OwnNs;
        if (leftNs <= 0 || _hint != BlockTraits.None || _state != State.Awake || MustLeave || Memory.HasStaleCode
            || InterruptIsDue)
        {
            return true;
        }

        if (_finder.IsWatching || _cycles >= _finder.DueCycles)
        {
            _foundLoop = _finder.Visit(address, _cycles, _instructions);
            if (!_finder.IsWatching)
            {
                ReleaseTime();
            }
        }

        _limit = LimitAfter(leftNs);
        return _foundLoop;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long LimitAfter(long leftNs) =>
        _finder.IsWatching ? 0 : Math.Min(_cycles + ToCycles(leftNs), _finder.DueCycles);

    private void StopAt(uint address)
    {
        (_pc, _stopped) = (address, true);
        _engine.Stop();
    }
}
