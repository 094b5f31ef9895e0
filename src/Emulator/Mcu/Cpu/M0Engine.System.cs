using System.Runtime.CompilerServices;

namespace CollarRig.Emulator.Mcu.Cpu;

// The special registers, and the instructions that are rare or two halfwords long.
internal sealed unsafe partial class M0Engine
{
    private const uint ProcessStack = 2;
    private const uint Reserved = 1 << 27;

    // The stack pointer that is not in use.
    private uint _otherSp;
    private uint _exception;
    private uint _control;
    private bool _isThumb;

    // ARMv6-M reserves ARMv7-M's Q flag. It keeps what is written to it, as on Unicorn.
    private uint _reserved;

    public override bool IsThumb => _isThumb;

    private bool OnProcessStack => _exception == 0 && _control == ProcessStack;

    public override uint this[CpuRegister register]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => register <= CpuRegister.Primask ? _registers[(int)register] : ReadSpecial(register);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            if (register < CpuRegister.Primask)
            {
                _registers[(int)register] = value;
            }
            else
            {
                WriteSpecial(register, value);
            }
        }
    }

    public override void Read(ReadOnlySpan<CpuRegister> registers, Span<uint> values)
    {
        for (int i = 0; i < registers.Length; i++)
        {
            values[i] = this[registers[i]];
        }
    }

    public override void Write(ReadOnlySpan<CpuRegister> registers, ReadOnlySpan<uint> values)
    {
        for (int i = 0; i < registers.Length; i++)
        {
            this[registers[i]] = values[i];
        }
    }

    /// <summary>The register that MRS and MSR mean by a number, other than the parts of xPSR.</summary>
    private static CpuRegister? Numbered(uint number) => number switch
    {
        8 => CpuRegister.MainSp,
        9 => CpuRegister.ProcessSp,
        16 => CpuRegister.Primask,
        20 => CpuRegister.Control,
        _ => null,
    };

    private uint ReadSpecial(CpuRegister register) => register switch
    {
        CpuRegister.Xpsr => (Flags << 28) | _reserved | (Bit(_isThumb) << 24) | _exception,
        CpuRegister.MainSp or CpuRegister.ProcessSp => StackPointer(register),
        CpuRegister.Control => _control,
        _ => 0,
    };

    private void WriteSpecial(CpuRegister register, uint value)
    {
        bool wasOnProcessStack = OnProcessStack;
        switch (register)
        {
            case CpuRegister.Primask:
                _registers[Primask] = value & 1;
                break;
            case CpuRegister.Xpsr:
                (Flags, _isThumb, _exception) = (value >> 28, (value & (1 << 24)) != 0, value & 0x1FF);
                _reserved = value & Reserved;
                break;
            case CpuRegister.MainSp or CpuRegister.ProcessSp:
                StackPointer(register) = value;
                break;
            case CpuRegister.Control when _exception == 0:
                _control = value & ProcessStack;
                break;
        }

        if (OnProcessStack != wasOnProcessStack)
        {
            (_registers[Sp], _otherSp) = (_otherSp, _registers[Sp]);
        }
    }

    private ref uint StackPointer(CpuRegister which) =>
        ref OnProcessStack == (which == CpuRegister.ProcessSp) ? ref _registers[Sp] : ref _otherSp;

    // The core refuses a block that holds an illegal instruction, so only the legal ones need telling apart.
    private uint ExecuteWide(uint op, uint next)
    {
        uint second = *(ushort*)CodeAt(next - 2);
        if (second >= 0xD000)
        {
            // BL. J1 and J2 hold two bits of the offset, inverted unless it is negative.
            int offset = ((int)(op << 21) >> 9) | (int)((second & 0x7FF) << 1);
            _registers[Lr] = next | 1;
            return Jump(next + ((uint)offset ^ ((~second & 0x2000) << 10) ^ ((~second & 0x0800) << 11)));
        }

        uint number = second & 0xFF;
        if (op == 0xF3EF)
        {
            uint parts = ((number & 4) == 0 ? 0xF800_0000 : 0) | ((number & 1) != 0 ? 0x1FFu : 0);
            _registers[(second >> 8) & 15] = number < 8 ? this[CpuRegister.Xpsr] & parts
                : Numbered(number) is { } source ? this[source]
                : 0;
        }
        else if (op != 0xF3BF && number < 4)
        {
            (Flags, _reserved) = (_registers[op & 15] >> 28, _registers[op & 15] & Reserved);
        }
        else if (op != 0xF3BF && Numbered(number) is { } target)
        {
            this[target] = _registers[op & 15];
        }

        return next;
    }

    private uint ExecuteSpecial(uint op, uint next)
    {
        switch (op)
        {
            case 0xB662 or 0xB672:
                _registers[Primask] = (op >> 4) & 1;
                return next;
            case 0xBF10 or 0xBF20 or Thumb.Wfi:
                return Leave(next);
            case >= 0xBF00 and < 0xC000:
                return next;
            case >= 0xDF00 and < 0xE000:
                Raise(Trap.SupervisorCall, next);
                return next;
            case >= 0xBE00 and < 0xBF00:
                Raise(Trap.Breakpoint, next - 2);
                return next;
            default:
                return Leave(next - 2);
        }
    }
}
