using CollarRig.Files;

namespace CollarRig.Motion;

/// <summary>
/// An accelerometer recording, read once from start to end in constant memory. Opening it settles its format,
/// columns, units and rate; a fault further on is an <see cref="InputException"/> from the read that meets it.
/// </summary>
internal sealed class Recording : IDisposable
{
    private const int ReadAheadAfterSamples = 20_000;
    private const double SlowRateHz = 8;

    private readonly RecordingStream _stream;
    private readonly RecordingNotes _notes;
    private readonly SampleReader _reader;
    private readonly TimedSamples _samples;
    private readonly Stack<IDisposable> _readAheads = new();
    private ReadAhead<SampleBuffer>? _copies;
    private SampleBuffer? _lent;
    private bool _disposed;

    private Recording(RecordingStream stream, RecordingOptions options, RecordingNotes notes, ReaderFactory open)
    {
        _stream = stream;
        _notes = notes;
        _reader = open(stream, options, notes);
        _samples = new TimedSamples(_reader, options, Path, notes);
        ChannelCount = options.Channels.Count;
        if (RateHz < SlowRateHz && !options.ChannelsOnly)
        {
            notes.Warn($"{RateHz:0.##} Hz is too slow to show a dog's steps. If that rate is wrong, give --rate.");
        }
    }

    public string Path => _stream.Path;

    public RecordingFormat Format => _reader.Format;

    /// <summary>The mean rate of the first few thousand samples, unless the file or the user states one.</summary>
    public double RateHz => Timing.RateHz;

    public Timing Timing => _samples.Timing;

    /// <summary>Wall-clock time of the first sample: UTC for Unix times, and otherwise as the file wrote it.</summary>
    public DateTime? Start => _reader.Origin?.AddTicks(_samples.FirstStampNs / TimeSpan.NanosecondsPerTick);

    public bool IsGzip => _stream.IsGzip;

    public double? RangeG => _reader.RangeG;

    public bool HasLabels => _reader.HasLabels;

    /// <summary>The names that <see cref="RecordingOptions.Channels"/> can ask for.</summary>
    public IReadOnlyList<string> Columns => _reader.Columns;

    public int ChannelCount { get; }

    /// <summary>How the file is read, and why.</summary>
    public IReadOnlyList<ReadingDecision> Decisions => _notes.Decisions;

    /// <summary>What was worked out rather than stated.</summary>
    public IReadOnlyList<string> Assumptions => _notes.Assumptions;

    /// <summary>Damage and gaps met so far, so complete only at the end.</summary>
    public IReadOnlyList<string> Warnings => _notes.Warnings;

    /// <summary>How much of the file has been read, from 0 to 1. A pipe stays at 0.</summary>
    public double Progress => _stream.Progress;

    /// <summary>Samples that <see cref="Read"/> has given so far.</summary>
    public long Count { get; private set; }

    /// <param name="path">The file.</param>
    /// <param name="options">What the user says of it.</param>
    /// <param name="reader">For a format that the file's content does not tell.</param>
    public static Recording Open(string path, RecordingOptions? options = null, ReaderFactory? reader = null)
    {
        options ??= RecordingOptions.None;
        options.Check();
        var notes = new RecordingNotes();
        var stream = new RecordingStream(path, notes, options.Cancellation);
        try
        {
            return new Recording(stream, options, notes, reader ?? SampleReaders.Open);
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>Adds to the warnings, once the file has been read.</summary>
    internal void Warn(string text) => _notes.Warn(text);

    /// <summary>The next samples, at least one. False at the end.</summary>
    public bool Read(out SampleBatch batch)
    {
        if (_readAheads.Count == 0 && IsWorthAThread())
        {
            _copies = ReadAhead(() => new SampleBuffer(ChannelCount), Copy);
        }

        batch = _copies is null ? _samples.Next() : _copies.Exchange(ref _lent) ? _lent.First(_lent.Count) : default;
        Count += batch.Samples.Length;
        return !batch.Samples.IsEmpty;
    }

    /// <summary>
    /// Hands the rest of the recording to <paramref name="fill"/>, which alone may then <see cref="Read"/> it. Its
    /// work is done on the same core as the parsing, while the samples are still in the cache.
    /// </summary>
    public ReadAhead<T> ReadAhead<T>(Func<T> create, Func<T, bool> fill)
        where T : class, IBlock
    {
        var readAhead = new ReadAhead<T>(create, fill, IsWorthAThread);
        _readAheads.Push(readAhead);
        return readAhead;
    }

    /// <summary>The remaining samples, one at a time.</summary>
    public IEnumerable<RecordedSample> Samples()
    {
        var copy = new List<RecordedSample>();
        while (Read(out var batch))
        {
            copy.Clear();
            copy.AddRange(batch.Samples);
            foreach (var sample in copy)
            {
                yield return sample;
            }
        }
    }

    public void Dispose()
    {
        if (!_disposed)
        {
            _disposed = true;
            foreach (var readAhead in _readAheads)
            {
                readAhead.Dispose();
            }

            _stream.Dispose();
        }
    }

    // A pipe may block for ever, and then so would stopping the thread that reads it.
    private bool IsWorthAThread() => Count > ReadAheadAfterSamples && _stream.IsFile && Environment.ProcessorCount > 1;

    private bool Copy(SampleBuffer into)
    {
        into.Drop(into.Count);
        into.Add(_samples.Next());
        return into.Count > 0;
    }
}
