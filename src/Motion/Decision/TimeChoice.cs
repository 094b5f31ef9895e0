using System.Text;
using CollarRig.Files;

namespace CollarRig.Motion.Text;

/// <summary>Decides which column holds the time, and what it counts.</summary>
internal sealed class TimeChoice(TextTable table, RecordingOptions options, RecordingNotes notes)
{
    /// <summary>Set by <see cref="Open"/> if only the rate gives the column a unit.</summary>
    public bool CountsRows { get; private set; }

    /// <summary>Set by <see cref="Open"/> if it also counts so unevenly that it can only show the gaps.</summary>
    public bool ShowsOnlyGaps { get; private set; }

    /// <summary>The column that holds the time, or failing that a count of frames or rows.</summary>
    public int? Find()
    {
        if (options.Time is { } given)
        {
            return Chosen(table.Find(given, "--time"), "--time says so", assumed: false);
        }

        var free = Table.Columns(table.Names.Count);
        Array.ForEach([.. options.Xyz ?? []], name => free.Remove(table.Find(name, "--xyz")));
        Array.ForEach([.. options.Channels], name => free.Remove(table.Find(name, "the channel")));
        bool bare = !table.HasHeader && table.NumericColumns.Count > (options.ChannelsOnly ? 1 : 3);
        bool lastResort = options.RateHz is null && table.HasHeader;
        (string Reason, Func<List<int>> Columns)[] signs =
        [
            ("it is named or written as one", () =>
                [.. free.FindAll(c => IsTimeName(c) && table.NumericColumns.Contains(c)), .. free.FindAll(IsCalendar)]),
            ("its numbers keep rising", () => free.FindAll(c => bare && LooksLikeTime(c))),
            ("it counts the rows, and no column is a time", () =>
                free.FindAll(c => table.HasHeader && IsCounterName(c) && CountsSteadily(c) && !StartsAgain(c))),
            ("it comes first and keeps rising, or is named as one", () => free.FindAll(c => lastResort
                && (IsTimeName(c) || (c == 0 && table.NumericColumns.Count > 3 && LooksLikeTime(c)
                    && !ColumnNames.IsAxis(table.Names[c]))))),
        ];
        foreach (var (reason, columns) in signs)
        {
            if (columns() is [var first, .. var others] found)
            {
                return others is []
                    ? Chosen(first, reason, assumed: !IsTimeName(first) && !IsCounterName(first))
                    : Chosen(found.MaxBy(Fineness), $"it is the finest of {table.Describe([.. found])}", assumed: true);
            }
        }

        return null;
    }

    /// <summary>Whether a column only numbers the rows.</summary>
    public bool IsRowNumber(int column) => !IsTimeName(column) && (IsCounterName(column) || !table.HasHeader)
        && (Trend.MeanStep(table.Values(column)) == 1 || (TrendOf(column).Counts && StartsAgain(column)));

    /// <summary>A reader for the column, or null if it cannot be used and the rate is known anyway.</summary>
    /// <param name="column">From <see cref="Find"/>.</param>
    /// <param name="stated">The rate that the file states.</param>
    public TimeColumn? Open(int column, StatedRate? stated)
    {
        if (IsCalendar(column))
        {
            bool joined = column > 0 && !IsCalendar(column - 1) && Parses(Joined(column - 1), dated: true);
            return new CalendarTime(joined ? column - 1 : column, joined, notes);
        }

        if (!table.NumericColumns.Contains(column))
        {
            if (column + 1 < table.Names.Count && Parses(Joined(column), dated: true))
            {
                return new CalendarTime(column, joinsNext: true, notes);
            }

            throw InputException.At(table.Path, table.FirstDataLine, $"{Spelling.Quote(table.Texts(column).First())} "
                + "is not a time. Write times as plain numbers or in ISO 8601, or give --rate instead of --time.");
        }

        double first = Array.Find(table.Values(column), double.IsFinite);
        double step = Trend.MeanStep(table.Values(column));
        double? knownHz = options.RateHz ?? stated?.Hz;
        if (TrendOf(column) is var trend && trend.Down > trend.Up + 1 && knownHz is null)
        {
            throw table.Error($"the times in column {table.Describe(column)} run backward. Sort the rows by time.");
        }

        if (UnitOf(column, first, step, stated) is not { } unitNs)
        {
            return OpenCounter(column, step, knownHz);
        }

        double? countAtEpoch = TimeUnits.CountAtUnixEpoch(first, unitNs);
        var epoch = TimeUnits.Epoch(countAtEpoch, unitNs);
        var clock = epoch is not null || unitNs > 1e9 ? null : new PackedClock(
            unitNs, () => notes.Assume($"the digits in column {table.Describe(column)} are a clock's hhmmss"));
        return new CountedTime(column, table.DecimalMark, unitNs, epoch, countAtEpoch ?? 0) { Clock = clock };
    }

    // Beside a column of whole seconds, one of milliseconds keeps starting again. Jitter falls far less.
    private static bool IsFraction(double[] values)
    {
        double half = (values.Max() - values.Where(double.IsFinite).DefaultIfEmpty().Min()) / 2;
        return values.Zip(values.Skip(1)).Count(pair => pair.First - pair.Second > half) > 1;
    }

    private static bool Parses(IEnumerable<string> texts, bool dated = false)
    {
        var some = texts.Take(9).ToList();
        return 2 * some.Count(text => WrittenTime.TryParse(Encoding.UTF8.GetBytes(text), out var time)
            && (time.Year == 0 ? !dated : (time.DayNumber(true) ?? time.DayNumber(false)) is not null)) > some.Count;
    }

    private int Chosen(int column, string reason, bool assumed)
    {
        notes.Decide(new("time", $"time is in column {table.Describe(column)}", reason, "--time", assumed));
        return column;
    }

    private double? UnitOf(int column, double first, double step, StatedRate? stated)
    {
        double Counts(double ns, string reason, bool assumed = true)
        {
            string choice = $"column {table.Describe(column)} counts {TimeUnits.Name(ns)}";
            notes.Decide(new("time_unit", choice, reason, "--rate", assumed));
            return ns;
        }

        if (ColumnNames.TimeUnitNs(table.Names[column]) is { } named)
        {
            return Counts(named, "its name says so", assumed: false);
        }

        if (TimeUnits.OfDate(first, step) is { } dated && (dated == TimeUnits.TickNs || !IsCounterName(column)))
        {
            return Counts(dated, "its numbers are then dates");
        }

        // A step of one is more likely a row number than a millisecond, and so are steps of one and two.
        // Under a name that is no word for time, neither is any other small step.
        var trend = TrendOf(column);
        bool small = trend.ByOne > trend.Up / 5 || (table.HasHeader && step < 7.5 && options.Time is null);
        if (IsCounterName(column) || Math.Abs(step - 1) < 0.01
            || (!IsTimeName(column) && trend.WholeNumbers && step > 1 && small))
        {
            return null;
        }

        double? usual = TimeUnits.OfUsualRate(step);
        double? ownHz = 1e9 / (usual * step);

        // A logger may fall short of the rate that it was set to, and ticks have no fractions.
        if (stated is { IsSure: true } && trend.WholeNumbers && ownHz / stated.Hz is not (> 0.4 and < 1.25))
        {
            if (TimeUnits.OfRate(step, stated.Hz) is { } tick)
            {
                return Counts(tick, $"that gives the {stated.Hz} Hz that {stated.Source} states");
            }

            if (options.RateHz is null && usual is { } guess)
            {
                throw table.Error($"{stated.Source} states {stated.Hz} Hz, but column {table.Describe(column)} gives "
                    + $"{ownHz:0.##} Hz if it counts {TimeUnits.Name(guess)}. Give the true rate with --rate.");
            }
        }

        return usual is 1e6 && HeaderRows.Key(table.Names[column]) == "sampletimefine"
            ? Counts(1e5, "Xsens's column of that name does")
            : usual is { } ns ? Counts(ns, "no other unit gives a rate from 2 Hz to 2 kHz") : null;
    }

    private CountedTime? OpenCounter(int column, double step, double? knownHz)
    {
        if (knownHz is not { } hz)
        {
            throw table.Error($"column {table.Describe(column)} does not show how far apart the samples are. "
                + "Give the sample rate with --rate.");
        }

        double[] values = table.Values(column);
        CountsRows = true;
        ShowsOnlyGaps = values.Zip(values.Skip(1)).Count(pair => Math.Abs(pair.Second - pair.First - step) > step / 5)
            > values.Length / 10;
        notes.Decide(new("time_unit", $"column {table.Describe(column)} only shows the gaps",
            "it counts rows, packets or ticks of no stated length", "--time"));
        return step > 0 && !StartsAgain(column) ? new CountedTime(column, table.DecimalMark, 1e9 / hz / step) : null;
    }

    // A count of steps rises too, but by fits and starts. A video's frame spans a few rows.
    private bool CountsSteadily(int column) =>
        TrendOf(column) is { Rises: true } trend && (column == 0 || 8 * trend.Up > trend.Level);

    // A counter of a few bits falls from its top to the bottom, which is no gap.
    private bool StartsAgain(int column)
    {
        double[] values = table.Values(column);
        double top = values.Max();
        return top is > 0 and < 65_536 && double.IsPow2(top + 1)
            && values.Zip(values.Skip(1)).Any(pair => pair.First == top && pair.Second == 0);
    }

    private IEnumerable<string> Joined(int column) =>
        table.Texts(column).Zip(table.Texts(column + 1), (date, time) => $"{date} {time}");

    private bool IsCalendar(int column) => !table.NumericColumns.Contains(column) && Parses(table.Texts(column));

    private bool IsTimeName(int column) => ColumnNames.IsTime(table.Names[column]);

    private bool IsCounterName(int column) => ColumnNames.IsCounter(table.Names[column]);

    private Trend TrendOf(int column) => Trend.Of(table.Values(column));

    // Further to the right stand running totals, such as of steps.
    private bool LooksLikeTime(int column)
    {
        var trend = TrendOf(column);
        bool large = table.Values(column)[0] > 1e9;
        return column switch
        {
            0 => trend.Rises || (trend.Down > 8 * (trend.Up + trend.Level) && trend.Down > 8),
            1 or 3 => trend.Rises && (trend.Up > trend.Level || large),
            _ => trend.Rises && trend.Up >= 20 && (trend.Up > 20 * (trend.Level + trend.Down) || large),
        };
    }

    // Row numbers come last.
    private int Fineness(int column)
    {
        if (IsCalendar(column))
        {
            return table.Texts(column).Distinct().Count();
        }

        double[] values = table.Values(column);
        return !TrendOf(column).Rises ? -1
            : Math.Abs(Trend.MeanStep(values) - 1) < 0.01 ? 0
            : IsFraction(values) || (IsCounterName(column) && values[0] < 1e17) ? 1
            : TrendOf(column).Up + 1;
    }
}
