using System.Globalization;
using System.Text;

namespace CollarRig.Rig.Records;

/// <summary>Numbers, times and untrusted text, as every report shows them.</summary>
internal static class Shown
{
    public const int UsualDigits = 5;
    public const int AllDigits = 17;

    private const int LongestText = 2000;
    private const int MostZeros = 24;

    /// <summary>To so many significant digits, but never coarser than whole numbers.</summary>
    public static double Round(double value, int digits = UsualDigits) => Math.Abs(value) >= Math.Pow(10, digits - 1)
        ? Math.Round(value)
        : double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>In plain decimals, unless that would take dozens of zeros.</summary>
    public static string Number(double value, bool exact = false)
    {
        string text = ((exact ? value : Round(value)) + 0.0).ToString(CultureInfo.InvariantCulture);
        if (text.Split('E') is not [var mantissa, var power]
            || int.Parse(power, CultureInfo.InvariantCulture) is var exponent && Math.Abs(exponent) > MostZeros)
        {
            return text;
        }

        string digits = mantissa.TrimStart('-').Replace(".", "");
        string plain = exponent < 0 ? $"0.{new string('0', -exponent - 1)}{digits}"
            : digits.Length > exponent + 1 ? digits.Insert(exponent + 1, ".")
            : digits.PadRight(exponent + 1, '0');
        return value < 0 ? $"-{plain}" : plain;
    }

    public static string Number(double value, int digits) => Number(Round(value, digits), exact: true);

    /// <summary>The fewest digits, from the usual five, at which numbers that differ look different.</summary>
    public static int DigitsToTell(params double?[] numbers)
    {
        double[] distinct = [.. numbers.OfType<double>().Distinct()];
        return Enumerable.Range(UsualDigits, AllDigits - UsualDigits).FirstOrDefault(
            digits => distinct.DistinctBy(number => Round(number, digits)).Count() == distinct.Length, AllDigits);
    }

    /// <summary>"1 to 2", "at least 1" and the like. Null if there is no bound.</summary>
    public static string? Bounds(double? low, double? high, int digits) => (low, high) switch
    {
        ({ } min, { } max) when min == max => $"exactly {Number(min, digits)}",
        ({ } min, { } max) => $"{Number(min, digits)} to {Number(max, digits)}",
        ({ } min, null) => $"at least {Number(min, digits)}",
        (null, { } max) => $"at most {Number(max, digits)}",
        _ => null,
    };

    public static string Duration(double seconds) => seconds switch
    {
        < 1 => $"{Number(Math.Round(seconds * 1000, 1))} ms",
        < 120 => $"{Number(Math.Round(seconds, 1))} s",
        < 7200 => $"{Number(Math.Round(seconds / 60, 1))} min",
        _ => $"{Number(Math.Round(seconds / 3600, 1))} h",
    };

    public static string Shorten(string text) => text.Length <= LongestText ? text : text[..LongestText] + "...";

    /// <summary>One line in which whatever XML forbids, or a terminal would act on, is spelled out: \x1B.</summary>
    public static string Printable(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var shown = new StringBuilder(text.Length);
        foreach (var rune in text.EnumerateRunes())
        {
            bool reordersText = rune.Value is (>= 0x202A and <= 0x202E) or (>= 0x2066 and <= 0x2069);
            shown.Append(Rune.IsControl(rune) ? $"\\x{rune.Value:X2}"
                : reordersText || rune.Value is 0xFFFE or 0xFFFF ? $"\\u{rune.Value:X4}"
                : rune.ToString());
        }

        return shown.ToString();
    }
}
