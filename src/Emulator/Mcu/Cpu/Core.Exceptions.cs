using System.Runtime.CompilerServices;

namespace CollarRig.Emulator.Mcu.Cpu;

// Exception entry and return as ARMv6-M and ARMv7-M define them, which the engines leave to the core.
internal sealed unsafe partial class Core
{
    private const uint FrameBytes = 32;
    private const uint ToHandler = 0xFFFF_FFF1;
    private const uint ToMainStack = 0xFFFF_FFF9;
    private const uint ToProcessStack = 0xFFFF_FFFD;
    private const uint ThumbState = 1 << 24;
    private const uint Flags = 0xF000_0000;
    private const uint Realigned = 1 << 9;
    private const uint ExceptionNumber = 0x3F;
    private const uint ProcessStack = 2;

    // Frame lists a frame's registers in its order, but with SP in the place of PC.
    private const int SpSlot = 6;
    private const int PcSlot = 6;
    private const int XpsrSlot = 7;

    private readonly uint[] _frameValues = new uint[8];
    private readonly int _exceptionCycles;

    private static ReadOnlySpan<CpuRegister> Frame =>
    [
        CpuRegister.R0, CpuRegister.R0 + 1, CpuRegister.R0 + 2, CpuRegister.R0 + 3,
        CpuRegister.R12, CpuRegister.Lr, CpuRegister.Sp, CpuRegister.Xpsr,
    ];

    private bool InterruptIsDue
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Nvic.Preempting != 0 && IsUnmasked(Nvic.Preempting);
    }

    private bool OnProcessStack => Nvic.Current == 0 && (_engine[CpuRegister.Control] & ProcessStack) != 0;

    private bool IsUnmasked(int exception) =>
        (_engine[CpuRegister.Primask] == 0 || !Nvic.IsMaskable(exception)) && !(IsCortexM4 && IsBelowBase(exception));

    private bool HoldsFrame(uint sp, uint bytes) => sp - MemoryMap.Ram <= _ramSize - bytes;

    private Span<uint> FrameAt(uint sp) => new(_ram + ((sp - MemoryMap.Ram) / 4), 8);

    private void ResetRegisters()
    {
        if (_privateBus is not null)
        {
            ResetWideRegisters();
        }

        _engine[CpuRegister.Xpsr] = ThumbState;
        _engine[CpuRegister.Control] = 0;
        _engine[CpuRegister.Primask] = 0;
        _engine[CpuRegister.Sp] = Memory.Vector(_image.Contents.VectorTable) & ~3u;
        _engine[CpuRegister.Lr] = uint.MaxValue;
        Vector(1);
    }

    private void Vector(int exception)
    {
        uint vector = Memory.Vector((_privateBus?.VectorTable ?? 0) + (4 * (uint)exception));
        if (vector % 2 == 0 || vector >= ChipMemory.ReturnPage)
        {
            string name = ExceptionNames.Of(_chip, exception);
            Fail($"hard fault, {name} has no handler (its vector is 0x{vector:X8}),", _pc);
        }

        _pc = vector & ~1u;
    }

    private void EnterException(int exception)
    {
        var registers = _frameValues.AsSpan();
        _engine.Read(Frame, registers);
        bool withFpu = HasFpuContext;
        uint bytes = FrameBytes + (withFpu ? FpuFrameBytes : 0);
        uint sp = (registers[SpSlot] - bytes) & ~7u;
        bool process = OnProcessStack;
        CheckStack(sp, _pc);
        if (!HoldsFrame(sp, bytes))
        {
            Fail($"hard fault, the stack pointer (0x{registers[SpSlot]:X8}) is outside RAM,", _pc);
            return;
        }

        var frame = FrameAt(sp);
        registers.CopyTo(frame);
        frame[PcSlot] = _pc;
        frame[XpsrSlot] |= (registers[SpSlot] & 4) != 0 ? Realigned : 0;
        _engine[CpuRegister.Sp] = sp;
        if (withFpu)
        {
            _engine.Read(FpuFrame, FpuFrameAt(sp));
        }

        if (_privateBus is not null && (process || withFpu))
        {
            SetControl(processStack: false, fpuActive: false, exception);
        }
        else if (process)
        {
            _engine[CpuRegister.Control] = 0;
        }

        uint code = Nvic.Current != 0 ? ToHandler : process ? ToProcessStack : ToMainStack;
        _engine[CpuRegister.Lr] = withFpu ? code & ~BasicFrame : code;
        _engine[CpuRegister.Xpsr] = (registers[XpsrSlot] & Flags) | ThumbState | (uint)exception;
        Vector(exception);
        Nvic.Enter(exception);
        _watcher?.OnEntered(exception);
        _cycles += _exceptionCycles - _pipelineCycles;
        _event = true;
    }

    private void ReturnFromException(uint target)
    {
        bool withFpu = _privateBus is not null && (target & BasicFrame) == 0;
        var (code, bytes) = withFpu ? (target | BasicFrame, FrameBytes + FpuFrameBytes) : (target, FrameBytes);
        if (Nvic.Current == 0 || (Nvic.IsNested ? code != ToHandler : code is not (ToMainStack or ToProcessStack)))
        {
            Fail($"hard fault, a return to 0x{target:X8} that no exception allows,", _block);
            return;
        }

        if (_privateBus is not null)
        {
            _engine[CpuRegister.Faultmask] = 0;
            if (code == ToProcessStack || withFpu != HasFpuContext)
            {
                SetControl(code == ToProcessStack, withFpu, code == ToHandler ? Nvic.Current : 0);
            }
        }
        else if (code == ToProcessStack)
        {
            // Only thread mode can change stacks.
            _engine[CpuRegister.Xpsr] = ThumbState;
            _engine[CpuRegister.Control] = ProcessStack;
        }

        uint sp = _engine[CpuRegister.Sp];
        var frame = HoldsFrame(sp, bytes) ? FrameAt(sp) : [];
        if (frame.IsEmpty || (frame[XpsrSlot] & ThumbState) == 0 || frame[PcSlot] >= ChipMemory.ReturnPage
            || !Nvic.Leave((int)(frame[XpsrSlot] & ExceptionNumber)))
        {
            Fail($"hard fault, the exception frame at 0x{sp:X8} is corrupt,", _block);
            return;
        }

        var registers = _frameValues.AsSpan();
        frame.CopyTo(registers);
        registers[SpSlot] = sp + bytes + ((frame[XpsrSlot] & Realigned) != 0 ? 4u : 0);
        registers[XpsrSlot] &= Flags | ThumbState | ExceptionNumber | (_privateBus is null ? 0 : WideFlags);
        _engine.Write(Frame, registers);
        if (_privateBus is not null)
        {
            _engine[CpuRegister.WholeXpsr] = registers[XpsrSlot];
        }

        if (withFpu)
        {
            _engine.Write(FpuFrame, FpuFrameAt(sp));
        }

        _pc = frame[PcSlot] & ~1u;
        if (code == ToProcessStack)
        {
            FindProcessStack(sp + bytes);
        }

        _watcher?.OnReturned();
        _cycles += _exceptionCycles - _pipelineCycles;
        _event = true;
        if (Nvic.Current == 0 && Nvic.SleepsOnExit && _state == State.Awake)
        {
            Sleep(State.WaitingForInterrupt);
        }
    }

    private void CallSupervisor(uint next)
    {
        if (!IsUnmasked(Nvic.SvCall) || !Nvic.Outranks(Nvic.SvCall))
        {
            Fail("hard fault, an SVC that cannot be taken at this priority,", next - 2);
        }

        Nvic.Pend(1 << Nvic.SvCall);
    }
}
