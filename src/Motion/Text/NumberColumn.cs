using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CollarRig.Motion.Text;

/// <summary>
/// <see cref="Number.Scan"/> for a column of cells at once, each of at most 16 bytes after its sign. A cell is lined up
/// at its end and cut into two words of eight bytes, and every lane of a vector works on another cell's word. All but
/// the last division is in whole numbers, so every processor gives the same bits.
/// </summary>
internal sealed class NumberColumn(int mostRows)
{
    private const int Width = 16;

    // The last vector may reach past the last row. Until they are joined, these three hold each cell's earlier
    // word, its later word and its sign.
    private readonly long[] _digits = new long[mostRows + Vector256<long>.Count];
    private readonly long[] _divisors = new long[mostRows + Vector256<long>.Count];
    private readonly double[] _values = new double[mostRows + Vector256<long>.Count];

    public ReadOnlySpan<long> Digits => _digits;

    /// <summary>Ten to the power of each number's decimals, or 0 for a cell that is not a short plain number.</summary>
    public ReadOnlySpan<long> Divisors => _divisors;

    public ReadOnlySpan<double> Values => _values;

    // The 16 bytes from index n keep the last n bytes of a vector.
    private static ReadOnlySpan<byte> Masks =>
    [
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255, 255,
    ];

    public Number this[int row]
    {
        get => new(_digits[row], Number.PowersOfTen.AsSpan().IndexOf(_divisors[row]));
        set => (_digits[row], _divisors[row], _values[row]) =
            (value.Digits, Number.PowersOfTen[value.Decimals], value.Value);
    }

    /// <param name="text">The rows.</param>
    /// <param name="stops">Rising offsets in the text, from the one before the first cell.</param>
    /// <param name="stride">The stops in a row.</param>
    /// <param name="rows">At least one.</param>
    /// <param name="mark">The decimal mark.</param>
    public void Read(ReadOnlySpan<byte> text, ReadOnlySpan<ushort> stops, int stride, int rows, byte mark)
    {
        // These cover every unchecked read and write below.
        ArgumentOutOfRangeException.ThrowIfGreaterThan(rows, mostRows);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(stops[((rows - 1) * stride) + 1], text.Length);
        LineUp(ref MemoryMarshal.GetReference(text), ref MemoryMarshal.GetReference(stops), (uint)stride, (uint)rows);
        Join((uint)rows, mark);
    }

    // Leaves each digit as its value, and zeros before the cell.
    private void LineUp(ref byte text, ref ushort stops, nuint stride, nuint rows)
    {
        ref long earlier = ref MemoryMarshal.GetArrayDataReference(_digits);
        ref long later = ref MemoryMarshal.GetArrayDataReference(_divisors);
        ref long signs = ref Unsafe.As<double, long>(ref MemoryMarshal.GetArrayDataReference(_values));
        var zeros = Vector128.Create((byte)'0');
        for (nuint row = 0, at = 0; row < rows; row++, at += stride)
        {
            nuint start = Unsafe.Add(ref stops, at) + 1u;
            nuint end = Unsafe.Add(ref stops, at + 1);
            nuint negative = Unsafe.Add(ref text, start) == '-' ? 1u : 0;
            nuint length = end - start - negative;
            var cell = Vector128<byte>.AllBitsSet;
            if (length - 1 < Width && end >= Width)
            {
                cell = (Vector128.LoadUnsafe(ref text, end - Width) ^ zeros)
                    & Vector128.LoadUnsafe(ref MemoryMarshal.GetReference(Masks), length);
            }

            Unsafe.Add(ref earlier, row) = cell.AsInt64()[0];
            Unsafe.Add(ref later, row) = cell.AsInt64()[1];
            Unsafe.Add(ref signs, row) = (long)negative;
        }
    }

    private void Join(nuint rows, byte decimalMark)
    {
        ref long allDigits = ref MemoryMarshal.GetArrayDataReference(_digits);
        ref long divisors = ref MemoryMarshal.GetArrayDataReference(_divisors);
        ref double values = ref MemoryMarshal.GetArrayDataReference(_values);
        var mark = Vector256.Create((byte)(decimalMark ^ '0'));
        for (nuint row = 0; row < rows; row += (uint)Vector256<long>.Count)
        {
            var earlier = Vector256.LoadUnsafe(ref allDigits, row);
            var later = Vector256.LoadUnsafe(ref divisors, row);
            var negative = Vector256.LoadUnsafe(ref values, row).AsInt64();

            // The bytes before the mark move up over it. A 1 in the mark's place, read as digits, is the divisor.
            var marks = OnesAt(later, mark);
            var hasMark = ~Vector256.IsZero(marks);
            later = MoveUp(later, UpTo(marks) & hasMark, earlier >>> 56);
            var (digits, divisor) = (Decimal(later), Decimal(marks));

            // A second mark is left as no digit. A mark at the end may stand alone, so it is refused too.
            var faults = NonDigits(later) | (marks >>> 56);
            if (earlier != Vector256<long>.Zero)
            {
                marks = OnesAt(earlier, mark);
                earlier = MoveUp(earlier, hasMark | (UpTo(marks) & ~Vector256.IsZero(marks)), Vector256<long>.Zero);
                digits += Decimal(earlier) * 100_000_000;
                divisor += Decimal(marks) * 100_000_000;
                faults |= NonDigits(earlier);
            }

            digits = (digits ^ -negative) + negative;
            divisor -= Vector256.IsZero(divisor);
            digits.StoreUnsafe(ref allDigits, row);
            (divisor & Vector256.IsZero(faults)).StoreUnsafe(ref divisors, row);
            (Vector256.ConvertToDouble(digits) / Vector256.ConvertToDouble(divisor)).StoreUnsafe(ref values, row);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<long> OnesAt(Vector256<long> words, Vector256<byte> mark) =>
        (Vector256.Equals(words.AsByte(), mark) & Vector256<byte>.One).AsInt64();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<long> UpTo(Vector256<long> marks) => (marks << 8) - Vector256<long>.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<long> MoveUp(Vector256<long> words, Vector256<long> moved, Vector256<long> carried) =>
        Vector256.ConditionalSelect(moved, (words << 8) | carried, words);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<long> NonDigits(Vector256<long> words) =>
        Vector256.SubtractSaturate(words.AsByte(), Vector256.Create((byte)9)).AsInt64();

    // Joins eight digits in pairs, three times. The lower half of a pair is the more significant, and multiplying by
    // 1 + (10 << 8) adds ten times it to the upper half.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<long> Decimal(Vector256<long> words)
    {
        var twos = (words.AsUInt16() * Vector256.Create((ushort)(1 + (10 << 8)))) >>> 8;
        var fours = (twos.AsUInt32() * Vector256.Create(1u + (100 << 16))) >>> 16;
        var weighted = (fours * Vector256.Create(10_000 + (1L << 32)).AsUInt32()).AsInt64();
        return (weighted + (weighted << 32)) >>> 32;
    }
}
