using System.Buffers.Binary;
using static CollarRig.Emulator.Mcu.Cpu.M0Operation;

namespace CollarRig.Emulator.Mcu.Cpu;

// The inner loop. It is one method, as a call for each instruction would cost more than most instructions do.
internal sealed unsafe partial class M0Engine
{
    /// <summary>Runs up to <paramref name="end"/> or, if that is 0, block after block. Gives the next address.</summary>
    private uint Execute(uint pc, uint end)
    {
        uint* r = _registers;
        _end = end;
        while (true)
        {
            if (pc >= _end)
            {
                if (end != 0 || !_isRunning)
                {
                    return pc;
                }

                uint size = _core.CountIfPlain(pc, r[Sp]);
                _end = pc + (size != 0 ? size : BeginBlock(pc));
                if (!_isRunning)
                {
                    return pc;
                }
            }

            uint op = *(ushort*)CodeAt(pc);
            pc += 2;

            // Most instructions name their registers in these places.
            uint* d = r + (op & 7);
            uint* n = r + ((op >> 3) & 7);
            switch (_operations[op >> 6])
            {
                case ShiftLeftBy: *d = ShiftedLeft(*n, Five(op)); break;
                case ShiftRightBy: *d = ShiftedRight(*n, OneTo32(op)); break;
                case ShiftSignedBy: *d = ShiftedRight((int)*n, OneTo32(op)); break;
                case AddRegisters: *d = Sum(*n, r[Three(op)], 0); break;
                case SubtractRegisters: *d = Difference(*n, r[Three(op)]); break;
                case AddSmall: *d = Sum(*n, Three(op), 0); break;
                case SubtractSmall: *d = Difference(*n, Three(op)); break;
                case MoveByte: r[Upper(op)] = Tested((byte)op); break;
                case CompareByte: Difference(r[Upper(op)], (byte)op); break;
                case AddByte: r[Upper(op)] = Sum(r[Upper(op)], (byte)op, 0); break;
                case SubtractByte: r[Upper(op)] = Difference(r[Upper(op)], (byte)op); break;
                case And: *d = Tested(*d & *n); break;
                case Xor: *d = Tested(*d ^ *n); break;
                case ShiftLeft: *d = ShiftedLeft(*d, Amount(*n)); break;
                case ShiftRight: *d = ShiftedRight(*d, Amount(*n)); break;
                case ShiftSigned: *d = ShiftedRight((int)*d, Amount(*n)); break;
                case AddWithCarry: *d = Sum(*d, *n, _carry); break;
                case SubtractWithCarry: *d = Sum(*d, ~*n, _carry); break;
                case Rotate: *d = Rotated(*d, (byte)*n); break;
                case Test: Tested(*d & *n); break;
                case Negate: *d = Difference(0, *n); break;
                case Compare: Difference(*d, *n); break;
                case CompareNegative: Sum(*d, *n, 0); break;
                case Or: *d = Tested(*d | *n); break;
                case Multiply: *d = Tested(*d * *n); break;
                case ClearBits: *d = Tested(*d & ~*n); break;
                case Not: *d = Tested(~*n); break;
                case AddHigh:
                    r[Pc] = pc + 2;
                    r[HighD(op)] += r[HighM(op)];
                    pc = HighD(op) == Pc ? Jump(r[Pc]) : pc;
                    break;
                case CompareHigh:
                    r[Pc] = pc + 2;
                    Difference(r[HighD(op)], r[HighM(op)]);
                    break;
                case MoveHigh:
                    r[Pc] = pc + 2;
                    r[HighD(op)] = r[HighM(op)];
                    pc = HighD(op) == Pc ? Jump(r[Pc]) : pc;
                    break;
                case BranchExchange when (op & 7) == 0:
                    r[Pc] = pc + 2;
                    uint target = r[HighM(op)];
                    r[Lr] = (op & 0x80) != 0 ? pc | 1 : r[Lr];
                    pc = Exchange(target);
                    break;
                case LoadLiteral: r[Upper(op)] = Fetch<uint>(((pc + 2) & ~3u) + Words(op), pc); break;
                case StoreIndexed: Put<uint>(*n + r[Three(op)], *d, pc); break;
                case StoreHalfIndexed: Put<ushort>(*n + r[Three(op)], *d, pc); break;
                case StoreByteIndexed: Put<byte>(*n + r[Three(op)], *d, pc); break;
                case LoadSignedByte: *d = (uint)(sbyte)Fetch<byte>(*n + r[Three(op)], pc); break;
                case LoadIndexed: *d = Fetch<uint>(*n + r[Three(op)], pc); break;
                case LoadHalfIndexed: *d = Fetch<ushort>(*n + r[Three(op)], pc); break;
                case LoadByteIndexed: *d = Fetch<byte>(*n + r[Three(op)], pc); break;
                case LoadSignedHalf: *d = (uint)(short)Fetch<ushort>(*n + r[Three(op)], pc); break;
                case Store: Put<uint>(*n + (4 * Five(op)), *d, pc); break;
                case Load: *d = Fetch<uint>(*n + (4 * Five(op)), pc); break;
                case StoreByte: Put<byte>(*n + Five(op), *d, pc); break;
                case LoadByte: *d = Fetch<byte>(*n + Five(op), pc); break;
                case StoreHalf: Put<ushort>(*n + (2 * Five(op)), *d, pc); break;
                case LoadHalf: *d = Fetch<ushort>(*n + (2 * Five(op)), pc); break;
                case StoreOnStack: Put<uint>(r[Sp] + Words(op), r[Upper(op)], pc); break;
                case LoadFromStack: r[Upper(op)] = Fetch<uint>(r[Sp] + Words(op), pc); break;
                case AddToPc: r[Upper(op)] = ((pc + 2) & ~3u) + Words(op); break;
                case AddToSp: r[Upper(op)] = r[Sp] + Words(op); break;
                case GrowStack: r[Sp] -= Words(op & 0x7F); break;
                case ShrinkStack: r[Sp] += Words(op); break;
                case ExtendSignedHalf: *d = (uint)(short)*n; break;
                case ExtendSignedByte: *d = (uint)(sbyte)*n; break;
                case ExtendHalf: *d = (ushort)*n; break;
                case ExtendByte: *d = (byte)*n; break;
                case Push: pc = StoreList(Sp, (op & 0xFF) | ((op & 0x100) << (Lr - 8)), pc); break;
                case Pop: pc = LoadList(Sp, (op & 0xFF) | ((op & 0x100) << (Pc - 8)), pc); break;
                case StoreMultiple: pc = StoreList(Upper(op), op & 0xFF, pc); break;
                case LoadMultiple: pc = LoadList(Upper(op), op & 0xFF, pc); break;
                case Reverse: *d = BinaryPrimitives.ReverseEndianness(*n); break;
                case ReverseHalves: *d = uint.RotateLeft(BinaryPrimitives.ReverseEndianness(*n), 16); break;
                case ReverseSignedHalf: *d = (uint)BinaryPrimitives.ReverseEndianness((short)*n); break;
                case BranchIf when Holds((op >> 8) & 15): pc = Jump(pc + 2 + (uint)(2 * (sbyte)op)); break;
                case BranchIf: break;
                case Branch: pc = Jump(pc + 2 + (uint)((int)(op << 21) >> 20)); break;
                case Wide: pc = ExecuteWide(op, pc + 2); break;
                default: pc = ExecuteSpecial(op, pc); break;
            }
        }
    }

    private static uint Three(uint op) => (op >> 6) & 7;

    private static uint Five(uint op) => (op >> 6) & 31;

    private static uint OneTo32(uint op) => (((op >> 6) - 1) & 31) + 1;

    private static uint Upper(uint op) => (op >> 8) & 7;

    private static uint Words(uint op) => 4 * (op & 0xFF);

    private static uint HighD(uint op) => (op & 7) | ((op >> 4) & 8);

    private static uint HighM(uint op) => (op >> 3) & 15;
}
