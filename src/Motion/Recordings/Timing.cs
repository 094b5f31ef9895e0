using CollarRig.Files;

namespace CollarRig.Motion;

/// <summary>How samples get their times.</summary>
internal enum Spacing
{
    /// <summary>Each timestamp is when its sample was taken.</summary>
    Stamped,

    /// <summary>Timestamps are coarse, or are arrival times, so only their trend is followed.</summary>
    Smoothed,

    /// <summary>The user gave the rate. Timestamps only show the gaps.</summary>
    Even,
}

/// <summary>What a recording's first timestamps show.</summary>
/// <param name="GapNs">Timestamps further apart than this have a gap between them.</param>
/// <param name="JitterNs">How far the file's own intervals lie from the period, as a root mean square.</param>
internal sealed record Timing(double RateHz, Spacing Spacing, long GapNs, double JitterNs)
{
    private const double FastestEpochHz = 1.05;
    private const long MostJitterNs = 100_000_000;
    private const long ShortestGapNs = 500_000_000;
    private const long ShortestRadioGapNs = 2_000_000_000;
    private const long LongestBurstNs = 5_000_000_000;
    private const long ShortestRunNs = 3_000_000_000;

    public double PeriodNs => 1e9 / RateHz;

    public static Timing Of(
        ReadOnlySpan<RecordedSample> probe,
        SampleReader reader,
        RecordingOptions options,
        string path,
        RecordingNotes notes)
    {
        double? givenHz = options.RateHz ?? reader.EvenRateHz;
        if (reader.StatedRateHz is { } evenHz && (givenHz ?? evenHz) == evenHz)
        {
            return new Timing(evenHz, Spacing.Stamped, Math.Max(ShortestGapNs, (long)(4e9 / evenHz)), 0);
        }

        var steps = new long[probe.Length - 1];
        for (int i = 0; i < steps.Length; i++)
        {
            steps[i] = probe[i + 1].TimeNs - probe[i].TimeNs;
        }

        bool overRadio = reader.Format == RecordingFormat.FindsterLog;
        int backward = Array.FindAll(steps, step => step < -MostJitterNs).Length;
        bool restarts = !overRadio && KeepsRestarting(steps);
        if (!overRadio && givenHz is null && (restarts || backward > Math.Max(3, steps.Length / 20)))
        {
            throw InputException.In(path, "the time keeps going backward. Sort the rows by time, keep one sensor's "
                + "rows, choose the time column with --time, or give --rate.");
        }

        if (restarts && givenHz is { } onlyHz)
        {
            notes.Warn("the time keeps going backward, so only --rate is used, and no gap can be seen.");
            return new Timing(onlyHz, Spacing.Even, long.MaxValue, 0);
        }

        long gapNs = Math.Max(overRadio ? ShortestRadioGapNs : ShortestGapNs, LongestUsualStep(steps));
        double? ownHz = MeanRate(steps, gapNs) ?? reader.NominalRateHz;
        ownHz = overRadio && ownHz is not (> 2 and < 100) ? reader.NominalRateHz : ownHz;
        double rateHz = givenHz ?? ownHz ?? throw InputException.In(
            path, "the timestamps do not advance, so they give no sample rate. Sort the rows by time, or give --rate.");
        double slowestHz = givenHz is null && !options.ChannelsOnly ? FastestEpochHz : RecordingOptions.MinRateHz;
        if (rateHz < slowestHz || rateHz > RecordingOptions.MaxRateHz)
        {
            string hint = rateHz < slowestHz ? "as epoch summaries do, not raw samples" : "more than any collar";
            throw InputException.In(path, $"the timestamps give {rateHz:0.####} rows a second, {hint}. "
                + "Choose the time column with --time, or give --rate.");
        }

        double periodNs = 1e9 / rateHz;
        gapNs = Math.Max(gapNs, (long)(4 * periodNs));
        var (bunched, jitterNs) = Survey(steps, periodNs, gapNs);
        if (givenHz is not null)
        {
            if (ownHz is { } hz && Math.Abs(hz - rateHz) > 0.05 * rateHz)
            {
                notes.Warn($"--rate {rateHz} was used, but the timestamps give {hz:0.##} Hz.");
            }

            return new Timing(rateHz, Spacing.Even, gapNs, jitterNs);
        }

        if (reader.ClaimedRate is { } claim && Math.Abs(claim.Hz - rateHz) > 0.1 * rateHz)
        {
            notes.Warn($"{claim.Source} states {claim.Hz} Hz, but the timestamps give {rateHz:0.##} Hz and were "
                + "followed. If they are wrong, give --rate.");
        }

        bool smooth = overRadio || bunched > steps.Length / 20;
        if (smooth && !overRadio)
        {
            notes.Assume(
                $"the timestamps are coarse or uneven, so samples are spread evenly, at about {rateHz:0.#} Hz");
        }

        return new Timing(rateHz, smooth ? Spacing.Smoothed : Spacing.Stamped, gapNs, jitterNs);
    }

    // Such a column holds only the fraction of a second, or has lost the zeros from 12:00:00.020.
    private static bool KeepsRestarting(long[] steps)
    {
        int restarts = steps.Count(step => step < -ShortestGapNs);
        return restarts > 3 && steps.Sum(step => Math.Clamp(step, 0, ShortestRunNs)) < restarts * ShortestRunNs;
    }

    // A logger that stamps whole seconds, or empties a FIFO in bursts, pauses regularly without losing anything.
    private static long LongestUsualStep(long[] steps)
    {
        long[] rising = Array.FindAll(steps, step => step > 0);
        if (rising.Length == 0)
        {
            return 0;
        }

        Array.Sort(rising, (a, b) => a.CompareTo(b));
        long median = rising[(rising.Length - 1) / 2];
        long common = rising[Math.Max(0, rising.Length - 1 - Math.Max(5, rising.Length / 50))];
        return Math.Max(median, common <= LongestBurstNs ? common : 0) / 2 * 3;
    }

    // Counted from one change of timestamp to another, as a segment's first and last seconds are seldom whole.
    private static double? MeanRate(long[] steps, long gapNs)
    {
        double spanNs = 0;
        long samples = 0;
        int lastChange = steps is [not 0, ..] && Array.TrueForAll(steps, step => step != 0) ? -1 : int.MinValue;
        for (int i = 0; i < steps.Length; i++)
        {
            if (Math.Abs(steps[i]) > gapNs)
            {
                lastChange = int.MinValue;
            }
            else if (steps[i] != 0)
            {
                spanNs += lastChange == int.MinValue ? 0 : steps[i];
                samples += lastChange == int.MinValue ? 0 : i - lastChange;
                lastChange = i;
            }
        }

        return spanNs > 0 ? Math.Round(samples * 1e9 / spanNs, 4) : null;
    }

    private static (int Bunched, double JitterNs) Survey(long[] steps, double periodNs, long gapNs)
    {
        int bunched = 0;
        int counted = 0;
        double squares = 0;
        foreach (long step in steps)
        {
            if (Math.Abs(step) <= gapNs)
            {
                bunched += step < periodNs / 2 ? 1 : 0;
                squares += (step - periodNs) * (step - periodNs);
                counted++;
            }
        }

        return (bunched, Math.Sqrt(squares / Math.Max(1, counted)));
    }
}
