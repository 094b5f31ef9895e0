using CollarRig.Algorithm;

namespace CollarRig.Motion.Text;

/// <summary>
/// The one decision on how a table is read: whose rows, which time, which axes, what scale, what rate. An option comes
/// first, then what the file states, then what its numbers show. Each part is noted with its reason, and where the
/// evidence conflicts or is thin, the error names the option that settles it.
/// </summary>
internal sealed class TextLayout
{
    private const int FindsterTime = 3;
    private const int FindsterLabel = 4;

    private readonly RecordingOptions _options;
    private readonly RecordingNotes _notes;

    public TextLayout(TextTable table, RecordingOptions options, RecordingNotes notes)
    {
        (Table, _options, _notes) = (table, options, notes);
        notes.Decide(table.Shape);
        Filter = SourceChoice.Choose(table, options, notes);
        var titles = new TitleFacts(table, options);
        bool findster = IsFindsterLog();
        Format = findster ? RecordingFormat.FindsterLog
            : titles.IsActiLife ? RecordingFormat.ActilifeCsv
            : RecordingFormat.DelimitedText;
        Start = titles.Start;
        var times = new TimeChoice(table, options, notes);
        int? time = !findster ? times.Find() : table.Names.Count > FindsterTime ? FindsterTime : null;
        if (!options.ChannelsOnly)
        {
            Axes = ChooseAxes(time);
            AccelerationUnit? implied = findster ? AccelerationUnit.Counts
                : titles.IsActiLife ? AccelerationUnit.G
                : null;
            Scale = new ScaleChoice(table, Axes, options, notes) { FormatUnit = implied, Hint = titles.Scale }.Choose();
        }

        Stated = findster ? new StatedRate(Sample.RateHz, "the collar's format", IsSure: false) : titles.Rate;
        Time = time is not { } column ? null : findster ? FindsterClock() : times.Open(column, Stated);
        TimeShowsOnlyGaps = times.ShowsOnlyGaps;
        RateHz = options.RateHz ?? Stated?.Hz;
        NoteRate(titles, byRate: Time is null || times.CountsRows);
        Channels = Array.ConvertAll([.. options.Channels], name => table.Find(name, "the channel"));
        Label = ChooseLabel(time);
        if (Axes.Contains(time ?? -1))
        {
            throw table.Error(
                $"column {table.Describe(time!.Value)} cannot be both time and acceleration. Check --xyz.");
        }
    }

    public TextTable Table { get; }

    public RecordingFormat Format { get; }

    public SessionFilter? Filter { get; }

    public int[] Axes { get; } = [];

    public Scale Scale { get; } = new(1);

    public TimeColumn? Time { get; }

    public bool TimeShowsOnlyGaps { get; }

    /// <summary>The rate that the format or the file states.</summary>
    public StatedRate? Stated { get; }

    /// <summary>The rate that the user gives, or else the stated one. Never null without <see cref="Time"/>.</summary>
    public double? RateHz { get; }

    public DateTime? Start { get; }

    public int? Label { get; }

    public int[] Channels { get; }

    private static bool IsUnixMs(double stamp) => stamp is > 1e11 and < 1e13;

    private int[] ChooseAxes(int? time)
    {
        if (_options.Xyz is null)
        {
            NumberMarks.ThrowIfCommasDoTwoJobs(Table);
            NumberMarks.ThrowIfAnAxisMayBeMiswritten(Table, time);
        }

        int[] axes = new AxisChoice(Table, _options, _notes).Choose(time);
        Array.ForEach(axes, axis => NumberMarks.ThrowIfMiswritten(Table, axis));
        NumberMarks.ThrowIfThousands(Table, axes);
        if (Filter is not { Chooses: true })
        {
            SourceChoice.ThrowIfAxesAreMixed(Table, axes);
        }

        return axes;
    }

    private void NoteRate(TitleFacts titles, bool byRate)
    {
        if (_options.RateHz is { } given)
        {
            _notes.Decide(new("rate", $"the rate is {given} Hz", "--rate says so", "--rate"));
            if (Stated is { IsSure: true } && Math.Abs(Stated.Hz - given) > 0.05 * given)
            {
                _notes.Warn($"--rate {given} was used, but {Stated.Source} states {Stated.Hz} Hz.");
            }
        }
        else if (!byRate)
        {
            _notes.Decide(new("rate", "the rate is measured", "the rows have times", "--rate"));
        }
        else if (Stated is { } stated)
        {
            _notes.Decide(new(
                "rate", $"the rate is {stated.Hz} Hz", $"{stated.Source} states it", "--rate", !titles.IsActiLife));
        }
        else
        {
            throw Table.Error($"there is no time column{(titles.RateDoubt is { } doubt ? $", and {doubt}" : "")}. "
                + "Give the sample rate with --rate, or choose the column with --time.");
        }
    }

    private int? ChooseLabel(int? time)
    {
        var all = Table.Matching(_ => true);
        var (columns, reason) = _options.Label is { } given
            ? ([Table.Find(given, "--label-column")], "--label-column says so")
            : Format == RecordingFormat.FindsterLog
            ? (all.FindAll(c => c >= FindsterLabel), "the format has them there")
            : Table.HasHeader
            ? (ColumnNames.Labels.Select(key => Table.Matching(name => HeaderRows.Key(name) == key))
                .FirstOrDefault(named => named.Count > 0, []), "it is so named")
            : (all.FindAll(c => c > Table.NumericColumns[^1] && c != time), "it is text after the numbers");
        int? label = columns is [var first, ..] ? first : null;
        if (label is { } found)
        {
            _notes.Decide(new("labels", $"labels are in column {Table.Describe(found)}", reason, "--label-column"));
        }

        return label;
    }

    private CountedTime FindsterClock()
    {
        DateTime? epoch = IsUnixMs(Table.Values(FindsterTime)[0]) ? DateTime.UnixEpoch : null;
        return new CountedTime(FindsterTime, Table.DecimalMark, 1e6, epoch);
    }

    private bool IsFindsterLog()
    {
        bool fits = Table.Names.Count is >= 3 and <= 5 && _options is { CountsPerG: null, Offset: null }
            && Table.NumericColumns.FindAll(column => column < 4).Count == Math.Min(4, Table.Names.Count)
            && (!Table.HasHeader || Table.Names.Select(HeaderRows.Key).ToList() is ["x", "y", "z", "timestamp", ..])
            && (_options.Xyz ?? []).Select((name, axis) => Table.Find(name, "--xyz") == axis).All(same => same)
            && (_options.Time is null || Table.Find(_options.Time, "--time") == FindsterTime)
            && _options.Units is null or AccelerationUnit.Counts or AccelerationUnit.Mg
            && (_options.Units is not null || Enumerable.Range(0, 3).All(c => Trend.Of(Table.Values(c)).WholeNumbers));
        if (!fits || Table.Names.Count == 3)
        {
            return fits && Table.HasLabelLines;
        }

        // A logger that shares the layout but not the rate must not be injected a line a sample.
        double[] stamps = Table.Values(FindsterTime);
        double stepMs = Trend.MeanStep(stamps);
        return IsUnixMs(stamps[0])
            ? stamps.Length < 50 || stepMs is not (< 50 or > 160)
            : stepMs is >= 50 and <= 160 && Trend.Of(stamps).Rises;
    }
}
