using CollarRig.Files;

namespace CollarRig.Motion.Text;

/// <summary>Refuses cells that would be read as other numbers than were meant, or passed over as text.</summary>
internal static class NumberMarks
{
    /// <summary>The point or comma that may stand before a number's decimals.</summary>
    public static char? DecimalMarkOf(string cell) =>
        cell.LastIndexOfAny(['.', ',']) is >= 0 and var last && cell.IndexOf(cell[last]) == last ? cell[last] : null;

    /// <summary>Names the first cell that was meant as a number but is not one, such as <c>(0.5)</c>.</summary>
    public static void ThrowIfMiswritten(TextTable table, int column)
    {
        if (!table.NumericColumns.Contains(column)
            && table.Texts(column).FirstOrDefault(text => text.Any(char.IsAsciiDigit) && !Cells.IsNumber(text))
                is { } cell)
        {
            throw table.Error($"{Spelling.Quote(cell)} in column {table.Describe(column)} is not a number. Save the "
                + "cells as plain numbers, such as -0.25.");
        }
    }

    /// <summary>Without names, an axis that is passed over would let the next column take its place.</summary>
    public static void ThrowIfAnAxisMayBeMiswritten(TextTable table, int? time)
    {
        bool tooFew = table.NumericColumns.Count(column => column != time) < 3;
        int end = ColumnNames.Triples(table.Names).Count > 0 ? 0 : Math.Max(1, table.NumericColumns[^1]);
        foreach (int column in table.NumericColumns.FindAll(c => c < end && c != time))
        {
            if (table.Values(column) is var values && 2 * values.Count(double.IsNaN) > values.Length
                && table.Texts(column).Where((text, row) => Cells.IsNumber(text) && double.IsNaN(values[row]))
                    .FirstOrDefault() is { } cell)
            {
                throw table.Error($"{Spelling.Quote(cell)} in column {table.Describe(column)} has another decimal "
                    + "mark than the other columns. Save the file with one, or choose columns with --xyz.");
            }
        }

        foreach (int column in Table.Columns(end).FindAll(c => c != time && !table.NumericColumns.Contains(c)))
        {
            // Something other than a time or a label, that ends in a reading.
            var cells = table.Texts(column).Take(100).ToList();
            bool hidesReading = cells.Distinct().Count() > cells.Count / 2 && column + 1 != time
                && cells.Count(cell => cell.Split(' ') is [_, .., var last] && Cells.IsNumber(last)) > cells.Count / 2;
            if (hidesReading || (tooFew && column == 0) || table.Values(column).Any(double.IsFinite))
            {
                ThrowIfMiswritten(table, column);
            }
        }
    }

    /// <summary>Whole counts saved as "1,039" would be read as a little over one.</summary>
    public static void ThrowIfThousands(TextTable table, int[] columns)
    {
        double largestWhole = 0;
        foreach (int column in columns)
        {
            foreach (double value in table.Values(column))
            {
                double size = Math.Abs(value);
                if (double.IsInteger(size))
                {
                    largestWhole = Math.Max(largestWhole, size);
                }
                else if (size is < 1 or > 33)
                {
                    return;
                }
            }
        }

        char mark = (char)table.DecimalMark;
        var marked = columns.SelectMany(table.Texts).Where(text => text.Contains(mark));
        if (largestWhole is >= 20 and < 1000 && marked.FirstOrDefault() is { } example
            && marked.All(text => text.Length - text.IndexOf(mark) == 4))
        {
            throw table.Error($"{Spelling.Quote(example)} seems to have a mark between thousands, not before "
                + "decimals. Save the numbers without thousands separators.");
        }
    }

    /// <summary>A decimal comma in a comma-separated file splits -0.05 into the two cells "-0" and "05".</summary>
    public static void ThrowIfCommasDoTwoJobs(TextTable table)
    {
        if (table.Separator != ',' || table.HasHeader || table.NumericColumns.Count < 6)
        {
            return;
        }

        // Three axes would be three pairs of cells, each a small number and then digits that have no sign.
        bool IsPair(int whole) => whole + 1 < table.Names.Count
            && !table.Values(whole).Any(value => Math.Abs(value) > 200)
            && !table.Values(whole + 1).Any(value => value < 0);
        bool IsSplit(int whole) =>
            table.Texts(whole).Contains("-0") || table.Texts(whole + 1).Any(cell => cell is ['0', _, ..]);
        bool Varies(int whole) => Trend.Of(table.Values(whole + 1)) is { Counts: false, IsQuiet: false };
        if (!table.NumericColumns.SelectMany(table.Texts).Any(cell => cell.Contains('.'))
            && table.NumericColumns.Select(column => (int[])[column, column + 2, column + 4])
                .Any(pairs => pairs.All(IsPair) && pairs.Any(IsSplit) && pairs.Count(Varies) >= 2))
        {
            throw table.Error("commas seem both to separate the cells and to mark decimals. Save the file with "
                + "semicolons, or with decimal points. If they are whole numbers, choose with --xyz.");
        }
    }
}
