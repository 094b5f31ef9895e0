using System.Globalization;
using System.Text.RegularExpressions;

namespace CollarRig.Motion.Text;

/// <summary>Finds the sample rate in a table's titles, by the words around each number, or in a column.</summary>
internal static partial class StatedRates
{
    private const int WordsBytes = 60;
    private const string RateWords = @"(sampl[a-z]*[ _.-]?(rate|freq[a-z]*)|samples?[ _]?(per[ _]?|/)s(ec(ond)?)?"
        + "|abtast(rate|frequenz)|chantillonnage|muestreo|amostragem|campionamento)";

    /// <summary>The different rates that the best evidence gives. More than one is a conflict.</summary>
    /// <param name="table">The table.</param>
    /// <param name="forChannels">Whether the signal wanted is other than acceleration.</param>
    public static List<StatedRate> In(TextTable table, bool forChannels)
    {
        var best = new List<StatedRate>();
        int bestRank = 0;
        void Weigh(StatedRate rate, int rank)
        {
            if (rank >= bestRank && rate.Hz is >= RecordingOptions.MinRateHz and <= RecordingOptions.MaxRateHz)
            {
                (best, bestRank) = (rank > bestRank ? [] : best, rank);
                best.AddRange(best.Exists(other => other.Hz == rate.Hz) ? [] : [rate]);
            }
        }

        for (int i = 0; i < table.Titles.Count; i++)
        {
            foreach (var (hz, strength, words) in OnLine(table.Titles[i]))
            {
                int rank = strength + (3 * Relevance(words, forChannels));
                Weigh(new StatedRate(hz, $"line {i + 1}", strength > 0), rank);
            }
        }

        foreach (int column in table.Matching(ColumnNames.IsRate).FindAll(c => table.Values(c).Distinct().Count() == 1))
        {
            Weigh(new StatedRate(table.Values(column)[0], $"column {table.Describe(column)}", true), 2);
        }

        return best;
    }

    public static bool AreMentioned(string text) => Mention().IsMatch(text);

    public static bool AreOn(string line) => OnLine(line).Any(rate => rate.Strength > 0);

    // Strength 2 is called the sample rate, 1 some rate, and 0 is only in hertz.
    private static IEnumerable<Found> OnLine(string line)
    {
        if (!line.AsSpan().ContainsAnyInRange('0', '9'))
        {
            yield break;
        }

        bool aboutOtherThings = NoSampleRate().IsMatch(line);
        int from = 0;
        foreach (Match number in Numbers().Matches(line))
        {
            string before = line[Math.Max(from, number.Index - WordsBytes)..number.Index];
            from = number.Index + number.Length;
            string unit = UnitAfter().Match(line, from).Groups["unit"].Value;
            unit = (unit == "" ? UnitBefore().Match(before).Groups["unit"].Value : unit).ToLowerInvariant();
            double value = double.Parse(
                number.Value.Replace(",", Thousands().IsMatch(number.Value) ? "" : "."), CultureInfo.InvariantCulture);
            double hz = unit == "khz" ? 1000 * value : value;
            bool inHertz = unit is "hz" or "hertz" or "khz" or "sps" or ['s', 'a', ..];

            // FS is also a full scale, of up to 16 g.
            if ((inHertz || unit == "") && SampleRate().Match(before) is { Success: true } key
                && (inHertz || !key.Groups["short"].Success || hz > 16))
            {
                yield return new(hz, 2, before);
            }
            else if (Interval().IsMatch(before) && ColumnNames.TimeUnitNs(unit) * value is > 0 and <= 5e8 and var ns)
            {
                yield return new(Math.Round(1e9 / ns, 4), 1, before);
            }
            else if (inHertz && SomeRate().IsMatch(before) && !NoSampleRate().IsMatch(before))
            {
                yield return new(hz, 1, before);
            }
            else if (inHertz && !aboutOtherThings)
            {
                yield return new(hz, 0, before);
            }
        }
    }

    private static int Relevance(string words, bool forChannels)
    {
        bool Says(string word) => words.Contains(word, StringComparison.OrdinalIgnoreCase);
        return forChannels ? (Says("ecg") || Says("ekg") ? 1 : Says("acc") || Says("gyr") || Says("gps") ? -1 : 0)
            : Says("acc") ? 1
            : OtherSensor().IsMatch(words) ? -1
            : 0;
    }

    [GeneratedRegex(@"(?<![\p{L}0-9.])[0-9]{1,9}([.,][0-9]{1,12})?([eE][-+]?[0-9]{1,2})?")]
    private static partial Regex Numbers();

    [GeneratedRegex("^[1-9],[0-9]{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(
        @"\G[\s,;""(\[]{0,3}(?<unit>k?hz|hertz|sps|samples?(?= ?/ ?s| per s)|[muµ]?s(ec)?|(milli|micro)?seconds?|g"
            + @"|%)(?![a-z])",
        RegexOptions.IgnoreCase)]
    private static partial Regex UnitAfter();

    [GeneratedRegex(@"(?<![a-z])(?<unit>k?hz|sps|[muµ]?s(ec)?)[\])""]*\s*[:=,;\t][\W_]*$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitBefore();

    [GeneratedRegex(
        $@"({RateWords}|(?<![a-z])(?<short>fs|sr|srate|sfreq|sps))[\W_]*((in )?k?hz|sps|of|is|was)?[\W_]*$",
        RegexOptions.IgnoreCase)]
    private static partial Regex SampleRate();

    [GeneratedRegex(RateWords, RegexOptions.IgnoreCase)]
    private static partial Regex Mention();

    [GeneratedRegex(
        @"(sampl[a-z]*[ _]?(period|time)|interval|\bperiod|\bdt|delta[ _]?t|time[ _]?step)"
            + @"[\W_]*([muµ]?s(ec)?)?[\W_]*$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Interval();

    [GeneratedRegex(@"rate|freq|odr|sampl|\bat\W*$", RegexOptions.IgnoreCase)]
    private static partial Regex SomeRate();

    [GeneratedRegex(
        @"filt|notch|pass|cut|band|\bbw|mains|\bline|power|[lh]pf|clock|cpu|i2c|spi|pwm|heart|step|cadence|stim|tick"
            + "|timer|range|display|refresh",
        RegexOptions.IgnoreCase)]
    private static partial Regex NoSampleRate();

    [GeneratedRegex(
        "gyr|magn|mag[^a-z]|compass|gps|gnss|baro|press|temp|light|ppg|e[ck]g|audio|video", RegexOptions.IgnoreCase)]
    private static partial Regex OtherSensor();

    private sealed record Found(double Hz, int Strength, string Words);
}
