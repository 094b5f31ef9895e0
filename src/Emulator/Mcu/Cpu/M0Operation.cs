namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>
/// The kinds of ARMv6-M instruction that an opcode's top ten bits tell apart. Those of one group are in the order of
/// their encodings (ARMv6-M Architecture Reference Manual, A5.2).
/// </summary>
internal enum M0Operation : byte
{
    ShiftLeftBy, ShiftRightBy, ShiftSignedBy,
    AddRegisters, SubtractRegisters, AddSmall, SubtractSmall,
    MoveByte, CompareByte, AddByte, SubtractByte,
    And, Xor, ShiftLeft, ShiftRight, ShiftSigned, AddWithCarry, SubtractWithCarry, Rotate,
    Test, Negate, Compare, CompareNegative, Or, Multiply, ClearBits, Not,
    AddHigh, CompareHigh, MoveHigh, BranchExchange,
    LoadLiteral,
    StoreIndexed, StoreHalfIndexed, StoreByteIndexed, LoadSignedByte,
    LoadIndexed, LoadHalfIndexed, LoadByteIndexed, LoadSignedHalf,
    Store, Load, StoreByte, LoadByte, StoreHalf, LoadHalf, StoreOnStack, LoadFromStack, AddToPc, AddToSp,
    GrowStack, ShrinkStack,
    ExtendSignedHalf, ExtendSignedByte, ExtendHalf, ExtendByte,
    Push, Pop, StoreMultiple, LoadMultiple,
    Reverse, ReverseHalves, ReverseSignedHalf,
    BranchIf, Branch,

    /// <summary>BL, or a system instruction of two halfwords.</summary>
    Wide,

    /// <summary>CPS, a hint, SVC, BKPT, or no instruction.</summary>
    Special,
}

internal static class M0Operations
{
    /// <summary>By <c>opcode >> 6</c>. It never moves, so it can be read through a pointer.</summary>
    public static M0Operation[] Table { get; } = Tabulate();

    private static M0Operation[] Tabulate()
    {
        var table = GC.AllocateArray<M0Operation>(1 << 10, pinned: true);
        for (int i = 0; i < table.Length; i++)
        {
            table[i] = Of(i << 6);
        }

        return table;
    }

    private static M0Operation Of(int op) => op switch
    {
        < 0x1800 => M0Operation.ShiftLeftBy + (byte)(op >> 11),
        < 0x2000 => M0Operation.AddRegisters + (byte)((op >> 9) & 3),
        < 0x4000 => M0Operation.MoveByte + (byte)((op >> 11) & 3),
        < 0x4400 => M0Operation.And + (byte)((op >> 6) & 15),
        < 0x4800 => M0Operation.AddHigh + (byte)((op >> 8) & 3),
        < 0x5000 => M0Operation.LoadLiteral,
        < 0x6000 => M0Operation.StoreIndexed + (byte)((op >> 9) & 7),
        < 0xB000 => M0Operation.Store + (byte)((op - 0x6000) >> 11),
        < 0xB080 => M0Operation.ShrinkStack,
        < 0xB100 => M0Operation.GrowStack,
        >= 0xB200 and < 0xB300 => M0Operation.ExtendSignedHalf + (byte)((op >> 6) & 3),
        >= 0xB400 and < 0xB600 => M0Operation.Push,
        0xBA00 => M0Operation.Reverse,
        0xBA40 => M0Operation.ReverseHalves,
        0xBAC0 => M0Operation.ReverseSignedHalf,
        >= 0xBC00 and < 0xBE00 => M0Operation.Pop,
        >= 0xC000 and < 0xC800 => M0Operation.StoreMultiple,
        >= 0xC800 and < 0xD000 => M0Operation.LoadMultiple,
        >= 0xD000 and < 0xDE00 => M0Operation.BranchIf,
        >= 0xE000 and < 0xE800 => M0Operation.Branch,
        >= 0xE800 => M0Operation.Wide,
        _ => M0Operation.Special,
    };
}
