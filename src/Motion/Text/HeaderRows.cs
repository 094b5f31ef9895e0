using System.Text;
using System.Text.RegularExpressions;

namespace CollarRig.Motion.Text;

/// <summary>Finds column names among the lines above the data.</summary>
internal static partial class HeaderRows
{
    public static (string[] Names, long Line)? Find(List<byte[]> above, byte separator, int width)
    {
        if (OpenSignalsTitle.Names(above, width) is { } listed)
        {
            return listed;
        }

        var titles = new List<Title>();
        for (int i = 0; i < above.Count; i++)
        {
            string text = Cells.Text(above[i]);
            if (TextTable.LabelOf(above[i]) is null && NamesIn(above[i], separator, width) is ([_, ..], _) row
                && (!StatedRates.AreOn(text) || row.Cells.Count(ColumnNames.IsAxis) >= 3))
            {
                titles.Add(new Title(row.Cells, row.Announced, i + 1, text));
            }
        }

        var rows = titles[^Math.Min(2, titles.Count)..];

        // A line that calls itself the names need not be the last, unless that one is a header of its own.
        if (titles.FindLastIndex(title => title.Announced && title.Cells.Length == width) is >= 0 and var at
            && (titles[^1].Text is not [>= 'A' or '"', ..] || !Fits(rows[^1].Cells, width, separator)))
        {
            return (titles[at].Cells, titles[at].Line);
        }

        if (rows is not [.., var last])
        {
            return null;
        }

        string[] upper = rows.Count == 2 ? rows[0].Cells : [];
        if (Fits(upper, width, separator) && last.Cells.Count(IsUnit) * 2 >= last.Cells.Count(cell => cell != ""))
        {
            return ([.. upper.Select((name, i) => WithUnit(name, last.Cells.ElementAtOrDefault(i)))], rows[0].Line);
        }

        // A row that is far less like a header than the one above it is a remark on that, or a damaged sample.
        if (Fits(upper, width, separator) && Likeness(upper) > Likeness(last.Cells) + 1)
        {
            return (upper, rows[0].Line);
        }

        if (!Fits(last.Cells, width, separator))
        {
            return null;
        }

        // Where x, y and z come twice, the row above says which sensor each three belong to.
        bool grouped = upper.Length > 1
            && last.Cells.Where(cell => cell != "").GroupBy(Key).Any(same => same.Count() > 1);
        return (grouped ? Grouped(upper, last.Cells) : last.Cells, last.Line);
    }

    /// <summary>A name without its case, spaces and punctuation.</summary>
    public static string Key(string name) => string.Concat(Words(name));

    /// <summary>The words of a name in lower case: <c>accelX (m/s2)</c> has accel, x, m and s2.</summary>
    public static string[] Words(string name)
    {
        var spaced = new StringBuilder();
        for (int i = 0; i < name.Length; i++)
        {
            spaced.Append(i > 1 && char.IsUpper(name[i]) && char.IsLower(name[i - 1]) ? " " : "");
            spaced.Append(char.IsLetterOrDigit(name[i]) ? name[i] : ' ');
        }

        return spaced.ToString().ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries);
    }

    // The names may follow a comment mark and a word, as in ";Headers, time,Ax" and "# Labels:= acc_x".
    private static (string[] Cells, bool Announced) NamesIn(byte[] line, byte separator, int width)
    {
        var rest = line.AsSpan().TrimStart(separator == ';' ? "#%/ "u8 : "#%/; "u8);
        var word = Announcement().Match(Encoding.Latin1.GetString(rest[..Math.Min(80, rest.Length)]));
        string[] cells = Cells.Split(rest, separator);
        string[] after = Cells.Split(rest[word.Length..], separator);
        if (word.Success && (word.Groups["mark"].Success ? after.Length >= width - 1 : after.Length >= width)
            && (cells.Length > after.Length || !cells.Skip(1).Any(cell => cell.Contains(word.Groups["mark"].Value))))
        {
            return (after, word.Groups["names"].Success);
        }

        // Any first word is one too many if it leaves a z with no numbers under it, or is a mark before the time.
        bool shifted = cells.Length == width + 1 && !ColumnNames.IsTime(cells[0]) && !ColumnNames.IsCounter(cells[0])
            && ColumnNames.Triples(cells) is [[> 0, ..], ..] triples
            && (triples[^1].Contains(width) || (cells[0] is ['$' or '@' or '!', ..] && ColumnNames.IsTime(cells[1])));
        return (shifted ? cells[1..] : cells, false);
    }

    [GeneratedRegex(
        @"^(?:(?<names>(?:column |field |channel |data )?(?:headers?|labels|columns|cols|fields|names|channels|format"
            + @"|variables|signals))(?: *(?<mark>:=|[:=])[ 	,;]*|[ 	,;]+)|[a-z ]{2,30}(?<mark>:=|[:=])[ 	]+)",
        RegexOptions.IgnoreCase)]
    private static partial Regex Announcement();

    // A row that starts like a number is a sample that lost its beginning, not a header.
    private static bool Fits(string[] cells, int width, byte separator) =>
        (separator == ' ' ? cells.Length == width : cells.Length >= Math.Max(Math.Min(2, width), width - 1))
        && 2 * cells.Count(cell => cell is [>= '0' and <= '9' or '-' or '.', ..]) < cells.Length + 1
        && cells.Count(cell => cell != "") >= Math.Min(2, width);

    // Axes settle it. A word for time or a number alone does not, as titles have those too.
    private static int Likeness(string[] cells) => (ColumnNames.Triples(cells) is [] ? 0 : 4)
        + (cells.Any(ColumnNames.IsTime) ? 1 : 0) - (cells.Any(Cells.IsNumber) ? 1 : 0);

    private static bool IsUnit(string cell) => cell is ['(' or '[', .., ')' or ']']
        || Key(cell) is "s" or "sec" or "ms" or "us" or "ns" or "g" or "mg" or "ms2" or "mss" or "counts" or "degs"
            or "dps" or "rads" or "mv" or "unit" or "units" or "kg" or "m" or "c";

    private static string WithUnit(string name, string? unit) =>
        string.IsNullOrEmpty(unit) ? name : $"{name} ({unit.Trim('(', ')', '[', ']')})";

    private static string[] Grouped(string[] groups, string[] names)
    {
        string group = "";
        var joined = new string[names.Length];
        for (int i = 0; i < names.Length; i++)
        {
            group = groups.ElementAtOrDefault(i) is { Length: > 0 } own ? own : group;
            joined[i] = names.Count(name => Key(name) == Key(names[i])) > 1 ? $"{group} {names[i]}".Trim() : names[i];
        }

        return joined;
    }

    private sealed record Title(string[] Cells, bool Announced, long Line, string Text);
}
