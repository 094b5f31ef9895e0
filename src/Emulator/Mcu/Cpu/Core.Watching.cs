using System.Runtime.CompilerServices;

namespace CollarRig.Emulator.Mcu.Cpu;

// While there is a watcher, the engine calls back before every instruction, so a run can end inside a block.
internal sealed partial class Core
{
    private IInstructionWatcher? _watcher;
    private long _holdStartNs;
    private long _holdEndNs;
    private long _pastHoldsNs;

    /// <summary>The time that watchers have kept the processor waiting. It counts as neither work nor sleep.</summary>
    public long HeldNs => _pastHoldsNs + (IsHeld ? NowNs - _holdStartNs : 0);

    public bool IsHeld => _state == State.Held;

    /// <summary>The exceptions that would be taken now if they were pending, as bits by exception number.</summary>
    public ulong OpenTo => _engine[CpuRegister.Primask] == 0 ? Nvic.Outranking : 0;

    public uint ValueOf(CpuRegister register) => _engine[register];

    /// <summary>Replaces the watcher, or with null removes it. Only between slices.</summary>
    public void Watch(IInstructionWatcher? watcher)
    {
        _watcher = watcher;
        _engine.ShowInstructions(_debuggerLooks || _watcher is not null);
        EndHold();
    }

    /// <summary>The engine is about to run an instruction, unless it is now stopped.</summary>
    public void BeforeInstruction(uint address)
    {
        if (_debuggerLooks)
        {
            ShowToDebugger(address);
        }

        if (_watcher is not null)
        {
            ShowToWatcher(address);
        }
    }

    private void ShowToWatcher(uint address)
    {
        if (_stopped || MustLeave || _state != State.Awake)
        {
            return;
        }

        try
        {
            if (InterruptIsDue)
            {
                StopInsideBlock(address);
            }
            else if (_watcher!.Before(address) is { } untilNs)
            {
                _finder.Disturb(_cycles);
                ReleaseTime();
                StopInsideBlock(address);

                // Looking at a peripheral may have raised its interrupt, which must then be taken first.
                (_state, _holdStartNs, _holdEndNs) = (InterruptIsDue ? State.Awake : State.Held, NowNs, untilNs);
            }
        }
        catch (Exception e)
        {
            Defer(e);
        }
    }

    // The whole block was counted as it began, and what is left of it will be counted again.
    private void StopInsideBlock(uint address)
    {
        var rest = Thumb.Measure(Memory.Code(address, _blockEnd - address), _chip.IsNrf52);
        long nowNs = OwnNs;
        _cycles -= rest.Cycles;
        _instructions -= rest.Instructions;
        _originNs += nowNs - OwnNs;
        UncountFrom(address);
        (_blockEnd, _hint) = (address, BlockTraits.None);
        StopAt(address);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void EndHold()
    {
        if (IsHeld)
        {
            _pastHoldsNs = HeldNs;
            Wake(NowNs);
        }
    }
}
