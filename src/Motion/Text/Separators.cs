namespace CollarRig.Motion.Text;

/// <summary>Finds what separates a table's cells.</summary>
internal static class Separators
{
    /// <summary>The separator that cuts the lines into most numbers and least else. Null if there are none.</summary>
    public static byte? Vote(List<byte[]> lines)
    {
        (byte Separator, int Score)? best = null;
        foreach (byte separator in "\t;,| "u8)
        {
            var rows = WithNumbers(lines, separator);
            int score = 0;
            rows.ForEach(row => score += (4 * row.Count(Cells.IsNumber)) - row.Length);
            if (rows.Count > 0 && !(score <= best?.Score))
            {
                best = (separator, score);
            }
        }

        return best?.Separator;
    }

    public static List<string[]> WithNumbers(List<byte[]> lines, byte separator) =>
        [.. lines.Select(line => Cells.Split(line, separator)).Where(row => row.Any(Cells.IsNumber))];

    public static string Name(byte separator) => (char)separator switch
    {
        '\t' => "tabs",
        ';' => "semicolons",
        ',' => "commas",
        '|' => "bars",
        _ => "blanks",
    };
}
