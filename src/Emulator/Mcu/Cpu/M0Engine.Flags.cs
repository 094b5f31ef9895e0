using System.Runtime.CompilerServices;

namespace CollarRig.Emulator.Mcu.Cpu;

// Arithmetic and the flags that it sets. They are kept in the forms that cost least to write, as most are never read.
internal sealed partial class M0Engine
{
    // N is its sign, and Z says that its low half is 0. MSR can set both at once.
    private long _result;
    private uint _carry;

    // V is its top bit.
    private uint _overflow;

    /// <summary>N, Z, C and V, as a number from 0 to 15.</summary>
    private uint Flags
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ((uint)(_result >>> 63) << 3) | (Bit((uint)_result == 0) << 2) | (_carry << 1) | (_overflow >> 31);

        set => (_result, _carry, _overflow) =
            (((long)(value >> 3) << 63) | (~value & 4), (value >> 1) & 1, value << 31);
    }

    /// <summary>For each condition, from EQ to LE, a bit for each value of the flags that meets it.</summary>
    private static ReadOnlySpan<ushort> Conditions =>
    [
        0xF0F0, 0x0F0F, 0xCCCC, 0x3333, 0xFF00, 0x00FF, 0xAAAA, 0x5555,
        0x0C0C, 0xF3F3, 0xAA55, 0x55AA, 0x0A05, 0xF5FA, 0, 0,
    ];

    private static uint Bit(bool set) => set ? 1u : 0;

    /// <summary>A shift by a register takes its low byte. Any shift past 33 is the same as one by 33.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint Amount(uint register) => Math.Min(register & 0xFF, 33);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Holds(uint condition) => condition < 2
        ? Bit((uint)_result != 0) == condition
        : ((Conditions[(int)(condition & 15)] >> (int)Flags) & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Tested(uint value)
    {
        _result = (int)value;
        return value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Sum(uint first, uint second, uint carry)
    {
        ulong sum = (ulong)first + second + carry;
        _carry = (uint)(sum >> 32);
        _overflow = (first ^ (uint)sum) & (second ^ (uint)sum);
        return Tested((uint)sum);
    }

    // The old carry stands beside the value, where a shift by 0 finds it.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint ShiftedLeft(uint value, uint amount)
    {
        ulong shifted = (((ulong)_carry << 32) | value) << (int)amount;
        _carry = (uint)(shifted >> 32) & 1;
        return Tested((uint)shifted);
    }

    /// <param name="value">Extended with zeros or with its sign.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint ShiftedRight(long value, uint amount)
    {
        long shifted = ((value << 1) | _carry) >> (int)amount;
        _carry = (uint)shifted & 1;
        return Tested((uint)(shifted >> 1));
    }

    private uint Rotated(uint value, int amount)
    {
        uint rotated = uint.RotateRight(value, amount);
        _carry = amount == 0 ? _carry : rotated >> 31;
        return Tested(rotated);
    }
}
