namespace CollarRig.Emulator.Mcu.Cpu;

// Keeps the main stack, and the process stack of whichever thread is running, inside their bounds.
internal sealed partial class Core
{
    private readonly List<ProcessStackBounds> _processStacks = [];
    private ProcessStackBounds? _processStack;
    private uint _lowestSp;

    // Down to here, SP breaks no bound and sets no record, whichever stack it is.
    private uint _safeSp = uint.MaxValue;
    private uint _mainTop;
    private uint? _mainLimit;
    private int _earlierPeakBytes;
    private bool _stackSwitched;
    private bool _mainStackSet;

    private uint StackLimit => _mainLimit ?? MemoryMap.Ram;

    private void CheckStack(uint sp, uint address)
    {
        if (sp >= _safeSp)
        {
            return;
        }

        if (sp < _processStack?.Floor && OnProcessStack)
        {
            var (floor, _, name) = _processStack;
            Fail($"process stack overflow, {floor - sp} bytes below {name},", address);
        }

        if (sp < _lowestSp && !OnProcessStack)
        {
            _lowestSp = Math.Max(sp, MemoryMap.Ram - _chip.RamSize);
        }

        if (sp < StackLimit && !OnProcessStack)
        {
            Fail($"stack overflow, {_mainTop - sp} bytes needed of {_mainTop - StackLimit},", address);
        }

        FindSafeSp();
    }

    private void CheckMovedStack()
    {
        // A boot loader or a kernel may give the main stack another home.
        if (_mainStackSet && _engine[CpuRegister.MainSp] is var top && (top < StackLimit || top > _mainTop))
        {
            MoveMainStack(top, _image.ObjectAt(top - 1)?.Address);
        }

        uint sp = _engine[CpuRegister.Sp];
        if (_stackSwitched && OnProcessStack)
        {
            FindProcessStack(sp);
        }

        CheckStack(sp, _block);
    }

    private void FindSafeSp() => _safeSp = Math.Max(Math.Max(_lowestSp, StackLimit), _processStack?.Floor ?? 0);

    private void MoveMainStack(uint top, uint? limit)
    {
        (_earlierPeakBytes, _mainTop, _lowestSp, _mainLimit) = (PeakStackBytes, top, top, limit);
        FindSafeSp();
    }

    // A thread's stack is the array that it starts or resumes in, or else the gap above the nearest data.
    private void FindProcessStack(uint sp)
    {
        _safeSp = uint.MaxValue;
        foreach (var known in _processStacks)
        {
            if (sp > known.Floor && sp <= known.Top)
            {
                _processStack = known;
                return;
            }
        }

        if (_image.ObjectAt(sp - 1) is { } array)
        {
            _processStack = new(array.Address, array.End, array.Name);
        }
        else
        {
            uint mainTop = _image.StackTop;
            uint floor = _image.Objects.Select(data => data.End)
                .Append(_image.StackLimit is null ? MemoryMap.Ram : mainTop)
                .Append(MemoryMap.Ram)
                .Where(end => end < sp)
                .DefaultIfEmpty(MemoryMap.Ram)
                .Max();
            _processStack = new(floor, sp, $"its floor at 0x{floor:X8}");
        }

        _processStacks.Add(_processStack);
    }

    private sealed record ProcessStackBounds(uint Floor, uint Top, string Name);
}
