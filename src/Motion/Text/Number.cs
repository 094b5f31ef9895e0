using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;

namespace CollarRig.Motion.Text;

/// <summary>A decimal number held exactly, as nanosecond timestamps have more digits than a double.</summary>
/// <param name="Digits">The digits, with their sign.</param>
/// <param name="Decimals">How many of them follow the decimal mark, from 0 to 18.</param>
internal readonly record struct Number(long Digits, int Decimals)
{
    private const int MostDigits = 18;

    public static readonly long[] PowersOfTen =
    [
        1, 10, 100, 1000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000,
        100_000_000_000, 1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000,
        10_000_000_000_000_000, 100_000_000_000_000_000, 1_000_000_000_000_000_000,
    ];

    public double Value
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => (double)Digits / PowersOfTen[Decimals];
    }

    /// <summary>
    /// Reads a plain number such as <c>-0.125</c>, and returns where it stops, or -1 if there is none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Scan(ReadOnlySpan<byte> text, int position, byte mark, out Number number)
    {
        // Signs fall at random, so they are handled without a branch.
        int negative = (uint)position < (uint)text.Length ? (text[position] == '-' ? 1 : 0) : 0;
        int start = position += negative;
        long digits = 0;
        uint digit;
        for (; (uint)position < (uint)text.Length && (digit = (uint)(text[position] - '0')) <= 9; position++)
        {
            digits = (digits * 10) + digit;
        }

        int whole = position - start;
        int decimals = 0;
        if ((uint)position < (uint)text.Length && text[position] == mark)
        {
            start = ++position;
            for (; (uint)position < (uint)text.Length && (digit = (uint)(text[position] - '0')) <= 9; position++)
            {
                digits = (digits * 10) + digit;
            }

            decimals = position - start;
        }

        number = new Number((digits ^ -negative) + negative, decimals);
        return (uint)(whole + decimals - 1) < MostDigits ? position : -1;
    }

    /// <summary>Reads a whole cell, with any exponent, typographic sign or marks between thousands.</summary>
    public static bool TryParse(ReadOnlySpan<byte> cell, byte mark, out Number number)
    {
        if (Scan(cell, 0, mark, out number) == cell.Length)
        {
            return true;
        }

        if (cell.Length is 0 or > 64 || cell.IndexOfAnyInRange((byte)'A', (byte)'d') is 0 || cell.Contains((byte)':'))
        {
            return false;
        }

        Span<char> text = stackalloc char[64];
        if (!Ascii.IsValid(cell))
        {
            return TryParse(text[..Simplify(Cells.Text(cell), text)], (char)mark, out number);
        }

        Ascii.ToUtf16(cell, text, out int length);
        return TryParse(text[..length], (char)mark, out number);
    }

    /// <summary>Whether a cell says that there is no value.</summary>
    public static bool IsMissing(ReadOnlySpan<byte> cell) => cell.IsEmpty
        || (cell.Length <= 4
            && Cells.Text(cell).ToLowerInvariant() is "nan" or "-nan" or "na" or "n/a" or "#n/a" or "null");

    private static int Simplify(string cell, Span<char> text)
    {
        for (int i = 0; i < cell.Length; i++)
        {
            text[i] = cell[i] switch
            {
                '\u2212' or '\u2013' => '-',
                '\u00A0' or '\u202F' => ' ',
                >= '\uFF01' and <= '\uFF5E' => (char)(cell[i] - 0xFEE0),
                _ => cell[i],
            };
        }

        return cell.Length;
    }

    private static bool TryParse(Span<char> text, char mark, out Number number)
    {
        number = default;
        int length = 0;
        bool inFraction = false;
        for (int i = 0; i < text.Length; i++)
        {
            if (text[i] == mark || text[i] is not ('.' or ',' or ' '))
            {
                inFraction |= text[i] == mark;
                text[length++] = text[i] == mark ? '.' : text[i];
            }
            else if (inFraction || !SeparatesThousands(text[..length], text[(i + 1)..]))
            {
                return false;
            }
        }

        if (!decimal.TryParse(text[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
            || Math.Abs(value) > long.MaxValue / 2)
        {
            return false;
        }

        int decimals = Math.Min(MostDigits, (int)value.Scale);
        while (decimals > 0 && Math.Abs(value) >= PowersOfTen[MostDigits - decimals])
        {
            decimals--;
        }

        number = new Number((long)Math.Round(value * PowersOfTen[decimals]), decimals);
        return true;
    }

    private static bool SeparatesThousands(ReadOnlySpan<char> before, ReadOnlySpan<char> after) =>
        before.TrimStart("+-") is [>= '1' and <= '9', ..]
        && (after.IndexOfAnyExceptInRange('0', '9') == 3
            || (after.Length == 3 && !after.ContainsAnyExceptInRange('0', '9')));
}
