namespace CollarRig.Emulator.Mcu.Cpu;

// What a Cortex-M4F adds to exceptions: BASEPRI and FAULTMASK, unprivileged threads, and the FPU's part of a frame.
internal sealed unsafe partial class Core
{
    // S0 to S15, FPSCR and a spare word. They are stacked at once, never lazily.
    private const uint FpuFrameBytes = 72;
    private const int FpuRegisters = 17;
    private const uint BasicFrame = 1 << 4;
    private const uint Unprivileged = 1;
    private const uint FpuActive = 4;

    // Q, GE and the state of an IT block.
    private const uint WideFlags = 0x0E0F_FC00;

    private static readonly CpuRegister[] FpuFrame =
        [.. Enumerable.Range(0, FpuRegisters - 1).Select(i => CpuRegister.S0 + i), CpuRegister.Fpscr];

    // Null on a Cortex-M0.
    private readonly PrivateBus? _privateBus;
    private bool _fpuWasOff;

    public bool IsCortexM4 => _privateBus is not null;

    private bool HasFpuContext => _privateBus is { StacksFpu: true } && (_engine[CpuRegister.Control] & FpuActive) != 0;

    private Span<uint> FpuFrameAt(uint sp) => new(_ram + ((sp + FrameBytes - MemoryMap.Ram) / 4), FpuRegisters);

    /// <summary>Whether BASEPRI or FAULTMASK masks an exception. Unlike PRIMASK, they keep WFI asleep.</summary>
    private bool IsBelowBase(int exception) =>
        Nvic.IsMaskable(exception)
        && (_engine[CpuRegister.Faultmask] != 0 || Nvic.IsMaskedBy(_engine[CpuRegister.Basepri], exception));

    // Unicorn lets CONTROL's stack change only in a privileged thread, and its privilege in any handler.
    private void SetControl(bool processStack, bool fpuActive, int exception)
    {
        _engine[CpuRegister.Xpsr] = ThumbState | Nvic.SvCall;
        uint control = _engine[CpuRegister.Control];
        uint wanted = (control & Unprivileged) | (processStack ? ProcessStack : 0)
            | (!_privateBus!.StacksFpu ? control & FpuActive : fpuActive ? FpuActive : 0);
        _engine[CpuRegister.Control] = 0;
        _engine[CpuRegister.Xpsr] = ThumbState;
        _engine[CpuRegister.Control] = wanted;
        _engine[CpuRegister.Xpsr] = ThumbState | (uint)exception;
    }

    private void ResetWideRegisters()
    {
        _engine[CpuRegister.Xpsr] = ThumbState | Nvic.SvCall;
        _engine[CpuRegister.Control] = 0;
        _engine[CpuRegister.Basepri] = 0;
        _engine[CpuRegister.Faultmask] = 0;
        _privateBus!.Reset(_image.Contents.VectorTable);
    }

    // One block may both enable the FPU and use it, so it is judged when it has run.
    private void CheckFpu()
    {
        _fpuWasOff = false;
        if (!_privateBus!.FpuIsEnabled && (_engine[CpuRegister.Control] & FpuActive) != 0)
        {
            Fail("hard fault, use of the FPU, which CPACR has not enabled,");
        }
    }
}
