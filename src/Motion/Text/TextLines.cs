using CollarRig.Files;

namespace CollarRig.Motion.Text;

/// <summary>How a line ended.</summary>
internal enum LineEnd
{
    Break,
    EndOfFile,

    /// <summary>In a run of NUL bytes, as a power cut leaves them.</summary>
    Nul,
}

/// <summary>Splits a text of any encoding and line ending into lines of bytes, UTF-8 unless in a code page.</summary>
internal sealed class TextLines
{
    public const int MaxLineBytes = 1 << 16;

    private const int HeadBytes = 1 << 19;
    private const int HeadLines = 4000;
    private const long MostNuls = 64 << 20;

    private readonly Stream _stream;
    private readonly RecordingNotes _notes;
    private readonly byte[] _buffer = new byte[HeadBytes];
    private int _lineStart;
    private int _next;
    private int _end;
    private bool _drained;

    public TextLines(RecordingStream stream, RecordingNotes notes)
    {
        Path = stream.Path;
        _notes = notes;
        _stream = stream.AsText();
        Refill();
    }

    public string Path { get; }

    /// <summary>The number of the line last read, from 1.</summary>
    public long Number { get; private set; }

    public LineEnd Ending { get; private set; }

    /// <summary>The line last read and as much of the text after it as is at hand.</summary>
    public ReadOnlySpan<byte> Ahead => _buffer.AsSpan(_lineStart, _end - _lineStart);

    /// <summary>The length of the line last read, with its line break.</summary>
    public int LineBytes => _next - _lineStart;

    /// <summary>Passes over whole lines, to an offset in <see cref="Ahead"/>.</summary>
    public void Skip(int lines, int offset)
    {
        Number += lines;
        _next = _lineStart + offset;
    }

    /// <summary>The first lines, for working out the layout. They will still be read.</summary>
    public List<byte[]> Head(int mostLines = HeadLines)
    {
        var lines = new List<byte[]>();
        for (var rest = _buffer.AsSpan(0, _end); !rest.IsEmpty && lines.Count < mostLines;)
        {
            int length = rest.IndexOfAny((byte)'\n', (byte)'\r');
            var line = (length < 0 ? rest : rest[..length]).TrimEnd((byte)0);
            if (line.Length > MaxLineBytes)
            {
                throw TooLong(lines.Count + 1);
            }

            if (length >= 0 || _drained)
            {
                lines.Add(line.ToArray());
            }

            rest = length < 0 ? [] : rest[(length + (rest[length..] is [13, 10, ..] ? 2 : 1))..];
        }

        return lines;
    }

    public bool Read(out ReadOnlySpan<byte> line)
    {
        _lineStart = _next;
        return Extend(out line);
    }

    /// <summary>The line last read together with the one after it, for a quoted cell that holds a line break.</summary>
    public bool Extend(out ReadOnlySpan<byte> line)
    {
        var rest = new ReadOnlySpan<byte>(_buffer, _next, _end - _next);
        int length = rest.IndexOfAny((byte)'\n', (byte)'\r', (byte)0);
        if (length < 0 || length + 1 >= rest.Length || rest[length] == 0 || _next + length - _lineStart > MaxLineBytes)
        {
            return ReadAtEdge(out line);
        }

        line = new ReadOnlySpan<byte>(_buffer, _lineStart, _next + length - _lineStart);
        _next += length + (rest[length] == '\r' && rest[length + 1] == '\n' ? 2 : 1);
        Number++;
        Ending = LineEnd.Break;
        return true;
    }

    private bool ReadAtEdge(out ReadOnlySpan<byte> line)
    {
        if (!_drained && _end - _lineStart <= MaxLineBytes + 2)
        {
            Refill();
        }

        var rest = new ReadOnlySpan<byte>(_buffer, _next, _end - _next);
        if (rest is [0, ..] && _next == _lineStart)
        {
            SkipNuls();
            return Read(out line);
        }

        int found = rest.IndexOfAny((byte)'\n', (byte)'\r', (byte)0);
        int length = found < 0 ? rest.Length : found;
        line = new ReadOnlySpan<byte>(_buffer, _lineStart, _next + length - _lineStart);
        if (line.Length > MaxLineBytes)
        {
            throw TooLong(Number + 1);
        }

        if (rest.IsEmpty || (rest[0] == 0 && Ending == LineEnd.Nul))
        {
            return false;
        }

        Ending = found < 0 ? LineEnd.EndOfFile : rest[found] == 0 ? LineEnd.Nul : LineEnd.Break;
        _next += length + (Ending != LineEnd.Break ? 0 : rest[found..] is [13, 10, ..] ? 2 : 1);
        Number++;
        return true;
    }

    private void SkipNuls()
    {
        // What follows the NULs is still on the line that they broke.
        Number -= Ending == LineEnd.Nul ? 1 : 0;
        Ending = LineEnd.Break;
        long skipped = 0;
        while (_next < _end && _buffer[_next] == 0)
        {
            int run = _buffer.AsSpan(_next, _end - _next).IndexOfAnyExcept((byte)0);
            skipped += run < 0 ? _end - _next : run;
            _lineStart = _next = run < 0 ? _end : _next + run;
            if (skipped > MostNuls)
            {
                throw InputException.At(
                    Path, Number + 1, $"more than the limit of {MostNuls >> 20} MiB of NUL bytes. Cut them off.");
            }

            if (run < 0 && !_drained)
            {
                Refill();
            }
        }

        _notes.Warn("nul", $"line {Number + 1}: {skipped} NUL bytes, as a power cut leaves them, were left out.");
    }

    private void Refill()
    {
        _buffer.AsSpan(_lineStart, _end - _lineStart).CopyTo(_buffer);
        _end -= _lineStart;
        _next -= _lineStart;
        _lineStart = 0;
        _end += _stream.ReadAtLeast(_buffer.AsSpan(_end), _buffer.Length - _end, throwOnEndOfStream: false);
        _drained = _end < _buffer.Length;
    }

    private InputException TooLong(long line) => InputException.At(
        Path,
        line,
        $"the line is longer than the limit of {MaxLineBytes / 1024} KiB. A recording has a sample a line.");
}
