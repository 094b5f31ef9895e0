using System.Text.RegularExpressions;

namespace CollarRig.Motion.Text;

/// <summary>OpenSignals lists its columns, and the sensor on each channel, in a comment of JSON.</summary>
internal static partial class OpenSignalsTitle
{
    /// <summary>The columns' names, such as <c>A1 (ECG)</c>, and their line.</summary>
    public static (string[] Names, long Line)? Names(List<byte[]> above, int width)
    {
        for (int index = 0; index < above.Count; index++)
        {
            if (!above[index].Contains((byte)'{'))
            {
                continue;
            }

            var lists = Lists().Matches(Cells.Text(above[index])).ToLookup(
                list => list.Groups["key"].Value, list => list.Groups["item"].Captures.Select(item => item.Value));
            string[] All(string key) => [.. lists[key].SelectMany(items => items)];
            var sensors = All("label").Zip(All("sensor")).ToLookup(pair => pair.First, pair => pair.Second);
            if (All("column") is var names && names.Length == width)
            {
                return (Array.ConvertAll(
                    names, name => sensors[name].ToList() is [var sensor] ? $"{name} ({sensor})" : name), index + 1);
            }
        }

        return null;
    }

    [GeneratedRegex(@"""(?<key>column|label|sensor)"": ?\[(?:""(?<item>[^""]{0,80})"",? ?)+\]")]
    private static partial Regex Lists();
}
