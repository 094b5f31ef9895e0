namespace CollarRig.Motion.Text;

/// <summary>
/// Reads the rows that follow a good row and differ from it only in their numbers and unused cells, a column at a
/// time. This is where a long replay spends its time. It judges nothing: the run ends before any row that is unlike
/// its model, and <see cref="RowParser"/> reads that one.
/// </summary>
internal sealed class RowRun
{
    private const int MostRows = 512;
    private const int FewestRows = 8;
    private const int LongestPause = 256;

    private readonly RowParser _parser;
    private readonly byte _separator;
    private readonly Stops _stops;
    private readonly NumberColumn[] _numbers;
    private int _stride;
    private int _reachBytes = Stops.MostBytes;
    private int _pause;
    private int _pauseLeft;

    public RowRun(RowParser parser, byte separator)
    {
        _parser = parser;
        _separator = separator;
        _stops = new Stops(separator);
        _numbers = new NumberColumn[parser.Roles.Length];
    }

    /// <summary>The numbers in a column of values or counted times.</summary>
    public NumberColumn this[int column] => _numbers[column];

    /// <summary>Returns how many rows it has read after the model. <see cref="End"/> must follow.</summary>
    /// <param name="text">It starts with the model, which the parser has just found to be a sample.</param>
    /// <param name="modelBytes">The model's length, with its line break.</param>
    /// <param name="mostRows">How many rows are wanted.</param>
    public int Read(ReadOnlySpan<byte> text, int modelBytes, int mostRows)
    {
        int reach = Math.Min(_reachBytes, text.Length);
        if (reach < 2 * modelBytes)
        {
            return 0;
        }

        _stops.Find(text[..reach]);
        _stride = _stops.Offsets.IndexOf((ushort)(modelBytes - 1)) + 1;
        var stops = _stops.Bytes;
        if (stops[.._stride].TrimStart(_separator) is not ([(byte)'\n'] or [(byte)'\r', (byte)'\n']))
        {
            return 0;
        }

        int rows = Math.Min(stops[_stride..].CommonPrefixLength(stops) / _stride, Math.Min(mostRows + 1, MostRows));
        for (int column = 0; column < _stride && rows > 0; column++)
        {
            rows = ReadColumn(text, column, rows);
        }

        // The last row is left to the parser, which so ends in the state that reading every row would leave.
        return Math.Max(0, rows - 1);
    }

    /// <summary>Ends the run after some of its rows, and returns where the next line starts in the text.</summary>
    public int End(int rows, int modelBytes)
    {
        int bytes = rows == 0 ? modelBytes : _stops.Offsets[((rows + 1) * _stride) - 1] + 1;

        // Where odd rows are common, looking far ahead of each one would cost more than it saves.
        _reachBytes = Math.Min(Stops.MostBytes, (2 * bytes) + (2 * FewestRows * modelBytes));
        _pauseLeft = _pause = rows >= FewestRows ? 0 : Math.Min(LongestPause, (2 * _pause) + 1);
        return bytes;
    }

    /// <summary>Asked after each row. False for a while after runs that were too short to pay.</summary>
    public bool IsWorthTrying() => _pauseLeft-- <= 0;

    // The gap between a carriage return and its line feed counts as a cell beyond the table's width.
    private int ReadColumn(ReadOnlySpan<byte> text, int column, int rows)
    {
        var role = column < _numbers.Length ? _parser.Roles[column] : CellRole.Label;
        if (_separator == ' ' && column < _numbers.Length)
        {
            rows = CountFilled(text, column, rows);
        }

        return role is CellRole.Value or CellRole.Count ? ReadNumbers(text, column, rows)
            : role == CellRole.Unused && !IsAfterReturn(column) ? rows
            : CountLikeModel(text, column, rows);
    }

    private bool IsAfterReturn(int column) => column > 0 && _stops.Bytes[column - 1] == '\r';

    private int ReadNumbers(ReadOnlySpan<byte> text, int column, int rows)
    {
        var numbers = _numbers[column] ??= new NumberColumn(MostRows);
        numbers.Read(text, _stops.Offsets[(_stride + column - 1)..], _stride, rows, _parser.Mark);
        for (int row = 0; numbers.Divisors[row..rows].IndexOf(0) is >= 0 and var read; row++)
        {
            row += read;
            if (!_parser.TryReadNumber(Cell(text, column, row + 1), out var number))
            {
                return row;
            }

            numbers[row] = number;
        }

        return rows;
    }

    private int CountLikeModel(ReadOnlySpan<byte> text, int column, int rows)
    {
        var model = Cell(text, column, 0);
        var stops = _stops.Offsets;
        int row = 0;
        for (int at = _stride + column; row < rows; row++, at += _stride)
        {
            int start = stops[at - 1] + 1;
            if (stops[at] - start != model.Length || (!model.IsEmpty && !text[start..].StartsWith(model)))
            {
                break;
            }
        }

        return row;
    }

    // Two blanks together are one separator, so the cells after an empty one would be in other columns.
    private int CountFilled(ReadOnlySpan<byte> text, int column, int rows)
    {
        int row = 0;
        while (row <= rows && (!Cell(text, column, row).IsEmpty || IsAfterReturn(column)))
        {
            row++;
        }

        return Math.Max(0, row - 1);
    }

    // The model is row 0.
    private ReadOnlySpan<byte> Cell(ReadOnlySpan<byte> text, int column, int row)
    {
        int at = (row * _stride) + column;
        return text[(at == 0 ? 0 : _stops.Offsets[at - 1] + 1).._stops.Offsets[at]];
    }
}
