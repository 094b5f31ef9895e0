namespace CollarRig.Motion;

/// <summary>
/// A recording, channels and all, at an even rate. Each segment is resampled alone, and keeps its place in time.
/// </summary>
internal sealed class ResampledRecording
{
    private const int Axes = 3;

    private readonly Recording _recording;
    private readonly double _rateHz;
    private readonly Playback? _playback;
    private readonly ReadAhead<SampleBuffer> _outputs;
    private readonly double[] _row;
    private readonly Queue<(long FromNs, string? Label)> _labelChanges = new();
    private Resampler _resampler;
    private SampleBuffer? _lent;
    private string? _labelIn;
    private string? _labelOut;
    private bool _afterGap;
    private bool _ended;

    /// <param name="cutGaps">Gives the acceleration alone, as the one segment that a collar is played.</param>
    public ResampledRecording(Recording recording, double rateHz, bool cutGaps = false)
    {
        _recording = recording;
        _rateHz = rateHz;
        _playback = cutGaps ? new Playback(recording) : null;
        _row = new double[Axes + (cutGaps ? 0 : recording.ChannelCount)];
        _outputs = recording.ReadAhead(() => new SampleBuffer(_row.Length - Axes), Fill);
        _resampler = new Resampler(_row.Length, recording.RateHz, rateHz);
    }

    /// <inheritdoc cref="Recording.Read"/>
    public bool Read(out SampleBatch batch)
    {
        batch = _outputs.Exchange(ref _lent) ? _lent.First(_lent.Count) : default;
        return !batch.Samples.IsEmpty;
    }

    /// <inheritdoc cref="Recording.Samples"/>
    public IEnumerable<RecordedSample> Samples()
    {
        while (_outputs.Exchange(ref _lent))
        {
            for (int i = 0; i < _lent.Count; i++)
            {
                yield return _lent.Samples[i];
            }
        }
    }

    private bool Fill(SampleBuffer output)
    {
        output.Drop(output.Count);
        while (output.Count == 0 && !_ended)
        {
            var input = NextInput();
            for (int i = 0; i < input.Samples.Length; i++)
            {
                Push(input.Samples[i], input.Channels(i), output);
            }

            if (input.Samples.IsEmpty)
            {
                _ended = true;
                _resampler.Finish();
            }

            Drain(output);
        }

        return output.Count > 0;
    }

    private SampleBatch NextInput()
    {
        if (_playback is not null)
        {
            return new SampleBatch(_playback.Read(), [], 0);
        }

        _recording.Read(out var batch);
        return batch;
    }

    private void Push(in RecordedSample sample, ReadOnlySpan<double> channels, SampleBuffer output)
    {
        if (sample.AfterGap)
        {
            _resampler.Finish();
            Drain(output);
            _resampler = new Resampler(_row.Length, _recording.RateHz, _rateHz);
            _afterGap = true;
        }

        if (sample.Label != _labelIn)
        {
            _labelIn = sample.Label;
            _labelChanges.Enqueue((sample.TimeNs, sample.Label));
        }

        (_row[0], _row[1], _row[2]) = sample.G;
        for (int i = 0; i < channels.Length; i++)
        {
            _row[Axes + i] = channels[i];
        }

        _resampler.Push(sample.TimeNs, _row);
    }

    private void Drain(SampleBuffer output)
    {
        while (_resampler.TryRead(out long timeNs, _row))
        {
            while (_labelChanges.TryPeek(out var change) && change.FromNs <= timeNs)
            {
                _labelOut = _labelChanges.Dequeue().Label;
            }

            output.Add(timeNs, new Acceleration(_row[0], _row[1], _row[2]), _labelOut, _row.AsSpan(Axes));
            output.Samples[^1].AfterGap = _afterGap;
            _afterGap = false;
        }
    }
}
