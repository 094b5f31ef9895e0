using System.Numerics;
using System.Runtime.CompilerServices;

namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>
/// The interrupt controller and system control block: of ARMv6-M with 32 interrupts and four levels, or of ARMv7-M with
/// 48 and eight. Sets of exceptions are bits by exception number.
/// </summary>
internal sealed class Nvic(Core core, bool isArmV7)
{
    public const int SvCall = 11;
    public const int SysTick = 15;
    public const int FirstIrq = 16;

    private const int Nmi = 2;
    private const int PendSv = 14;
    private const int ThreadPriority = 256;
    private const ulong AlwaysEnabled = (1 << Nmi) | (1 << SvCall) | (1 << PendSv) | (1 << SysTick);

    private const uint SetEnable = 0x100;
    private const uint ClearEnable = 0x180;
    private const uint SetPending = 0x200;
    private const uint ClearPending = 0x280;
    private const uint Active = 0x300;
    private const uint IrqPriorities = 0x400;
    private const uint CpuId = 0xD00;
    private const uint Icsr = 0xD04;
    private const uint Aircr = 0xD0C;
    private const uint Scr = 0xD10;
    private const uint Ccr = 0xD14;
    private const uint Shpr1 = 0xD18;
    private const uint Shpr2 = 0xD1C;
    private const uint Shpr3 = 0xD20;

    private readonly int[] _priorities = new int[FirstIrq + 48];
    private readonly uint _irqs = isArmV7 ? 48u : 32;
    private ulong _enabled;
    private ulong _pending;
    private ulong _active;
    private ulong _lines;
    private uint _control;
    private int _grouping;

    /// <summary>The exception that should be taken now if PRIMASK is clear, or 0.</summary>
    public int Preempting { get; private set; }

    /// <summary>The exception being handled, or 0 in thread mode.</summary>
    public int Current { get; private set; }

    public ulong Pending => _pending;

    public bool IsNested => BitOperations.PopCount(_active) > 1;

    public bool SleepsOnExit => (_control & 2) != 0;

    /// <summary>Whether any enabled interrupt outranks the running code.</summary>
    public bool CanBeInterrupted =>
        Outranks(MostUrgent(_enabled & ~AlwaysEnabled)) || (core.SysTickInterrupts && Outranks(SysTick));

    /// <summary>The enabled exceptions that outrank the running code.</summary>
    public ulong Outranking
    {
        get
        {
            ulong outranking = 0;
            for (ulong left = isArmV7 ? _enabled : _enabled & ~(1ul << SysTick); left != 0; left &= left - 1)
            {
                int exception = BitOperations.TrailingZeroCount(left);
                outranking |= Outranks(exception) ? 1ul << exception : 0;
            }

            return outranking;
        }
    }

    public static bool IsMaskable(int exception) => exception != Nmi;

    /// <summary>Such a register may be written a byte at a time.</summary>
    public static bool HoldsPriorities(uint offset) =>
        offset is (>= IrqPriorities and < IrqPriorities + 48) or (>= Shpr1 and <= Shpr3);

    public bool IsMaskedBy(uint basepri, int exception) =>
        (basepri & 0xE0) != 0 && Group(_priorities[exception]) >= Group((int)basepri & 0xE0);

    public void Reset()
    {
        Array.Clear(_priorities);
        _priorities[Nmi] = -2;
        (_enabled, _pending, _active, _lines, _control) = (AlwaysEnabled, 0, 0, 0, 0);
        (Preempting, Current, _grouping) = (0, 0, 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Outranks(int exception) =>
        exception != 0 && Group(_priorities[exception]) < (Current == 0 ? ThreadPriority : Group(_priorities[Current]));

    /// <summary>A peripheral's line pends as it rises, and again if still high after the handler.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void SetLine(int irq, bool high)
    {
        ulong bit = 1ul << (FirstIrq + irq);
        bool rose = high && (_lines & bit) == 0;
        _lines = high ? _lines | bit : _lines & ~bit;
        if (rose)
        {
            Pend(bit);
        }
    }

    public void Pend(ulong exceptions)
    {
        if ((exceptions & ~_pending) != 0)
        {
            _pending |= exceptions;
            if ((_control & 16) != 0)
            {
                core.SendEvent();
            }

            Changed();
        }
    }

    public void Enter(int exception)
    {
        _pending &= ~(1ul << exception);
        _active |= 1ul << exception;
        Current = exception;
        Changed();
    }

    /// <param name="resumed">The exception that was interrupted, or 0.</param>
    /// <returns>False if that exception is not active.</returns>
    public bool Leave(int resumed)
    {
        _active &= ~(1ul << Current);
        if (resumed == 0 ? _active != 0 : (_active & (1ul << resumed)) == 0)
        {
            return false;
        }

        Current = resumed;
        _pending |= _lines & ~_active;
        Changed();
        return true;
    }

    public uint Read(uint offset) => offset switch
    {
        SetEnable or ClearEnable => (uint)(_enabled >> FirstIrq),
        SetPending or ClearPending => (uint)(_pending >> FirstIrq),
        SetEnable + 4 or ClearEnable + 4 => (uint)(_enabled >> (FirstIrq + 32)),
        SetPending + 4 or ClearPending + 4 => (uint)(_pending >> (FirstIrq + 32)),
        Active or Active + 4 when isArmV7 => (uint)(_active >> (FirstIrq + (8 * (int)(offset - Active)))),
        _ when offset - IrqPriorities < _irqs => Priorities(FirstIrq + (int)(offset - IrqPriorities)),
        CpuId => isArmV7 ? 0x410F_C241u : 0x410C_C200,
        Icsr => (uint)Current | ((uint)MostUrgent(_pending & _enabled) << 12)
            | (_pending >> FirstIrq != 0 ? 1u << 22 : 0) | ((uint)(_pending >> PendSv & 1) << 28)
            | ((uint)(_pending >> SysTick & 1) << 26) | (isArmV7 && !IsNested ? 1u << 11 : 0),
        Aircr => 0xFA05_0000 | ((uint)_grouping << 8),
        Scr => _control,
        Ccr => 0x208,
        Shpr1 => Priorities(4),
        Shpr2 => Priorities(8),
        Shpr3 => Priorities(12),
        _ => 0,
    };

    public void Write(uint offset, uint value)
    {
        ulong irqs = (ulong)value << FirstIrq;
        if (isArmV7 && offset is SetEnable + 4 or ClearEnable + 4 or SetPending + 4 or ClearPending + 4)
        {
            (offset, irqs) = (offset - 4, irqs << 32);
        }

        var before = (_enabled, _pending);
        switch (offset)
        {
            case SetEnable:
                _enabled |= irqs;
                break;
            case ClearEnable:
                _enabled &= ~irqs;
                break;
            case SetPending:
                Pend(irqs);
                break;
            case ClearPending:
                _pending &= ~irqs;
                Pend(_lines & ~_active & irqs);
                break;
            case var _ when offset - IrqPriorities < _irqs:
                SetPriorities(FirstIrq + (int)(offset - IrqPriorities), value);
                break;
            case Icsr:
                _pending &= ~(((ulong)(value >> 27 & 1) << PendSv) | ((ulong)(value >> 25 & 1) << SysTick));
                Pend(isArmV7 ? (value >> 26 & 1) << SysTick : 0);
                Pend(((value >> 28 & 1) << PendSv) | ((value >> 31) << Nmi));
                break;
            case Aircr when value >> 16 == 0x05FA && (value & 4) != 0:
                core.RequestReset();
                break;
            case Aircr when value >> 16 == 0x05FA && isArmV7:
                _grouping = (int)(value >> 8) & 7;
                Changed();
                break;
            case Shpr1 when isArmV7:
                SetPriorities(4, value);
                break;
            case Scr:
                _control = value & 0x16;
                break;
            case Shpr2 or Shpr3:
                SetPriorities(offset == Shpr2 ? 8 : 12, value);
                break;
        }

        if (before != (_enabled, _pending))
        {
            Changed();
        }
    }

    // The part of a priority that decides whether one exception interrupts another.
    private int Group(int priority) => priority & (-2 << _grouping);

    private uint Priorities(int first)
    {
        uint value = 0;
        for (int i = 0; i < 4; i++)
        {
            value |= (uint)_priorities[first + i] << (8 * i);
        }

        return value;
    }

    private void SetPriorities(int first, uint value)
    {
        for (int i = 0; i < 4; i++)
        {
            _priorities[first + i] = (int)(value >> (8 * i)) & (isArmV7 ? 0xE0 : 0xC0);
        }

        Changed();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int MostUrgent(ulong exceptions)
    {
        int best = 0;
        for (; exceptions != 0; exceptions &= exceptions - 1)
        {
            int exception = BitOperations.TrailingZeroCount(exceptions);
            best = best == 0 || _priorities[exception] < _priorities[best] ? exception : best;
        }

        return best;
    }

    private void Changed()
    {
        int next = MostUrgent(_pending & _enabled);
        Preempting = Outranks(next) ? next : 0;
        core.Disturb();
    }
}
