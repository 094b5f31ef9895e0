using System.Buffers.Binary;
using static CollarRig.Emulator.Mcu.Cpu.M0Operation;

namespace CollarRig.Emulator.Mcu.Cpu;

// The inner loop. It is one method, as a call for each instruction would cost more than most instructions do.
internal sealed unsafe partial class M0Engine
{
    public override void Run(uint address)
    {
        uint* r = _registers;
        _isRunning = true;
        var i = _isThumb ? Enter(address) : Leave(address);
        while (true)
        {
            uint n = r[i->N];
            uint operand = r[i->M] + i->Value;
            uint target;

            // The host foresees an ordinary branch better than the switch's jump, so the most common come first.
            if (i->Operation == Load)
            {
                i = Fetch<uint>(i, n + operand, r + i->D);
                continue;
            }

            if (i->Operation == Offset)
            {
                r[i++->D] = n + operand;
                continue;
            }

            if (i->Operation == Subtract)
            {
                r[i++->D] = Sum(n, ~operand, 1);
                if (i->Operation == BranchIf)
                {
                    target = Holds(i->D) ? i->Value : i->Address + 2;
                    goto Taken;
                }

                continue;
            }

            switch (i->Operation)
            {
                case Add: r[i++->D] = Sum(n, operand, 0); continue;
                case AddWithCarry: r[i++->D] = Sum(n, operand, _carry); continue;
                case SubtractWithCarry: r[i++->D] = Sum(n, ~operand, _carry); continue;
                case And: r[i++->D] = Tested(n & operand); continue;
                case Or: r[i++->D] = Tested(n | operand); continue;
                case Xor: r[i++->D] = Tested(n ^ operand); continue;
                case ClearBits: r[i++->D] = Tested(n & ~operand); continue;
                case Not: r[i++->D] = Tested(~operand); continue;
                case Multiply: r[i++->D] = Tested(n * operand); continue;
                case ShiftLeft: r[i++->D] = ShiftedLeft(n, Amount(operand)); continue;
                case ShiftRight: r[i++->D] = ShiftedRight(n, Amount(operand)); continue;
                case ShiftSigned: r[i++->D] = ShiftedRight((int)n, Amount(operand)); continue;
                case Rotate: r[i++->D] = Rotated(n, (byte)operand); continue;
                case ExtendSignedHalf: r[i++->D] = (uint)(short)n; continue;
                case ExtendSignedByte: r[i++->D] = (uint)(sbyte)n; continue;
                case ExtendHalf: r[i++->D] = (ushort)n; continue;
                case ExtendByte: r[i++->D] = (byte)n; continue;
                case Reverse: r[i++->D] = BinaryPrimitives.ReverseEndianness(n); continue;
                case ReverseHalves: r[i++->D] = uint.RotateLeft(BinaryPrimitives.ReverseEndianness(n), 16); continue;
                case ReverseSignedHalf: r[i++->D] = (uint)BinaryPrimitives.ReverseEndianness((short)n); continue;
                case Store: i = Put<uint>(i, n + operand, r[i->D]); continue;
                case StoreHalf: i = Put<ushort>(i, n + operand, r[i->D]); continue;
                case StoreByte: i = Put<byte>(i, n + operand, r[i->D]); continue;
                case LoadSignedByte: i = Fetch<sbyte>(i, n + operand, r + i->D); continue;
                case LoadHalf: i = Fetch<ushort>(i, n + operand, r + i->D); continue;
                case LoadByte: i = Fetch<byte>(i, n + operand, r + i->D); continue;
                case LoadSignedHalf: i = Fetch<short>(i, n + operand, r + i->D); continue;
                case StoreList: i = PutList(i); continue;
                case LoadList: i = FetchList(i); continue;
                case ReadSpecial: r[i->D] = ReadNumbered(i++->Value); continue;
                case WriteSpecial: WriteNumbered(i++->Value, n); continue;
                case M0Operation.Show: i = Show(i); continue;
                case BranchIf: target = Holds(i->D) ? i->Value : i->Address + 2; break;
                case Branch: target = i->Value; break;
                case Jump: target = (n + operand) & ~1u; break;
                case Exchange:
                    r[i->D] = i->Address + 3;
                    target = (n + operand) ^ 1;
                    break;
                case M0Operation.Trap: Raise((Trap)i->D, i->Value); return;
                case M0Operation.Leave: Leave(i->Value); return;
                default: return;
            }

        Taken:
            i = target % 2 == 0 ? Enter(target) : LeaveThumb(target - 1);
        }
    }
}
