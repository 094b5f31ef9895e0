using System.Runtime.CompilerServices;

namespace CollarRig.Motion.Text;

/// <summary>Reads a column of times as nanoseconds from the first.</summary>
/// <param name="index">The column.</param>
internal abstract class TimeColumn(int index)
{
    /// <summary>Times further than this from the first, some 95 years, are damage.</summary>
    protected const double FurthestNs = 3e18;

    public int Index => index;

    /// <summary>The wall-clock time of the first cell read.</summary>
    public abstract DateTime? Origin { get; }

    public abstract bool TryRead(ReadOnlySpan<byte> cell, out long timeNs);
}

/// <summary>Times that count some unit.</summary>
/// <param name="epoch">The wall-clock time at which the count is <paramref name="countAtEpoch"/>.</param>
internal sealed class CountedTime(int index, byte mark, double unitNs, DateTime? epoch = null, double countAtEpoch = 0)
    : TimeColumn(index)
{
    private Number? _first;
    private int _decimals = -1;
    private long _firstDigits;
    private double _digitNs;
    private double _remainderNs;

    /// <summary>Given if the numbers could be a clock's digits instead.</summary>
    public PackedClock? Clock { get; init; }

    /// <summary>Whether a number's time no longer depends on the numbers before it.</summary>
    public bool IsPlainCount => Clock is not { IsRuledOut: false };

    public override DateTime? Origin => Clock?.Origin
        ?? epoch?.AddMilliseconds(Math.Round((_first.GetValueOrDefault().Value - countAtEpoch) * unitNs / 1e6));

    public override bool TryRead(ReadOnlySpan<byte> cell, out long timeNs)
    {
        timeNs = 0;
        return Number.TryParse(cell, mark, out var number) && TryRead(number, out timeNs);
    }

    public bool TryRead(Number number, out long timeNs)
    {
        if (number.Decimals != _decimals)
        {
            Rescale(number);
        }

        double exactNs = ExactNs(number.Digits);
        timeNs = Rounded(exactNs);
        return Clock is { IsRuledOut: false }
            ? Clock.TryCorrect(number, ref timeNs) && Math.Abs((double)timeNs) < FurthestNs
            : Math.Abs(exactNs) < FurthestNs;
    }

    /// <summary>Times samples by a plain count, up to the first number that is no time. Returns how many.</summary>
    public int Read(NumberColumn numbers, Span<RecordedSample> samples)
    {
        var digits = numbers.Digits[..samples.Length];
        var divisors = numbers.Divisors[..samples.Length];
        for (int i = 0; i < samples.Length;)
        {
            Rescale(numbers[i]);
            for (long divisor = divisors[i]; i < samples.Length && divisors[i] == divisor; i++)
            {
                double exactNs = ExactNs(digits[i]);
                if (!(Math.Abs(exactNs) < FurthestNs))
                {
                    return i;
                }

                samples[i].TimeNs = Rounded(exactNs);
            }
        }

        return samples.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Rounded(double exactNs) => (long)Math.Round(exactNs);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double ExactNs(long digits) => ((digits - _firstDigits) * _digitNs) - _remainderNs;

    // The first time is subtracted digit for digit, so that large counts lose no precision.
    private void Rescale(Number number)
    {
        var first = _first ??= number;
        _decimals = number.Decimals;
        _digitNs = unitNs / Number.PowersOfTen[_decimals];
        if (_decimals <= first.Decimals)
        {
            (_firstDigits, long dropped) = Math.DivRem(first.Digits, Number.PowersOfTen[first.Decimals - _decimals]);
            _remainderNs = dropped * unitNs / Number.PowersOfTen[first.Decimals];
        }
        else
        {
            long scale = Number.PowersOfTen[_decimals - first.Decimals];
            bool fits = Math.Abs((double)first.Digits * scale) < long.MaxValue / 2;
            _firstDigits = fits ? first.Digits * scale : 0;
            _remainderNs = fits ? 0 : first.Value * unitNs;
        }
    }
}
