using System.Globalization;
using CollarRig.Files;

namespace CollarRig.Motion.Text;

/// <summary>The shape of a delimited text, as its first lines show it: separator, titles, header and numbers.</summary>
internal sealed class TextTable : Table
{
    public const int MostColumns = 1024;

    private const int LinesToVote = 40;

    private readonly List<byte[]> _rows = [];
    private readonly double[]?[] _values;
    private readonly bool _onlyZeros;

    private TextTable(string path, List<byte[]> head, RowForm? form, byte? knownSeparator)
    {
        (Path, Form) = (path, form);
        head = form is null ? head : head.ConvertAll(line => form.Plain(line));
        var voters = Voters(head);
        byte separator = Separator = knownSeparator ?? Separators.Vote(voters) ?? throw NoSamples(path);
        var votes = Separators.WithNumbers(voters, separator) is [_, ..] some ? some : throw NoSamples(path);

        // In a short file, title rows that hold a number could outvote the samples.
        int most = 1;
        votes.ForEach(row => most = Math.Max(most, Math.Min(3, row.Count(Cells.IsNumber))));
        votes = votes.FindAll(row => row.Count(Cells.IsNumber) >= most);
        votes.Sort((a, b) => a.Length - b.Length);
        int width = votes[votes.Count / 2].Length;
        var numeric = Columns(width).FindAll(column => MostlyNumbers(votes, column));
        int first = head.FindIndex(line => !IsRemark(line) && IsData(Cells.Split(line, separator), numeric));
        if (first < 0)
        {
            throw NoSamples(path);
        }

        // A start that is written as a date does not look like a sample.
        int top = first > 0 && StartAndRateIn(head.Skip(first - 1), separator) is not null ? first - 1 : first;
        StartAndRate = StartAndRateIn(head.Skip(top), separator);
        var above = head[..top].ConvertAll(line => form is null ? line : form.AfterTime(line).ToArray());
        first = StartAndRate is null ? first : top + 2;
        FirstDataLine = first + 1;
        Titles = above.ConvertAll(line => Cells.Text(line));
        _rows.AddRange(head.Skip(first).Where(IsRow));
        HasLabelLines = head.Exists(line => LabelOf(line) is not null);
        var header = form?.Names is { } carried
            ? ([.. carried], FirstDataLine)
            : HeaderRows.Find(above, separator, width - Unnumbered);
        HasHeader = header is not null;
        HeaderLine = header?.Line ?? FirstDataLine;
        width = Math.Max(
            (header?.Names.Length ?? 0) + Unnumbered, votes.FindLast(row => row.Length <= width + 1)!.Length);
        if (width > MostColumns)
        {
            throw InputException.At(path, HeaderLine, $"there are more than the limit of {MostColumns} columns.");
        }

        Names = Columns(width).ConvertAll(column => column - Unnumbered).ConvertAll(i => i < 0 ? "terminal time"
            : header?.Names.ElementAtOrDefault(i) is { Length: > 0 } name ? name
            : $"{(form is { HasTime: true } ? "#" : "")}{i + 1}");
        NumericColumns = numeric;
        UsualCells = votes[(votes.Count + 2) / 10].Length;
        _values = new double[width][];
        var numbers = votes.SelectMany(row => row).Where(Cells.IsNumber).ToList();
        int Marked(char mark) => numbers.Count(cell => NumberMarks.DecimalMarkOf(cell) == mark);
        DecimalMark = Marked(',') > Marked('.') ? (byte)',' : (byte)'.';
        ShowsDecimalMark = numbers.Exists(cell => NumberMarks.DecimalMarkOf(cell) is not null);
        _onlyZeros = votes.TrueForAll(IsZeros);
    }

    public string Path { get; }

    /// <summary>What to take off each line to leave its cells, if anything.</summary>
    public RowForm? Form { get; }

    public byte Separator { get; }

    public byte DecimalMark { get; }

    /// <summary>False if the first rows hold only whole numbers, so that the mark is yet to be seen.</summary>
    public bool ShowsDecimalMark { get; }

    /// <summary>Every line of words above the data, the header included.</summary>
    public IReadOnlyList<string> Titles { get; }

    /// <summary>The two rows of numbers with which Empatica's files start.</summary>
    public (DateTime Start, double Hz)? StartAndRate { get; }

    public override bool HasHeader { get; }

    public bool HasLabelLines { get; }

    public long HeaderLine { get; }

    public long FirstDataLine { get; }

    public override IReadOnlyList<string> Names { get; }

    public override List<int> NumericColumns { get; }

    /// <summary>How many cells nine rows in ten fill, at least.</summary>
    public int UsualCells { get; }

    public ReadingDecision Shape => new(
        "table",
        $"{Names.Count - Unnumbered} columns start at line {FirstDataLine}"
            + (Form?.Names is null ? $", between {Separators.Name(Separator)}" : "")
            + (DecimalMark == ',' ? ", with decimal commas" : "")
            + (!HasHeader ? ", with no header" : Form?.Names is null ? $", named in line {HeaderLine}" : ""),
        "that gives the most numbers"
            + (Form is null ? "" : $" once each row is rid of {string.Join(" and ", Form.Parts)}"));

    protected override int Unnumbered => Form is { HasTime: true } ? 1 : 0;

    /// <param name="lines">The text, which is left unread.</param>
    /// <param name="options">For the columns that they give by number.</param>
    /// <param name="separator">Given where a format says what it is.</param>
    public static TextTable Of(TextLines lines, RecordingOptions options, byte? separator = null)
    {
        var head = lines.Head();
        var form = separator is null ? RowForm.Of(head.FindAll(IsRow)) : null;
        form = form is not null && NumbersWords(options, Voters(head)) ? null : form;
        var table = new TextTable(lines.Path, head, form, separator ?? form?.Separator);
        if (!table._onlyZeros)
        {
            return table;
        }

        // A logger that waits in zeros shows nothing yet, so the rows after those are judged.
        int kept = (int)table.FirstDataLine + 1;
        var later = lines.Head(int.MaxValue).Skip(Math.Max(kept, head.Count))
            .SkipWhile(line => IsZeros(Cells.Split(form?.Plain(line) ?? line, table.Separator)))
            .Take(head.Count).ToList();
        return later.Count < 5 ? table
            : new TextTable(lines.Path, [.. head.Take(kept), .. later], form, table.Separator);
    }

    /// <summary>A comment, or a label on a line of its own.</summary>
    public static bool IsRemark(ReadOnlySpan<byte> line) =>
        line.TrimStart(" \""u8) is ([(byte)'#' or (byte)'%', ..] or [(byte)'/', (byte)'/', ..]) and var remark
        && !IsSpreadsheetError(remark);

    public static bool IsRow(byte[] line) => !Cells.IsBlank(line) && !IsRemark(line);

    /// <summary>The word of a line such as <c>%walk%</c>.</summary>
    public static string? LabelOf(ReadOnlySpan<byte> line) =>
        line.Trim(" \t,;\""u8) is [(byte)'%', .. var word, (byte)'%'] ? Cells.Text(word) : null;

    /// <summary>The first rows' text in a column.</summary>
    public IEnumerable<string> Texts(int column) => _rows.Select(row => Cells.Text(Cells.At(row, Separator, column)));

    public override double[] Values(int column)
    {
        if (_values[column] is not { } values)
        {
            _values[column] = values = new double[_rows.Count];
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = Number.TryParse(Cells.At(_rows[i], Separator, column), DecimalMark, out var n)
                    ? n.Value
                    : double.NaN;
            }
        }

        return values;
    }

    /// <summary>Forgets those of the first rows that have another text in a column.</summary>
    public void KeepRows(int column, string text)
    {
        _rows.RemoveAll(
            row => !Cells.Text(Cells.At(row, Separator, column)).Equals(text, StringComparison.OrdinalIgnoreCase));
        Array.Clear(_values);
    }

    public override InputException Error(string cause) => InputException.At(Path, HeaderLine, cause);

    private static List<byte[]> Voters(List<byte[]> head)
    {
        var rows = head.FindAll(IsRow);
        rows = rows.Count > 4 * LinesToVote ? rows[(rows.Count / 2)..] : rows;
        return [.. rows.Where((_, i) => i % ((rows.Count / LinesToVote) + 1) == 0)];
    }

    // Between blanks, a time, an arrow and a name are cells too, and a user may have counted them.
    private static bool NumbersWords(RecordingOptions options, List<byte[]> voters)
    {
        var given = (options.Xyz ?? []).Concat(options.Channels).ToList();
        return given.Count > 0 && Separators.Vote(voters) is (byte)' ' or (byte)'\t' && given.TrueForAll(name =>
            int.TryParse(name, out int number) && number > 0
            && MostlyNumbers(Separators.WithNumbers(voters, Separators.Vote(voters)!.Value), number - 1));
    }

    private static (DateTime, double)? StartAndRateIn(IEnumerable<byte[]> lines, byte separator)
    {
        var rows = lines.Take(3).Select(line => Cells.Split(line, separator).Distinct().ToList()).ToList();
        if (rows is not [[var start], [var rate], [var sample, ..]] || !(Math.Abs(Cells.Value(sample)) < 1e6)
            || Cells.Value(rate) is not (>= 1 and <= RecordingOptions.MaxRateHz and var hz))
        {
            return null;
        }

        // In a single column, a date could be a title above the first sample.
        return Cells.Value(start) is > 1e9 and < 4e9 and var unixS ? (DateTime.UnixEpoch.AddSeconds(unixS), hz)
            : rows[2].Count > 1 && !Cells.IsNumber(start)
                && DateTime.TryParse(start, CultureInfo.InvariantCulture, out var date) ? (date, hz)
            : null;
    }

    // One number may be the time.
    private static bool IsZeros(string[] cells) => cells.Count(cell => Cells.Value(cell) == 0) >= 3
        && cells.Count(cell => Math.Abs(Cells.Value(cell)) > 0) <= 1;

    private static InputException NoSamples(string path) => InputException.In(
        path, $"the file holds no samples. A recording is rows of numbers in text, or {SampleReaders.OtherFormats}.");

    private static bool IsSpreadsheetError(ReadOnlySpan<byte> line) =>
        line.StartsWith("#N/A"u8) || line.StartsWith("#DIV/0!"u8) || line.StartsWith("#VALUE!"u8)
        || line.StartsWith("#REF!"u8) || line.StartsWith("#NUM!"u8) || line.StartsWith("#NAME?"u8);

    // Empty cells do not count against a column: sensors that share a file may take turns.
    private static bool MostlyNumbers(List<string[]> rows, int column)
    {
        var cells = rows.Select(row => row.ElementAtOrDefault(column) ?? "").Where(cell => cell != "").ToList();
        return 2 * cells.Count(Cells.IsNumber) > cells.Count;
    }

    private static bool IsData(string[] cells, List<int> numeric) =>
        2 * numeric.Count(column => column < cells.Length && Cells.IsNumber(cells[column])) > Math.Min(numeric.Count, 5)
        && cells is not ["", "0", "1", "2", ..];
}
