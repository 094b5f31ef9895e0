using System.Text.RegularExpressions;

namespace CollarRig.Motion.Text;

/// <summary>How strongly a column's name says "accelerometer".</summary>
internal enum NameEvidence
{
    /// <summary>It spells out another sensor, as <c>gyro_x</c> does.</summary>
    OtherSensor,

    /// <summary>It is short for another, as <c>mx</c> and <c>GyX</c> are.</summary>
    Against,

    /// <summary><c>gx</c>: mostly a gyroscope, but some loggers mean g.</summary>
    Doubtful,
    None,

    /// <summary><c>ax</c>: mostly an accelerometer, but some loggers mean angular rate.</summary>
    Likely,
    Accelerometer,
}

/// <summary>Everything that is concluded from the name of a column.</summary>
internal static partial class ColumnNames
{
    private static readonly string[] OtherSensors =
    [
        "gyr", "rot", "angular", "angle", "deg", "dps", "rad", "gneck", "gback",
        "mag", "euler", "quat", "orient", "grav", "compass", "gauss",
    ];

    /// <summary>Names of a label column, the likeliest first, as <see cref="HeaderRows.Key"/> gives them.</summary>
    public static IReadOnlyList<string> Labels { get; } =
    [
        "label", "labels", "behavior1", "behaviour1", "behavior", "behaviour", "activity", "gait", "class",
        "annotation",
    ];

    /// <param name="name">The first of three columns.</param>
    /// <param name="all">Every name in the file.</param>
    public static NameEvidence Sensor(string name, IReadOnlyList<string> all)
    {
        string words = Spaced(name);
        if (Accelerometer().IsMatch(words))
        {
            return Derived().IsMatch(words) ? NameEvidence.None : NameEvidence.Accelerometer;
        }

        // A quaternion is as long as one g, and is known by its fourth part.
        string w = HeaderRows.Key(name).Replace('x', 'w');
        bool quaternion = w.Contains('q') && w.Contains('w') && all.Any(other => HeaderRows.Key(other) == w);
        bool other = quaternion || name.Contains('°') || HeaderRows.Words(name).Append(HeaderRows.Key(name))
            .Any(word => OtherSensors.Any(sensor => word.StartsWith(sensor, StringComparison.Ordinal)));
        return other ? NameEvidence.OtherSensor
            : ShortForOther().IsMatch(words) ? NameEvidence.Against
            : Initial().Match(words).Groups["letter"].Value switch
            {
                "a" => NameEvidence.Likely,
                "g" => NameEvidence.Doubtful,
                _ => NameEvidence.None,
            };
    }

    /// <summary>Each three names that differ only in an x, a y and a z.</summary>
    public static List<int[]> Triples(IReadOnlyList<string> names)
    {
        var keys = names.Select(HeaderRows.Key).ToList();
        int Sibling(string key, int after) => keys.IndexOf(key, after) is >= 0 and var at ? at : keys.IndexOf(key);
        var triples = new List<int[]>();
        for (int column = 0; column < keys.Count; column++)
        {
            string key = keys[column];
            for (int i = key.IndexOf('x'); i >= 0; i = key.IndexOf('x', i + 1))
            {
                int y = Sibling($"{key[..i]}y{key[(i + 1)..]}", column);
                int z = Sibling($"{key[..i]}z{key[(i + 1)..]}", column);
                if (y >= 0 && z >= 0)
                {
                    triples.Add([column, y, z]);
                }
            }
        }

        return triples;
    }

    public static bool IsAxis(string name) => HeaderRows.Words(name).Any(word => word is "x" or "y" or "z");

    public static AccelerationUnit? AccelerationUnit(string name) => HeaderRows.Words(name.Replace('²', '2')) switch
    {
        [_, .., "mg"] or [_, .., "milli", "g"] => Motion.AccelerationUnit.Mg,
        [_, .., "g"] => Motion.AccelerationUnit.G,
        [_, .., "ms2" or "mps2" or "mss"] or [.., "m", "s2"] or [.., "m", "s", "2" or "s"] =>
            Motion.AccelerationUnit.Ms2,
        _ => null,
    };

    public static bool IsTime(string name)
    {
        string[] words = HeaderRows.Words(name);
        return words is ["t" or "ts" or "secs" or "sec" or "s" or "ms" or "us" or "ns" or "date", ..]
            || words.Any(word => word.Contains("time", StringComparison.Ordinal)
                || word.Contains("hhmmss", StringComparison.Ordinal)
                || word is "seconds" or "millis" or "milliseconds" or "micros" or "nanos" or "elapsed" or "epoch"
                    or "unix" or "datenum" or "zeit" or "temps" or "tempo" or "tiempo" or "tijd" or "aika");
    }

    /// <summary>Whether it counts rows, packets or ticks, whose length only the rate can give.</summary>
    public static bool IsCounter(string name) => name.Trim() == "#"
        || (IsTime(name) ? Ticks() : Counter()).IsMatch(Spaced(name));

    /// <summary>The nanoseconds in the unit that a time column's name gives.</summary>
    public static double? TimeUnitNs(string name) =>
        UnitNs(Array.Find(HeaderRows.Words(name), word => UnitNs(word) is not null));

    public static bool IsRate(string name) => Rate().IsMatch(HeaderRows.Key(name));

    /// <summary>Whether it tells one animal, or the tag that it wears, from another.</summary>
    public static bool IsWearer(string name) => Wearer().IsMatch(HeaderRows.Key(name));

    public static bool IsTest(string name) => HeaderRows.Key(name) is "testnum" or "test";

    /// <summary>Whether it says which sensor a row is from.</summary>
    public static bool IsSource(string name) =>
        HeaderRows.Key(name) is "type" or "sensortype" or "sensorname";

    /// <summary>Whether it may say who or what a row is from, unless its cells are readings.</summary>
    public static bool IsVague(string name) =>
        HeaderRows.Key(name) is "sensor" or "source" or "id" or "name" or "mac" or "address";

    private static double? UnitNs(string? word) => word switch
    {
        "s" or "sec" or "secs" or "second" or "seconds" => 1e9,
        "ms" or "msec" or "millis" or "millisecond" or "milliseconds" => 1e6,
        "us" or "µs" or "μs" or "usec" or "micros" or "microseconds" => 1e3,
        "ns" or "nsec" or "nanos" or "nanoseconds" => 1,
        "min" or "minutes" => 60e9,
        "h" or "hours" => 3600e9,
        _ => null,
    };

    private static string Spaced(string name) => string.Join(' ', HeaderRows.Words(name));

    [GeneratedRegex(@"acc(?!ur)|\bac ?[xyz]\b|\bacl|beschleunigung|aceler|accél")]
    private static partial Regex Accelerometer();

    [GeneratedRegex("lin|user|dyn|grav|angular|free|world|earth")]
    private static partial Regex Derived();

    [GeneratedRegex(@"\b(m|gy|w|mg|cmp|comp|omega) ?x\b|\b([uµμn]t|tesla|mgauss)$|^x ?(gy|mag)|^[bh]x$")]
    private static partial Regex ShortForOther();

    [GeneratedRegex(@"\b(?<letter>[ag]) ?x\b|^x ?(?<letter>a)$")]
    private static partial Regex Initial();

    [GeneratedRegex(@"\b(ticks?|count|counts|counter|cycles)\b")]
    private static partial Regex Ticks();

    [GeneratedRegex(
        @"^(n|no|nr|num|number|i|id|count|counter|cnt|line|record|entry|event id)( (no|nr|num|number|id))?$"
        + @"|^(samples?|row|n|counter)\b|\b(frames?|index|idx|n?seq|sequence|packets?|pa[ck]?ket|pkt|ticks?|msg)\b"
        + "|counter|nummer|z[aä]hler|n[uú]m[eé]ro"
        + @"|^(sample|packet|pkt|frame|seq|row|rec|record|msg|message|reading|loop) ?(n|no|nr|num|number|id|idx|index"
        + @"|count|counter|cnt)$")]
    private static partial Regex Counter();

    [GeneratedRegex("^(sampl(e|ing)(rate|frequency|freq)|fs|odr)(hz)?$|samplingfrequencyperaxis$|^ratehz$")]
    private static partial Regex Rate();

    [GeneratedRegex(
        "^(dog|animal|individual|subject|pet|cow|horse|sheep|participant|patient|user|hund|chien|perro"
        + "|tag|collar|device|logger|deployment|serial|sensor(?=id|serial)){1,2}"
        + "(local|serial)?(id|identifier|name|no|nr|num|number|code|sn)?$")]
    private static partial Regex Wearer();
}
