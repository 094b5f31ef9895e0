using System.Runtime.CompilerServices;
using CollarRig.Files;

namespace CollarRig.Motion.Text;

internal enum RowState
{
    Sample,

    /// <summary>A cell that is needed says that it has no value.</summary>
    Missing,
    Damaged,
}

internal enum CellRole : byte
{
    Unused,
    Value,
    Count,
    Date,
    Label,
}

/// <summary>Reads the wanted cells of one row after another, and says what is wrong with a row.</summary>
internal sealed class RowParser
{
    public const double LargestG = 500;

    private readonly TextLayout _layout;
    private readonly byte _separator;
    private readonly CellRole[] _roles;
    private readonly double[] _values;
    private readonly int _fewestCells;
    private readonly Scale _scale;
    private readonly bool _inG;
    private readonly CountedTime? _counted;
    private readonly RecordingNotes _notes;
    private byte _mark;
    private byte _unquotedMark;
    private bool _markIsOpen;
    private byte[] _labelBytes = [];
    private string? _label;
    private (int Column, string Cell) _fault;

    public RowParser(TextLayout layout, RecordingNotes notes)
    {
        _layout = layout;
        _notes = notes;
        _separator = layout.Table.Separator;
        UseMark(layout.Table.DecimalMark);
        _markIsOpen = !layout.Table.ShowsDecimalMark;
        _scale = layout.Scale;
        _inG = _scale is { PerG: 1, Offset: (0, 0, 0) };
        _counted = layout.Time as CountedTime;
        _roles = new CellRole[layout.Table.Names.Count];
        _values = new double[_roles.Length];
        if (layout.Label is { } label)
        {
            _roles[label] = CellRole.Label;
        }

        foreach (int column in (int[])[.. layout.Axes, .. layout.Channels])
        {
            _roles[column] = CellRole.Value;
        }

        if (layout.Time is { } time)
        {
            _roles[time.Index] = _counted is null ? CellRole.Date : CellRole.Count;
        }

        _fewestCells = 1 + Array.FindLastIndex(_roles, role => role is not (CellRole.Unused or CellRole.Label));

        // A row that lacks a cell that the others have may have lost any one of them, and the rest would shift.
        int numbers = 1 + layout.Table.NumericColumns.LastOrDefault(column => column != layout.Label);
        _fewestCells = Math.Max(_fewestCells, Math.Min(numbers, layout.Table.UsualCells));
        Channels = new double[layout.Channels.Length];
    }

    /// <summary>What each column is read as.</summary>
    public ReadOnlySpan<CellRole> Roles => _roles;

    public byte Mark => _mark;

    public long TimeNs { get; private set; }

    public Acceleration G { get; private set; }

    public string? Label { get; private set; }

    public double[] Channels { get; }

    /// <summary>How many cells the last row had, up to the table's width.</summary>
    public int CellCount { get; private set; }

    /// <summary>What was wrong with the last row that was not a sample.</summary>
    public string Fault => _fault.Column < 0
        ? _fault.Cell
        : $"{Spelling.Quote(_fault.Cell)} in column {_layout.Table.Describe(_fault.Column)} is not "
            + (_roles[_fault.Column] == CellRole.Value ? "a number" : "a time");

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsTooLarge(Acceleration g) => Math.Abs(g.X) + Math.Abs(g.Y) + Math.Abs(g.Z) > LargestG;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Acceleration InG(double x, double y, double z) => _inG ? new Acceleration(x, y, z) : _scale.InG(x, y, z);

    /// <summary>Reads a number from a cell without quotes or tabs, unless it could settle the decimal mark.</summary>
    public bool TryReadNumber(ReadOnlySpan<byte> cell, out Number number) =>
        Number.TryParse(cell.Trim((byte)' '), _mark, out number) && !(_markIsOpen && cell.Contains((byte)','));

    public RowState Parse(ReadOnlySpan<byte> line)
    {
        var roles = _roles;
        int position = 0;
        int column = 0;
        for (; column < roles.Length && position <= line.Length; column++)
        {
            var role = roles[column];
            if (role is CellRole.Value or CellRole.Count)
            {
                int end = Number.Scan(line, position, _unquotedMark, out var number);
                if (end == line.Length || (end > 0 && line[end] == _separator))
                {
                    if (role == CellRole.Value)
                    {
                        _values[column] = number.Value;
                        position = end + 1;
                        continue;
                    }

                    if (_counted!.TryRead(number, out long timeNs))
                    {
                        _values[column] = number.Value;
                        TimeNs = timeNs;
                        position = end + 1;
                        continue;
                    }
                }
            }

            (var state, position, column) = ParseCell(line, position, column);
            if (state != RowState.Sample)
            {
                return state;
            }
        }

        CellCount = column;
        if (column <= _layout.Label)
        {
            Label = null;
        }

        if (column < _fewestCells || (position < line.Length && !Cells.IsBlank(line[position..])))
        {
            return WrongWidth(line);
        }

        return Gather();
    }

    private (RowState State, int Position, int Column) ParseCell(ReadOnlySpan<byte> line, int position, int column)
    {
        int start = position;
        var role = _roles[column];
        var cell = Cells.Next(line, _separator, ref position);
        if (role == CellRole.Label)
        {
            Label = cell.SequenceEqual(_labelBytes) ? _label : NewLabel(cell);
        }

        if (role is CellRole.Unused or CellRole.Label)
        {
            return (RowState.Sample, position, column);
        }

        bool joined = role == CellRole.Date && _layout.Time is CalendarTime { JoinsNext: true }
            && position < line.Length;
        if (joined)
        {
            Cells.Next(line, _separator, ref position);
            cell = line[start..(position - 1)];
        }

        if (_markIsOpen && role != CellRole.Date && cell.Contains((byte)','))
        {
            SettleMark(cell, column);
        }

        if (role == CellRole.Value && Number.TryParse(cell, _mark, out var number))
        {
            _values[column] = number.Value;
        }
        else if (role == CellRole.Date && _layout.Time!.TryRead(cell, out long timeNs))
        {
            TimeNs = timeNs;
        }
        else if (role == CellRole.Count && Number.TryParse(cell, _mark, out number)
            && _counted!.TryRead(number, out timeNs))
        {
            _values[column] = number.Value;
            TimeNs = timeNs;
        }
        else
        {
            _fault = (column, Cells.Text(cell));
            return (Number.IsMissing(cell) ? RowState.Missing : RowState.Damaged, position, column);
        }

        return (RowState.Sample, position, joined ? column + 1 : column);
    }

    // Between commas, a decimal comma stands only in quotes.
    private void UseMark(byte mark) => (_mark, _unquotedMark) = (mark, mark == _separator ? (byte)0 : mark);

    // After whole numbers alone, the first comma marks decimals, unless it could be between the thousands of counts.
    private void SettleMark(ReadOnlySpan<byte> cell, int column)
    {
        _markIsOpen = false;
        bool small = _scale.PerG < 20 && _layout.Axes.Contains(column);
        if (Array.TrueForAll(_values, double.IsInteger) && Number.TryParse(cell, (byte)',', out _)
            && (small || !Number.TryParse(cell, (byte)'.', out _)))
        {
            UseMark((byte)',');
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private RowState Gather()
    {
        for (int i = 0; i < Channels.Length; i++)
        {
            Channels[i] = _values[_layout.Channels[i]];
        }

        if (_layout.Axes is [var x, var y, var z])
        {
            G = InG(_values[x], _values[y], _values[z]);
            if (IsTooLarge(G))
            {
                return TooLarge();
            }
        }

        return RowState.Sample;
    }

    private RowState TooLarge()
    {
        _fault = (-1, $"{G.Magnitude:G3} g is beyond any collar's sensor, so --xyz or --units may be wrong");
        return RowState.Damaged;
    }

    private RowState WrongWidth(ReadOnlySpan<byte> line)
    {
        int cells = Cells.Split(line, _separator).Length;
        bool split = _separator == ',' && cells >= _roles.Length + 2 && !line.Contains((byte)'.');
        _fault = (-1, $"the row has {cells} cells where the others have {_roles.Length}"
            + (split ? ", as if its commas also marked decimals" : ""));
        return RowState.Damaged;
    }

    private string? NewLabel(ReadOnlySpan<byte> cell)
    {
        if (!System.Text.Unicode.Utf8.IsValid(cell))
        {
            _notes.Assume("labels are in the Windows-1252 code page (save the file as UTF-8 if they look wrong)");
        }

        _labelBytes = cell.ToArray();
        string text = CsvText.Unguarded(Cells.Text(cell));
        return _label = text is "" or "<undefined>" ? null : text;
    }
}
