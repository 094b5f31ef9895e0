namespace CollarRig.Motion.Text;

/// <summary>What a column of numbers may be counting, by their size.</summary>
internal static class TimeUnits
{
    public const double DayNs = WrittenTime.DayNs;
    public const double TickNs = TimeSpan.NanosecondsPerTick;

    private const double MatlabDayOfUnixEpoch = 719_529;
    private const double SpreadsheetDayOfUnixEpoch = 25_569;
    private const double DotNetTickOfUnixEpoch = 621_355_968e9;
    private const double FileTimeOfUnixEpoch = 116_444_736e9;

    private static readonly Unit[] Units =
    [
        new("seconds", 1e9), new("milliseconds", 1e6), new("microseconds", 1e3), new("nanoseconds", 1),
        new("days", DayNs),
    ];

    // Powers of ten, a watch crystal and its divisions, and the sensor time of Bosch's and ST's chips.
    private static readonly double[] TicksNs =
        [1e9, 1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 100, 10, 1, 1e9 / 32_768, 1e9 / 16_384, 39_062.5, 25_000];

    public static string Name(double ns) =>
        Array.Find(Units, unit => unit.Ns == ns)?.Name
            ?? (ns < 1e3 ? $"ticks of {ns} ns" : $"ticks of {ns / 1e3:G4} µs");

    /// <summary>The unit in which the first count is a date, if there is one.</summary>
    public static double? OfDate(double first, double step) => CountAtUnixEpoch(first, TickNs) is not null
        ? TickNs
        : Array.Find(Units, unit => CountAtUnixEpoch(first, unit.Ns) is not null && step * unit.Ns is > 1e5 and < 2e9)
            ?.Ns;

    /// <summary>The units lie a thousand times apart, so only one gives a rate from 2 Hz to 2 kHz.</summary>
    public static double? OfUsualRate(double step) =>
        Array.Find(Units, unit => step * unit.Ns is > 5.01e5 and <= 5.01e8)?.Ns;

    /// <summary>The usual length of tick that makes this step one period of the rate.</summary>
    public static double? OfRate(double step, double rateHz) => TicksNs
        .Where(ns => Math.Abs((step * ns * rateHz / 1e9) - 1) < 0.05).Select(ns => (double?)ns).FirstOrDefault();

    /// <summary>Unix and file times are in UTC, and the others in no stated zone.</summary>
    public static DateTime? Epoch(double? countAtEpoch, double unitNs) => countAtEpoch is null ? null
        : unitNs == DayNs || countAtEpoch == DotNetTickOfUnixEpoch ? new DateTime(1970, 1, 1)
        : DateTime.UnixEpoch;

    /// <summary>A count is a date if it falls between 1995 and 2080.</summary>
    public static double? CountAtUnixEpoch(double count, double unitNs)
    {
        double[] epochs = unitNs == DayNs ? [MatlabDayOfUnixEpoch, SpreadsheetDayOfUnixEpoch]
            : unitNs == TickNs ? [DotNetTickOfUnixEpoch, FileTimeOfUnixEpoch]
            : [0];
        return Array.FindIndex(epochs, epoch => (count - epoch) * unitNs / DayNs / 365.25 is > 25 and < 110)
            is >= 0 and var found ? epochs[found] : null;
    }

    private sealed record Unit(string Name, double Ns);
}
