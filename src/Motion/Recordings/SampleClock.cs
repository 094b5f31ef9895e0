using System.Runtime.CompilerServices;
using CollarRig.Files;

namespace CollarRig.Motion;

/// <summary>
/// Replaces a file's timestamps with rising times from zero, in whole microseconds, and marks the gaps.
/// </summary>
internal sealed class SampleClock(Timing timing, string path, RecordingNotes notes)
{
    private const double KnotSpanNs = 8e9;
    private const int MostWaiting = 1 << 19;
    private const long LongestNs = 100 * 365 * 86_400_000_000_000L;

    private readonly long _gapNs = timing.GapNs;
    private readonly double _periodNs = timing.PeriodNs;
    private readonly long _leastStepNs = Math.Max(1, (long)(timing.PeriodNs / 50_000)) * 1000;

    // Positions count samples from the start of the recording.
    private long _bufferStart;
    private long _scanned;
    private long _timed;
    private long _segmentStart;

    private long _lastStampNs;
    private long _stampShiftNs;
    private long _segmentStartNs;
    private long _timeShiftNs;
    private long _lastTimeNs;

    // Smoothed times lie on straight lines between knots. A knot is the mean position and time of some seconds'
    // changes of timestamp, which averages out both jitter and rounding.
    private (double Position, double TimeNs)? _knot;
    private double? _slopeNs;
    private (double Positions, double TimesNs, int Count, long FirstNs) _changes;

    public void Dropped(int count) => _bufferStart += count;

    /// <summary>Times what it can of the buffer, and returns how many samples at its front are finished.</summary>
    public int Advance(Span<RecordedSample> buffer, bool ended)
    {
        for (int i = (int)(_scanned - _bufferStart); i < buffer.Length; i++, _scanned++)
        {
            if (timing.Spacing == Spacing.Stamped && _scanned > 0)
            {
                i += StampWhileRising(buffer[i..^1]);
            }

            long stampNs = buffer[i].TimeNs;
            long stepNs = stampNs - _lastStampNs;
            _lastStampNs = stampNs;
            if (_scanned == 0)
            {
                _stampShiftNs = -stampNs;
            }
            else if (Math.Abs(stepNs) > _gapNs)
            {
                StartSegment(buffer, stepNs);
            }

            if (timing.Spacing == Spacing.Stamped)
            {
                Stamp(ref buffer[i], stampNs + _stampShiftNs);
            }
            else if (timing.Spacing == Spacing.Even)
            {
                Stamp(ref buffer[i], _segmentStartNs + (long)((_scanned - _segmentStart) * _periodNs));
            }
            else if (stepNs != 0 && _scanned != _segmentStart)
            {
                NoteChange(buffer, stampNs + _stampShiftNs);
            }
        }

        if (ended)
        {
            FinishSegment(buffer);
        }

        return _scanned - _timed > MostWaiting ? throw Stalled() : (int)(_timed - _bufferStart);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long ToMicroseconds(long timeNs) => (timeNs + 500) / 1000 * 1000;

    // Nearly every sample of most files, with the state held in registers. Returns how many it has timed.
    private int StampWhileRising(Span<RecordedSample> samples)
    {
        var (lastStampNs, lastTimeNs, shiftNs) = (_lastStampNs, _lastTimeNs, _stampShiftNs + _timeShiftNs);
        int count = 0;
        for (; count < samples.Length; count++)
        {
            long stampNs = samples[count].TimeNs;
            long timeNs = ToMicroseconds(stampNs + shiftNs);
            if ((ulong)(stampNs - lastStampNs) > (ulong)_gapNs || timeNs < lastTimeNs + _leastStepNs)
            {
                break;
            }

            lastStampNs = stampNs;
            samples[count].TimeNs = lastTimeNs = timeNs;
        }

        (_lastStampNs, _lastTimeNs) = (lastStampNs, lastTimeNs);
        _scanned += count;
        _timed += count;
        return count;
    }

    private void StartSegment(Span<RecordedSample> buffer, long stepNs)
    {
        FinishSegment(buffer);
        string where = $"{_lastTimeNs / 1e9:0.#} s from the start";
        if (stepNs < 0)
        {
            notes.Warn("back", $"the time goes back by {-stepNs / 1e9:0.#} s, {where}. That is taken for a gap.");
            _stampShiftNs += (2 * _gapNs) - stepNs;
            stepNs = 2 * _gapNs;
        }
        else
        {
            notes.Warn(
                "gap", $"there is a gap of {stepNs / 1e9:0.#} s, {where}, which does not count as motion.");
        }

        buffer[(int)(_scanned - _bufferStart)].AfterGap = true;
        _segmentStart = _scanned;
        _segmentStartNs = timing.Spacing == Spacing.Even ? _lastTimeNs + stepNs : _lastStampNs + _stampShiftNs;
        if (_segmentStartNs > LongestNs)
        {
            throw InputException.In(path, "the timestamps span more than a century. Check the time column.");
        }
    }

    private void NoteChange(Span<RecordedSample> buffer, long timeNs)
    {
        if (_changes.Count >= 4 && timeNs - _changes.FirstNs >= KnotSpanNs)
        {
            PlaceKnot(buffer);
        }

        long firstNs = _changes.Count == 0 ? timeNs : _changes.FirstNs;
        _changes = (_changes.Positions + _scanned, _changes.TimesNs + timeNs, _changes.Count + 1, firstNs);
    }

    private void PlaceKnot(Span<RecordedSample> buffer)
    {
        (double Position, double TimeNs) knot =
            (_changes.Positions / _changes.Count, _changes.TimesNs / _changes.Count);
        if (_knot is { } before)
        {
            _slopeNs = (knot.TimeNs - before.TimeNs) / (knot.Position - before.Position);
            FollowLine(buffer, knot, (long)knot.Position);
        }

        _knot = knot;
        _changes = default;
    }

    private void FinishSegment(Span<RecordedSample> buffer)
    {
        if (_changes.Count > 0)
        {
            PlaceKnot(buffer);
        }

        FollowLine(buffer, _knot ?? (_segmentStart, _segmentStartNs), _scanned);
        _knot = null;
        _slopeNs = null;
    }

    private void FollowLine(Span<RecordedSample> buffer, (double Position, double TimeNs) through, long end)
    {
        while (_timed < end)
        {
            double timeNs = through.TimeNs + ((_timed - through.Position) * (_slopeNs ?? _periodNs));
            Stamp(ref buffer[(int)(_timed - _bufferStart)], (long)timeNs);
        }
    }

    private void Stamp(ref RecordedSample sample, long timeNs)
    {
        if (_timed++ == 0)
        {
            _timeShiftNs = -timeNs;
            sample.TimeNs = 0;
            return;
        }

        timeNs = ToMicroseconds(timeNs + _timeShiftNs);
        if (timeNs < _lastTimeNs + _leastStepNs)
        {
            timeNs = _lastTimeNs - timeNs > 4 * _gapNs ? throw Stalled() : _lastTimeNs + _leastStepNs;
            if (timing.Spacing == Spacing.Stamped)
            {
                notes.Warn("repeat", $"a timestamp repeats or steps back, {timeNs / 1e9:0.###} s from the start. "
                    + "Its sample is kept, just after the one before.");
            }
        }

        sample.TimeNs = _lastTimeNs = timeNs;
    }

    private InputException Stalled() => InputException.In(
        path, $"the time stops advancing {_lastTimeNs / 1e9:0.#} s from the start. Mend it, or give --rate.");
}
