namespace CollarRig.Emulator.Mcu.Cpu;

/// <summary>What a decoded instruction does. Each is written with the terms of <see cref="M0Instruction"/>.</summary>
internal enum M0Operation : byte
{
    // D = N and the operand, combined. These set flags.
    Add, AddWithCarry, Subtract, SubtractWithCarry, And, Or, Xor, ClearBits, Not, Multiply,
    ShiftLeft, ShiftRight, ShiftSigned, Rotate,

    // These do not. All but the first take only N.
    Offset, ExtendSignedHalf, ExtendSignedByte, ExtendHalf, ExtendByte, Reverse, ReverseHalves, ReverseSignedHalf,

    // D is moved to or from the address N + operand. They are in the order of their encodings.
    Store, StoreHalf, StoreByte, LoadSignedByte, Load, LoadHalf, LoadByte, LoadSignedHalf,

    // The registers listed in Value are moved to or from the address in N.
    StoreList, LoadList,

    // D or N is moved from or to the special register that Value names.
    ReadSpecial, WriteSpecial,

    /// <summary>The core is told of the instruction that follows.</summary>
    Show,

    /// <summary>It goes to Value if its condition, D, holds. This and those after it end a block.</summary>
    BranchIf,

    /// <summary>It goes to Value. Every block ends in one, in case nothing else leaves it.</summary>
    Branch,

    /// <summary>It goes to N + operand, whatever its low bit.</summary>
    Jump,

    /// <summary>It goes to N + operand, whose low bit must be set, and leaves the return address in D.</summary>
    Exchange,

    /// <summary>It raises the trap D at the address Value.</summary>
    Trap,

    /// <summary>It ends the run with PC at Value: after a hint to wait, or at what is no instruction.</summary>
    Leave,

    /// <summary>It ends a run that has been stopped.</summary>
    Halt,
}

/// <summary>
/// An ARMv6-M instruction, decoded. D, N and M are registers, and its operand is M + Value. An instruction with a
/// constant has <see cref="Zero"/> for M, so one operation serves both of its forms.
/// </summary>
/// <param name="Address">Where it is. For BL, its second halfword, so that the next instruction is 2 further.</param>
internal readonly record struct M0Instruction(M0Operation Operation, byte D, byte N, byte M, uint Value, uint Address)
{
    public const int Sp = (int)CpuRegister.Sp;
    public const int Lr = (int)CpuRegister.Lr;
    public const int Pc = (int)CpuRegister.Pc;
    public const int Primask = (int)CpuRegister.Primask;

    /// <summary>A register that is always 0.</summary>
    public const int Zero = Primask + 1;

    /// <summary>A register for results that are not kept, as that of a comparison.</summary>
    public const int Unused = Zero + 1;
}
