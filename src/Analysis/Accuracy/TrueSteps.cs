using CollarRig.Algorithm;
using CollarRig.Files;
using CollarRig.Motion;

namespace CollarRig.Analysis.Accuracy;

/// <summary>The true steps that a recording carries as a running count. Only the last rises are remembered.</summary>
internal sealed class TrueSteps
{
    private const int MaxRises = 4096;

    private readonly Queue<(long PlayedNs, long From)> _rises = [];
    private long _forgottenNs = long.MinValue;
    private long _steps;

    /// <param name="recording">Opened with that column as its one channel. All of it is checked.</param>
    /// <param name="column">The column's name, for an error.</param>
    /// <param name="untilNs">Steps from this time on are not counted. Times are those that a collar is played.</param>
    public TrueSteps(Recording recording, string column, long untilNs, CancellationToken cancellation)
    {
        bool lineBySample = CollarSamples.IsCollarsOwn(recording);
        RecordedSample previous = default;
        double last = 0;
        long cutNs = 0;
        for (long index = 0; recording.Read(out var batch);)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int i = 0; i < batch.Samples.Length; i++, index++)
            {
                var sample = batch.Samples[i];
                double count = batch.Channels(i)[0];
                if (count < last || !double.IsInteger(count) || count > int.MaxValue)
                {
                    throw InputException.In(
                        recording.Path,
                        $"column {Spelling.Quote(column)} goes from {last} to {count} at {sample.TimeNs / 1e9:0.##} s, "
                        + "so it is not a running count of steps. Choose another with --steps-column.");
                }

                long gapNs = sample.TimeNs - previous.TimeNs;
                cutNs += sample.AfterGap
                    ? gapNs - Playback.PlayedGapNs(gapNs, sample.G - previous.G, recording.Timing.PeriodNs)
                    : 0;
                long playedNs = lineBySample ? index * Sample.PeriodNs : sample.TimeNs - cutNs;
                if (index > 0 && count > last && playedNs < untilNs)
                {
                    Rise(playedNs, (long)(count - last));
                }

                (previous, last) = (sample, count);
            }
        }
    }

    /// <summary>How far the count rises before a time. Null if that time has been forgotten.</summary>
    public long? Before(long timeNs) =>
        timeNs <= _forgottenNs ? null
        : _rises.FirstOrDefault(rise => rise.PlayedNs >= timeNs, (PlayedNs: 0, From: _steps)).From;

    private void Rise(long playedNs, long steps)
    {
        _forgottenNs = _rises.Count == MaxRises ? _rises.Dequeue().PlayedNs : _forgottenNs;
        _rises.Enqueue((playedNs, _steps));
        _steps += steps;
    }
}
