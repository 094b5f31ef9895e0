using System.Runtime.CompilerServices;
using CollarRig.Files;

namespace CollarRig.Motion.Text;

/// <summary>Reads delimited text, and decides what becomes of each row that is not a sample.</summary>
internal sealed class TextSampleReader : SampleReader
{
    private const int MostIdleLines = 1_000_000;
    private const double FillerG = 4;
    private const double JumpG = 0.7;

    private static readonly double[] NoMotion = new double[BatchSize];

    private readonly TextLines _lines;
    private readonly RecordingNotes _notes;
    private readonly TextLayout _layout;
    private readonly RowParser _row;
    private readonly RowRun? _run;
    private readonly SessionFilter? _filter;
    private readonly RowForm? _form;
    private readonly StrayTimes _strays;
    private readonly bool _skipDamaged;
    private readonly byte _separator;
    private readonly double _periodNs;
    private (long Line, string Fault)? _damage;
    private string? _lineLabel;
    private long _slot;
    private long _samples;

    // The width of the steps in time that need no look: none for the first sample, or after a jump.
    private ulong _calmSpanNs;
    private long _lastSampleLine;
    private long _lastTimeNs;
    private Acceleration _lastG;

    /// <param name="inRuns">False reads every row alone, which is slower and must give the same.</param>
    public TextSampleReader(TextLines lines, RecordingOptions options, RecordingNotes notes, bool inRuns = true)
    {
        _lines = lines;
        _notes = notes;
        var table = TextTable.Of(lines, options);
        _layout = new TextLayout(table, options, notes);
        _row = new RowParser(_layout, notes);
        _filter = _layout.Filter;
        _form = table.Form;
        _strays = new StrayTimes(notes);
        _skipDamaged = options.SkipDamaged;
        _separator = table.Separator;
        _run = inRuns && _form is null && _filter is null && _layout.Time is null or CountedTime
            ? new RowRun(_row, _separator)
            : null;
        Format = _layout.Format;
        NominalRateHz = _layout.RateHz;
        StatedRateHz = _layout.Time is null ? _layout.RateHz : null;
        EvenRateHz = _layout.TimeShowsOnlyGaps ? _layout.RateHz : null;
        ClaimedRate = _layout.Stated is { IsSure: true } stated ? stated : null;
        _periodNs = 1e9 / StatedRateHz ?? 0;
        RangeG = Format == RecordingFormat.FindsterLog ? 2 : null;
        Columns = table.Names;
        HasLabels = _layout.Label is not null || table.HasLabelLines;
        while (lines.Number + 1 < table.FirstDataLine && lines.Read(out var title))
        {
            _lineLabel = TextTable.LabelOf(title) ?? _lineLabel;
            if (!table.HasHeader && lines.Number + 1 == table.FirstDataLine && table.StartAndRate is null
                && _form is null && title is [>= (byte)'+' and <= (byte)'9', ..])
            {
                notes.WarnAt(lines.Number, "this line is neither a header nor a whole sample, and was left out.");
            }
        }
    }

    public override DateTime? Origin => _layout.Time?.Origin ?? _layout.Start;

    public override bool Read(SampleBuffer into)
    {
        for (int i = 0; i < BatchSize || (_strays.IsWatching && i < 2 * BatchSize); i++)
        {
            if (!_lines.Read(out var line))
            {
                Finish(into);
                return false;
            }

            if (_form is not null)
            {
                line = _form.Plain(line);
            }

            if (_filter?.Keeps(line) == false)
            {
                _lastSampleLine = line.Length > 1 ? _lines.Number : _lastSampleLine;
                CheckIdle();
                continue;
            }

            var state = _row.Parse(line);
            if (state == RowState.Sample && _lines.Ending == LineEnd.Break && !line.Contains((byte)'"'))
            {
                Add(into);
                i += _run is null ? 0 : AddRun(_run, into, BatchSize - 1 - i);
            }
            else
            {
                ReadOddRow(line, into);
            }
        }

        _strays.Forget();
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AxesAreEqual(Acceleration g) => g.X == g.Y && g.Y == g.Z;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long TimeOf(long slot) => (long)(slot * _periodNs);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsCalm(long stepNs) => (ulong)(stepNs + StrayTimes.JumpNs) < _calmSpanNs;

    private void Add(SampleBuffer into)
    {
        if (_damage is not null)
        {
            SettleDamage();
        }

        _filter?.Accept(_lines.Number);
        long timeNs = _periodNs > 0 ? TimeOf(_slot) : _row.TimeNs;
        if (!IsCalm(timeNs - _lastTimeNs))
        {
            _strays.Note(into.Samples, _lastTimeNs, timeNs, _lines.Number, _samples);
            _calmSpanNs = _strays.IsWatching ? 0UL : (2 * StrayTimes.JumpNs) + 1;
        }

        _samples++;
        _lastTimeNs = timeNs;
        _lastSampleLine = _lines.Number;
        _slot++;
        if (AxesAreEqual(_row.G))
        {
            WarnIfFiller();
        }

        _lastG = _row.G;
        into.Add(_lastTimeNs, _row.G, _row.Label ?? _lineLabel, _row.Channels);
    }

    // Adds the rows after the one just added, for as long as they call for no decision. Returns how many.
    private int AddRun(RowRun run, SampleBuffer into, int mostRows)
    {
        if (mostRows <= 0 || _strays.IsWatching || _layout.Time is CountedTime { IsPlainCount: false }
            || !run.IsWorthTrying())
        {
            return 0;
        }

        int rows = run.Read(_lines.Ahead, _lines.LineBytes, mostRows);
        rows = rows == 0 ? 0 : AddRows(run, into, rows);
        _lines.Skip(rows, run.End(rows, _lines.LineBytes));
        _samples += rows;
        _slot += rows;
        (_lastSampleLine, _lastTimeNs, _lastG) = (_lines.Number, into.Samples[^1].TimeNs, into.Samples[^1].G);
        return rows;
    }

    private int AddRows(RowRun run, SampleBuffer into, int rows)
    {
        var samples = into.Room(rows, out var channels);
        samples = samples[..SetTimes(run, samples)];
        samples = samples[..SetMotion(run, samples)];
        for (int channel = 0; channel < _layout.Channels.Length; channel++)
        {
            var values = run[_layout.Channels[channel]].Values;
            for (int i = 0; i < samples.Length; i++)
            {
                channels[(i * _layout.Channels.Length) + channel] = values[i];
            }
        }

        into.Keep(samples.Length);
        return samples.Length;
    }

    private int SetTimes(RowRun run, Span<RecordedSample> samples)
    {
        if (_layout.Time is CountedTime time)
        {
            return time.Read(run[time.Index], samples);
        }

        for (int i = 0; i < samples.Length; i++)
        {
            samples[i].TimeNs = TimeOf(_slot + i);
        }

        return samples.Length;
    }

    private int SetMotion(RowRun run, Span<RecordedSample> samples)
    {
        var x = Axis(run, 0, samples.Length);
        var y = Axis(run, 1, samples.Length);
        var z = Axis(run, 2, samples.Length);
        string? label = _row.Label ?? _lineLabel;
        var (row, lastNs) = (_row, _lastTimeNs);
        for (int i = 0; i < samples.Length; i++)
        {
            ref var sample = ref samples[i];
            var g = row.InG(x[i], y[i], z[i]);
            if (!IsCalm(sample.TimeNs - lastNs) || RowParser.IsTooLarge(g)
                || (AxesAreEqual(g) && g.X != LevelBefore(samples, i)))
            {
                return i;
            }

            lastNs = sample.TimeNs;
            sample.Set(g, label);
        }

        return samples.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<double> Axis(RowRun run, int axis, int rows) =>
        (_layout.Axes is [] ? NoMotion : run[_layout.Axes[axis]].Values)[..rows];

    // Only the first of several rows of filler is a jump.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double LevelBefore(Span<RecordedSample> samples, int i)
    {
        ref var g = ref i == 0 ? ref _lastG : ref samples[i - 1].G;
        return AxesAreEqual(g) ? g.X : double.NaN;
    }

    // Loggers write 0,0,0 or -99,-99,-99 for a failed reading. The row is kept, as a falling sensor reads zero too.
    private void WarnIfFiller()
    {
        if (Math.Abs(_row.G.X) is 0 or > FillerG && (_row.G - _lastG).Magnitude > JumpG && _slot > 1)
        {
            _notes.Warn("filler", $"line {_lines.Number}: all three axes jump to {_row.G.X:0.#} g, as when a reading "
                + "fails. That counts as motion: empty the cells to leave such rows out.");
        }
    }

    private void ReadOddRow(ReadOnlySpan<byte> line, SampleBuffer into)
    {
        CheckIdle();
        long number = _lines.Number;
        if (Cells.IsBlank(line) || TextTable.IsRemark(line))
        {
            _lineLabel = TextTable.LabelOf(line) ?? _lineLabel;
            return;
        }

        for (bool more = true; more && _lines.Ending == LineEnd.Break && Cells.EndsInQuotes(line, _separator);)
        {
            more = _lines.Extend(out line);
            if (!more || _lines.Number - number > 8)
            {
                throw InputException.At(_lines.Path, number, "a quote is opened here and not closed. Mend the row.");
            }
        }

        var state = _row.Parse(line);
        if (_lines.Ending == LineEnd.Nul
            || (_lines.Ending == LineEnd.EndOfFile && (state != RowState.Sample || IsCutShort(line))))
        {
            _notes.WarnAt(number, "the row is cut off, and was left out.");
        }
        else if (state == RowState.Sample)
        {
            Add(into);
        }
        else if (state == RowState.Missing)
        {
            _notes.Warn("missing", $"line {number}: {_row.Fault}, so the row was left out.");
            _slot++;
        }
        else if (!RepeatsHeader(line))
        {
            SettleDamage();
            _damage = (number, _row.Fault);
            _slot++;
        }
    }

    // A last line with no line break may be whole, or may have lost its last digits.
    private bool IsCutShort(ReadOnlySpan<byte> line)
    {
        var table = _layout.Table;
        int last = _row.CellCount - 1;
        if (last < table.NumericColumns[^1] || (last == _layout.Time?.Index && _row.TimeNs < _lastTimeNs - 1e9))
        {
            return true;
        }

        int decimals = DecimalsOf(Cells.Text(Cells.At(line, _separator, last)));
        var others = table.Texts(last).SkipLast(1).Select(DecimalsOf).ToList();
        return table.NumericColumns.Contains(last) && others.Count >= 20
            && others.TrueForAll(d => d == others[0] && d > decimals);
    }

    private int DecimalsOf(string cell) =>
        cell.IndexOf((char)_layout.Table.DecimalMark) is >= 0 and var mark ? cell.Length - mark : 0;

    private bool RepeatsHeader(ReadOnlySpan<byte> line)
    {
        string text = Cells.Text(_form is null ? line : _form.AfterTime(line)).TrimStart('\uFEFF');
        return _layout.Table.Titles.Contains(text);
    }

    // One bad row is forgiven if it proves to be the last: a total, or a row that a power cut broke.
    private void SettleDamage()
    {
        if (_damage is not var (line, fault))
        {
            return;
        }

        if (!_skipDamaged)
        {
            throw InputException.At(
                _lines.Path, line, $"{fault}. Mend the row, or give --skip-damaged to leave it out.");
        }

        _notes.Warn("damaged", $"line {line}: {fault}, so the row was left out.");
        _damage = null;
    }

    private void CheckIdle()
    {
        if (_lines.Number - _lastSampleLine > MostIdleLines)
        {
            throw InputException.At(
                _lines.Path,
                _lastSampleLine + 1,
                $"more than the limit of {MostIdleLines} lines in a row hold no sample.");
        }
    }

    private void Finish(SampleBuffer into)
    {
        _strays.Finish(into.Samples);
        _filter?.ThrowIfNoneFound();
        if (_damage is var (line, fault))
        {
            _notes.WarnAt(line, $"{fault}, so this last row was left out.");
        }
    }
}
