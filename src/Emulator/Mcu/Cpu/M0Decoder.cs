using static CollarRig.Emulator.Mcu.Cpu.M0Instruction;
using static CollarRig.Emulator.Mcu.Cpu.M0Operation;

namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>
/// Decodes one instruction (ARMv6-M Architecture Reference Manual, A5). The core refuses a block that holds one of
/// a larger architecture, so those need not be told apart from their neighbours here.
/// </summary>
/// <param name="op">Its first halfword.</param>
/// <param name="second">Its second, if it has one.</param>
internal readonly struct M0Decoder(uint address, int op, int second)
{
    // Most instructions name their registers in these places.
    private int D => op & 7;

    private int N => (op >> 3) & 7;

    private int M => (op >> 6) & 7;

    private int Upper => (op >> 8) & 7;

    private int Five => (op >> 6) & 31;

    private int Byte => op & 0xFF;

    /// <summary>What the instruction reads from PC.</summary>
    private int PcValue => (int)address + 4;

    private int Next => (int)address + 2;

    public M0Instruction Decode() => op switch
    {
        < 0x0800 => Constant(ShiftLeft, D, N, Five),
        < 0x1800 => Constant(op < 0x1000 ? ShiftRight : ShiftSigned, D, N, Five == 0 ? 32 : Five),
        < 0x1C00 => Make(op < 0x1A00 ? Add : Subtract, D, N, M),
        < 0x2000 => Constant(op < 0x1E00 ? Add : Subtract, D, N, M),
        < 0x2800 => Constant(Or, Upper, Zero, Byte),
        < 0x3000 => Constant(Subtract, Unused, Upper, Byte),
        < 0x4000 => Constant(op < 0x3800 ? Add : Subtract, Upper, Upper, Byte),
        < 0x4400 => DataProcessing(),
        < 0x4800 => HighRegisters((op & 7) | ((op >> 4) & 8), (op >> 3) & 15),
        < 0x5000 => Constant(Load, Upper, Zero, (PcValue & ~3) + (4 * Byte)),
        < 0x6000 => Make(Store + (byte)((op >> 9) & 7), D, N, M),
        < 0x7000 => Constant(op < 0x6800 ? Store : Load, D, N, 4 * Five),
        < 0x8000 => Constant(op < 0x7800 ? StoreByte : LoadByte, D, N, Five),
        < 0x9000 => Constant(op < 0x8800 ? StoreHalf : LoadHalf, D, N, 2 * Five),
        < 0xA000 => Constant(op < 0x9800 ? Store : Load, Upper, Sp, 4 * Byte),
        < 0xA800 => Constant(Offset, Upper, Zero, (PcValue & ~3) + (4 * Byte)),
        < 0xB000 => Constant(Offset, Upper, Sp, 4 * Byte),
        < 0xC000 => Miscellaneous(),
        < 0xD000 => List(op < 0xC800 ? StoreList : LoadList, Upper, Byte),
        < 0xDE00 => Constant(BranchIf, (op >> 8) & 15, 0, PcValue + (2 * (sbyte)op)),
        < 0xDF00 => Undefined(),
        < 0xE000 => Constant(M0Operation.Trap, (int)Trap.SupervisorCall, 0, Next),
        < 0xE800 => Constant(Branch, 0, 0, PcValue + (op << 21 >> 20)),
        _ => Wide(),
    };

    private M0Instruction DataProcessing() => ((op >> 6) & 15) switch
    {
        0 => Make(And, D, D, N),
        1 => Make(Xor, D, D, N),
        2 => Make(ShiftLeft, D, D, N),
        3 => Make(ShiftRight, D, D, N),
        4 => Make(ShiftSigned, D, D, N),
        5 => Make(AddWithCarry, D, D, N),
        6 => Make(SubtractWithCarry, D, D, N),
        7 => Make(Rotate, D, D, N),
        8 => Make(And, Unused, D, N),
        9 => Make(Subtract, D, Zero, N),
        10 => Make(Subtract, Unused, D, N),
        11 => Make(Add, Unused, D, N),
        12 => Make(Or, D, D, N),
        13 => Make(Multiply, D, D, N),
        14 => Make(ClearBits, D, D, N),
        _ => Make(Not, D, D, N),
    };

    // ADD, CMP, MOV, BX and BLX, which reach every register. PC is known here, and so becomes a constant.
    private M0Instruction HighRegisters(int d, int m)
    {
        var (operand, constant) = m == Pc ? (Zero, PcValue) : (m, 0);
        return ((op >> 8) & 3) switch
        {
            0 when d == Pc => Make(Jump, 0, Zero, operand, constant + PcValue),
            0 => Make(Offset, d, d, operand, constant),
            1 => Make(Subtract, Unused, d, operand, constant),
            2 => Make(d == Pc ? Jump : Offset, d, Zero, operand, constant),
            _ => D != 0 ? Undefined() : Make(Exchange, (op & 0x80) != 0 ? Lr : Unused, Zero, operand, constant),
        };
    }

    private M0Instruction Miscellaneous() => op switch
    {
        < 0xB100 => Constant(Offset, Sp, Sp, (op & 0x7F) * (op < 0xB080 ? 4 : -4)),
        >= 0xB200 and < 0xB300 => Make(ExtendSignedHalf + (byte)((op >> 6) & 3), D, N, Zero),
        >= 0xB400 and < 0xB600 => List(StoreList, Sp, Byte | ((op & 0x100) << (Lr - 8))),
        0xB662 or 0xB672 => Constant(Offset, Primask, Zero, (op >> 4) & 1),
        >= 0xBA00 and < 0xBA80 => Make(op < 0xBA40 ? Reverse : ReverseHalves, D, N, Zero),
        >= 0xBAC0 and < 0xBB00 => Make(ReverseSignedHalf, D, N, Zero),
        >= 0xBC00 and < 0xBE00 => List(LoadList, Sp, Byte | ((op & 0x100) << (Pc - 8))),
        >= 0xBE00 and < 0xBF00 => Constant(M0Operation.Trap, (int)Trap.Breakpoint, 0, (int)address),
        0xBF10 or 0xBF20 or Thumb.Wfi => Constant(Leave, 0, 0, Next),
        >= 0xBF00 => Nothing(),
        _ => Undefined(),
    };

    private M0Instruction Wide()
    {
        if (second >= 0xD000)
        {
            // BL. J1 and J2 hold two bits of the offset, inverted unless it is negative.
            int offset = ((op << 21 >> 9) | ((second & 0x7FF) << 1)) ^ ((~second & 0x2000) << 10)
                ^ ((~second & 0x0800) << 11);
            return Constant(Exchange, Lr, Zero, (PcValue + offset) | 1) with { Address = address + 2 };
        }

        return op switch
        {
            0xF3EF => Constant(ReadSpecial, (second >> 8) & 15, 0, second & 0xFF),
            0xF3BF => Nothing(),
            _ => Constant(WriteSpecial, 0, op & 15, second & 0xFF),
        };
    }

    private M0Instruction List(M0Operation operation, int basis, int list) =>
        list == 0 ? Undefined() : Constant(operation, 0, basis, list);

    private M0Instruction Nothing() => Constant(Offset, Unused, Zero, 0);

    private M0Instruction Undefined() => Constant(Leave, 0, 0, (int)address);

    private M0Instruction Constant(M0Operation operation, int d, int n, int value) =>
        Make(operation, d, n, Zero, value);

    private M0Instruction Make(M0Operation operation, int d, int n, int m, int value = 0) =>
        new(operation, (byte)d, (byte)n, (byte)m, (uint)value, address);
}
