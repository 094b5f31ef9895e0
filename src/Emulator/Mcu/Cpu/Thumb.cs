using System.Numerics;

namespace CollarRig.Emulator.Mcu.Cpu;

[Flags]
internal enum BlockTraits : ushort
{
    None = 0,
    WaitsForInterrupt = 1 << 0,
    WaitsForEvent = 1 << 1,
    Yields = 1 << 2,
    SendsEvent = 1 << 3,

    /// <summary>It sets SP from a register, so its depth is known only afterwards.</summary>
    MovesStack = 1 << 4,

    /// <summary>It holds an instruction that a Cortex-M0 cannot execute.</summary>
    Illegal = 1 << 5,

    /// <summary>It may change PRIMASK.</summary>
    Masks = 1 << 6,

    /// <summary>It is the usual delay loop: SUBS of 1 from a register, and BNE back to that.</summary>
    CountsDown = 1 << 7,

    /// <summary>It writes PSP or CONTROL.</summary>
    SwitchesStack = 1 << 8,

    /// <summary>The compiler's library runs it only for a divisor of zero.</summary>
    DividesByZero = 1 << 9,
    UsesFpu = 1 << 10,

    /// <summary>It writes a Cortex-M4's MSP.</summary>
    SetsMainStack = 1 << 11,
}

/// <summary>Straight-line code, which ends at a branch, a change of state or the end of a page.</summary>
/// <param name="Size">In bytes.</param>
/// <param name="Instructions">How many it holds.</param>
/// <param name="Cycles">Without the two that refill the pipeline, if it ends by branching.</param>
/// <param name="StackBytes">How far below its first value SP goes.</param>
/// <param name="Traits">What else the processor must act on.</param>
internal readonly record struct Block(
    ushort Size, ushort Instructions, ushort Cycles, ushort StackBytes, BlockTraits Traits);

/// <summary>What the emulator must know of ARMv6-M instructions, beside executing them.</summary>
internal static class Thumb
{
    public const ushort Wfi = 0xBF30;

    public static Block Measure(ReadOnlySpan<ushort> code, bool isThumb2 = false)
    {
        int instructions = 0;
        int cycles = 0;
        int depth = 0;
        int deepest = 0;
        var traits = code is [var first, 0xD1FD] && (first & 0xF8FF) == 0x3801
            ? BlockTraits.CountsDown
            : BlockTraits.None;
        for (int i = 0; i < code.Length; i += Halfwords(code[i]))
        {
            instructions++;
            var (op, second) = (code[i], Second(code, i));
            cycles += isThumb2 ? Thumb2.Cycles(op, second) : Cycles(op, second);
            traits |= isThumb2 ? Thumb2.Traits(op, second) : Traits(op, second);
            depth += traits.HasFlag(BlockTraits.MovesStack) ? 0
                : isThumb2 && Halfwords(op) == 2 ? Thumb2.Pushed(op, second)
                : Pushed(op);
            deepest = Math.Max(deepest, depth);
        }

        ushort stackBytes = (ushort)Math.Min(deepest, ushort.MaxValue);
        return new Block((ushort)(2 * code.Length), (ushort)instructions, (ushort)cycles, stackBytes, traits);
    }

    /// <summary>
    /// The halfwords in a Cortex-M0's block. It is cut where Unicorn cuts it, since time is counted by blocks.
    /// </summary>
    /// <param name="code">From the block's start to the end of its page, and one halfword more if there is any.</param>
    /// <param name="inPage">The halfwords to the end of the page.</param>
    public static int BlockLength(ReadOnlySpan<ushort> code, int inPage)
    {
        for (int i = 0; ;)
        {
            bool ends = EndsBlock(code[i], Second(code, i));
            i += Halfwords(code[i]);
            if (ends || i >= inPage || i + Halfwords(code[i]) > inPage)
            {
                return i;
            }
        }
    }

    /// <summary>
    /// Whether a block starts libgcc's ARMv6-M way to __aeabi_idiv0 or __aeabi_ldiv0. Knowing it by its code serves
    /// images without symbols too.
    /// </summary>
    /// <param name="code">The block and what follows it, as the end of a page may cut it short.</param>
    /// <param name="halfwords">The block's own length.</param>
    public static bool LeadsToDivisionByZero(ReadOnlySpan<ushort> code, int halfwords)
    {
        for (int i = 0; i < Math.Min(halfwords, code.Length); i += Halfwords(code[i]))
        {
            switch (code[i..])
            {
                // PUSH {R0 or R1, LR}; MOVS R0, #0; BL; POP {R1, PC}.
                case [0xB501 or 0xB502, 0x2000, var op, var second, 0xBD02, ..] when IsCall(op, second):
                // PUSH {R0-R2}; LDR R0; ADR R1; ADDS R0, R0, R1; STR R0, [SP, #8]; POP {R0, R1, PC}.
                case [0xB407, 0x4802, 0xA101 or 0xA102, 0x1840, 0x9002, 0xBD03, ..]:
                    return true;
            }
        }

        return false;
    }

    /// <summary>The index of the first illegal instruction, or -1.</summary>
    public static int FindIllegal(ReadOnlySpan<ushort> code)
    {
        for (int i = 0; i < code.Length; i += Halfwords(code[i]))
        {
            if (Traits(code[i], Second(code, i)) == BlockTraits.Illegal)
            {
                return i;
            }
        }

        return -1;
    }

    /// <summary>The index of the first load or store that would touch the address with these registers, or 0.</summary>
    public static int FindAccess(ReadOnlySpan<ushort> code, ReadOnlySpan<uint> registers, uint address, bool store)
    {
        for (int i = 0; i < code.Length; i += Halfwords(code[i]))
        {
            var (first, bytes, stores) = Access(code[i..], registers);
            if (stores == store && address - first < bytes)
            {
                return i;
            }
        }

        return 0;
    }

    /// <summary>Where a load or store begins, and how many bytes it spans. Other instructions span none.</summary>
    /// <param name="code">It begins with the instruction.</param>
    /// <param name="registers">R0 to R12, SP and LR.</param>
    public static (uint Address, uint Bytes, bool Stores) Access(
        ReadOnlySpan<ushort> code, ReadOnlySpan<uint> registers)
    {
        var (op, sp) = (code[0], registers[ProcessorState.Sp]);
        var low = registers[..8];
        uint basis = low[(op >> 3) & 7];
        uint offset = (uint)(op >> 6) & 31;
        bool stores = (op & 0x0800) == 0;
        return (op >> 12) switch
        {
            0x5 => (basis + low[(op >> 6) & 7], 1, ((op >> 9) & 7) < 3),
            0x6 => (basis + (4 * offset), 4, stores),
            0x7 => (basis + offset, 1, stores),
            0x8 => (basis + (2 * offset), 2, stores),
            0x9 => (sp + (4u * (byte)op), 4, stores),
            0xB when IsPushOrPop(op) => (stores ? sp - (4 * Listed(op, 9)) : sp, 4 * Listed(op, 9), stores),
            0xC => (low[(op >> 8) & 7], 4 * Listed(op, 8), stores),
            _ => Halfwords(op) == 2 ? Thumb2.Access(op, Second(code, 0), registers) : default,
        };
    }

    public static int Halfwords(ushort op) => op >= 0xE800 ? 2 : 1;

    // Cortex-M0 Technical Reference Manual, "Instruction set summary", with the single-cycle multiplier.
    public static int Cycles(ushort op, ushort second) => op switch
    {
        >= 0xE800 => IsCall(op, second) ? 2 : 4,
        >= 0x4800 and < 0xA000 or Wfi or 0xBF20 => 2,
        >= 0xC000 and < 0xD000 => 1 + (int)Listed(op, 8),
        _ => IsPushOrPop(op) ? 1 + (int)Listed(op, 9) : 1,
    };

    // Legality is decided here, for a whole block before it runs.
    public static BlockTraits Traits(ushort op, ushort second) => op switch
    {
        Wfi => BlockTraits.WaitsForInterrupt,
        0xBF20 => BlockTraits.WaitsForEvent,
        0xBF10 => BlockTraits.Yields,
        0xBF40 => BlockTraits.SendsEvent,
        0xB662 or 0xB672 => BlockTraits.Masks,
        >= 0xBF00 and < 0xC000 when (op & 15) != 0 => BlockTraits.Illegal,
        >= 0xB600 and < 0xBA00 or >= 0xBA80 and < 0xBAC0 or >= 0xDE00 and < 0xDF00 => BlockTraits.Illegal,

        // CBZ and CBNZ, and a CMP of PC.
        _ when (op & 0xF500) == 0xB100 || (op & 0xFF87) == 0x4587 => BlockTraits.Illegal,
        _ when (op & 0xFD87) == 0x4485 => BlockTraits.MovesStack,
        < 0xE800 => BlockTraits.None,
        >= 0xF380 and < 0xF390 when second >> 8 == 0x88 =>
            BlockTraits.MovesStack | BlockTraits.Masks | ((byte)second is 9 or 20 ? BlockTraits.SwitchesStack : 0),
        0xF3EF when second is >= 0x8000 and < 0x8F00 => BlockTraits.None,
        0xF3BF when second is >= 0x8F40 and < 0x8F70 => BlockTraits.None,
        _ => IsCall(op, second) ? BlockTraits.None : BlockTraits.Illegal,
    };

    private static bool EndsBlock(ushort op, ushort second) => op switch
    {
        // Of the instructions of two halfwords, only MRS, DSB and DMB do not.
        0xF3EF => second is < 0x8000 or >= 0x8F00,
        0xF3BF => second is < 0x8F40 or >= 0x8F60,
        >= 0xD000 or (>= 0x4700 and < 0x4800) or (>= 0xBD00 and < 0xBF00) => true,
        >= 0xBF00 and < 0xC000 => op is 0xBF10 or 0xBF20 or Wfi,
        0xB400 or 0xBC00 => true,
        >= 0xC000 => (byte)op == 0,
        _ => (op & 0xFD87) == 0x4487 || Traits(op, second) is BlockTraits.Illegal or BlockTraits.Masks,
    };

    public static ushort Second(ReadOnlySpan<ushort> code, int i) => i + 1 < code.Length ? code[i + 1] : (ushort)0;

    private static bool IsPushOrPop(ushort op) => (op & 0xF600) == 0xB400;

    private static bool IsCall(ushort op, ushort second) => (op & 0xF800) == 0xF000 && (second & 0xD000) == 0xD000;

    private static uint Listed(ushort op, int bits) => (uint)BitOperations.PopCount(op & ((1u << bits) - 1));

    private static int Pushed(ushort op) => op switch
    {
        >= 0xB000 and < 0xB080 => -4 * (op & 0x7F),
        >= 0xB080 and < 0xB100 => 4 * (op & 0x7F),
        _ => !IsPushOrPop(op) ? 0 : (int)Listed(op, 9) * (op < 0xBC00 ? 4 : -4),
    };
}
