using CollarRig.Emulator.Mcu.Debugging;

namespace CollarRig.Emulator.Mcu.Cpu;

// What a debug probe does: it empties RTT's buffers between slices, and lets a debugger look on.
internal sealed partial class Core
{
    private IDebugger? _debugger;
    private bool _debuggerLooks;
    private uint? _jumpedTo;

    public RttReader Rtt { get; }

    /// <summary>Only before the processor first runs.</summary>
    public void Attach(IDebugger debugger)
    {
        _debugger = debugger;
        FollowDebugger(debugger);
    }

    /// <summary>Takes what RTT still holds, and shows a crash to the debugger.</summary>
    public void ShowCrash(string message)
    {
        Rtt.Drain(NowNs, search: true);
        _debugger?.OnCrash(message, LastState);
    }

    public void SetValue(CpuRegister register, uint value)
    {
        _engine[register] = value;
        _finder.Disturb(_cycles);
    }

    /// <summary>As much as is mapped. Reading a peripheral has the same side effects as for the firmware.</summary>
    public byte[] Peek(uint address, int size)
    {
        var bytes = new List<byte>();
        for (uint at = address & ~3u; bytes.Count < size + (address % 4) && PeekWord(at) is { } word; at += 4)
        {
            bytes.AddRange(BitConverter.GetBytes(word));
        }

        return [.. bytes.Skip((int)(address % 4)).Take(size)];
    }

    /// <summary>Returns false unless all of it is RAM.</summary>
    public bool Poke(uint address, ReadOnlySpan<byte> bytes)
    {
        if (!_chip.InRam(address) || !bytes.TryCopyTo(Memory.Ram[(int)(address - MemoryMap.Ram)..]))
        {
            return false;
        }

        Memory.Changing(address, (uint)bytes.Length);
        _finder.Disturb(_cycles);
        _limit = 0;
        return true;
    }

    private void ShowToDebugger(uint address)
    {
        if (_stopped || _fault is not null)
        {
            return;
        }

        // The debugger has already been at the instruction that it jumped to.
        if (_jumpedTo == address)
        {
            _jumpedTo = null;
            return;
        }

        bool wasStale = Memory.HasStaleCode;
        try
        {
            // The debugger may jump, or change the rest of the block.
            if (_debugger!.Before(address) is var next && (next != address || (Memory.HasStaleCode && !wasStale)))
            {
                StopInsideBlock(address);
                _jumpedTo = _pc = next;
            }
        }
        catch (Exception e)
        {
            Defer(e);
        }
    }

    private uint? PeekWord(uint address) => address switch
    {
        _ when address - SystemBase < SystemSize => ReadSystem(address),
        >= MemoryMap.Peripherals and < MemoryMap.SystemControl => _bus.TryRead(address, out uint value) ? value : null,
        _ => Memory.WordAt(address),
    };

    private void ProbeAfterSlice()
    {
        if (Rtt.Drain(OwnNs))
        {
            _finder.Disturb(_cycles);
            ReleaseTime();
        }

        if (_debugger is { } debugger)
        {
            debugger.AfterSlice();
            FollowDebugger(debugger);
        }
    }

    private void FollowDebugger(IDebugger debugger)
    {
        if (debugger.NeedsInstructions != _debuggerLooks)
        {
            _debuggerLooks = debugger.NeedsInstructions;
            _engine.ShowInstructions(_debuggerLooks || _watcher is not null);
        }
    }
}
