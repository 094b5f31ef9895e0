using CollarRig.Files;

namespace CollarRig.Motion.Text;

/// <summary>Decides whose rows are read, and refuses a table in which animals or sensors take turns.</summary>
internal static class SourceChoice
{
    private const int MostSources = 32;
    private const int MostColumnsSearched = 64;

    /// <summary>Also narrows the table's first rows to those chosen, so that no others count as evidence.</summary>
    public static SessionFilter? Choose(TextTable table, RecordingOptions options, RecordingNotes notes)
    {
        int? label = options.Label is { } name ? table.Find(name, "--label-column") : null;

        // A serial number may be the row's own.
        var wearers = table.Matching(ColumnNames.IsWearer)
            .FindAll(column => Trend.Of(table.Values(column)) is var trend
                && trend.Up <= MostSources + trend.Level + (8 * trend.Down));
        var vague = table.Matching(ColumnNames.IsVague);
        wearers.AddRange(wearers.Count == 0 && options.DogId is not null
            ? vague
            : vague.FindAll(column => HeaderRows.Key(table.Names[column]) is "id" or "name" or "mac"
                && table.Texts(column).Distinct().Count() <= 2));
        wearers.Remove(label ?? -1);
        SessionKey[] keys =
        [
            .. Keys(table, wearers, "--dog-id", options.DogId, notes),
            .. Keys(table, table.Matching(ColumnNames.IsTest), "--test", options.Test, notes),
        ];
        var words = vague.FindAll(column => !table.NumericColumns.Contains(column));
        List<int> sources = [.. wearers, .. table.Matching(ColumnNames.IsSource), .. words];
        bool chosenLater = Array.Exists(keys, key => key.Wanted is { } wanted && !Holds(table, key.Column, wanted));
        foreach (int column in chosenLater ? [] : sources)
        {
            if (TakingTurns(table, column) is { } cells)
            {
                throw Mixed(table, column, cells, wearers.Contains(column));
            }
        }

        return keys is [] ? null : new SessionFilter(table, keys);
    }

    /// <summary>
    /// Whatever a column is called, it names sources if each row is far more like its own kind's last.
    /// </summary>
    public static void ThrowIfAxesAreMixed(TextTable table, int[] axes)
    {
        double[][] values = Array.ConvertAll(axes, table.Values);
        double Distance(int a, int b) => values.Sum(axis => Math.Abs(axis[a] - axis[b])) is >= 0 and var sum ? sum : 0;
        foreach (int column in Table.Columns(Math.Min(table.Names.Count, MostColumnsSearched)))
        {
            if (axes.Contains(column) || table.Texts(column).Take(200).Distinct().Count() is < 2 or > 8
                || TakingTurns(table, column) is not { } cells)
            {
                continue;
            }

            var lastOf = new Dictionary<string, int>();
            var (toOwn, toOther) = (0.0, 0.0);
            foreach (var (row, cell) in table.Texts(column).Index())
            {
                if (lastOf.TryGetValue(cell, out int last) && last < row - 1)
                {
                    (toOwn, toOther) = (toOwn + Distance(row, last), toOther + Distance(row, row - 1));
                }

                lastOf[cell] = row;
            }

            if (toOther > 3 * toOwn && toOwn > 0)
            {
                throw Mixed(table, column, cells, isWearer: false);
            }
        }
    }

    private static IEnumerable<SessionKey> Keys(
        TextTable table, List<int> columns, string option, string? wanted, RecordingNotes notes)
    {
        if (columns is [])
        {
            return wanted is null
                ? []
                : throw table.Error($"there is no column for {option} to choose by. Leave the option out.");
        }

        // An id that the first rows do not show may turn up in any of the columns.
        int shown = wanted is null ? -1 : columns.FindIndex(column => Holds(table, column, wanted));
        if (shown >= 0)
        {
            table.KeepRows(columns[shown], wanted!);
        }

        string which = table.Describe(shown >= 0 ? [columns[shown]] : [.. columns]);
        notes.Decide(wanted is null
            ? new("rows", "all rows are one recording", $"reading stops if {which} changes", option)
            : new("rows", $"the rows are those with {Spelling.Quote(wanted)} in {which}", $"{option} says so", option));
        return columns.Select((column, i) => new SessionKey(column, option, shown < 0 || i == shown ? wanted : null));
    }

    private static bool Holds(TextTable table, int column, string wanted) =>
        table.Texts(column).Contains(wanted, StringComparer.OrdinalIgnoreCase);

    private static List<string>? TakingTurns(TextTable table, int column)
    {
        var cells = table.Texts(column).Where(cell => cell != "").ToList();
        var sources = cells.Distinct().ToList();
        int changes = cells.Zip(cells.Skip(1)).Count(pair => pair.First != pair.Second);
        return sources.Count <= MostSources && changes > Math.Max(2 * sources.Count, cells.Count / 30) ? sources : null;
    }

    private static InputException Mixed(TextTable table, int column, List<string> cells, bool isWearer) => table.Error(
        $"column {table.Describe(column)} keeps changing, as from {Spelling.Quote(cells[0])} to "
        + $"{Spelling.Quote(cells[1])}, so the rows of several " + (isWearer
            ? "animals or tags are mixed. Choose with --dog-id."
            : "sensors are mixed. Keep one accelerometer's rows."));
}
