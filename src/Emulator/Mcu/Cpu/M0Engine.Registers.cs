using System.Runtime.CompilerServices;
using static CollarRig.Emulator.Mcu.Cpu.M0Instruction;

namespace CollarRig.Emulator.Mcu.Cpu;

// The registers as the core sees them, and the special ones that MRS and MSR reach.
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
        get => register <= CpuRegister.Primask ? _registers[(int)register] : Special(register);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        set
        {
            if (register < CpuRegister.Primask)
            {
                _registers[(int)register] = value;
            }
            else
            {
                SetSpecial(register, value);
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

    private uint Special(CpuRegister register) => register switch
    {
        CpuRegister.Xpsr => (Flags << 28) | _reserved | (Bit(_isThumb) << 24) | _exception,
        CpuRegister.MainSp or CpuRegister.ProcessSp => StackPointer(register),
        CpuRegister.Control => _control,
        _ => 0,
    };

    private void SetSpecial(CpuRegister register, uint value)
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

    private uint ReadNumbered(uint number)
    {
        uint parts = ((number & 4) == 0 ? 0xF800_0000 : 0) | ((number & 1) != 0 ? 0x1FFu : 0);
        return number < 8 ? this[CpuRegister.Xpsr] & parts : Numbered(number) is { } register ? this[register] : 0;
    }

    private void WriteNumbered(uint number, uint value)
    {
        if (number < 4)
        {
            (Flags, _reserved) = (value >> 28, value & Reserved);
        }
        else if (Numbered(number) is { } register)
        {
            this[register] = value;
        }
    }
}
