using System.Runtime.CompilerServices;
using CollarRig.Algorithm;

namespace CollarRig.Motion;

/// <summary>A recording as smooth motion for an emulated sensor, with its gaps cut out.</summary>
internal sealed class RecordingMotion : IMotionSource
{
    /// <summary>How far ahead of the latest time asked about the recording's end is known.</summary>
    public const long LookAheadNs = 62_000_000_000;

    private const long LookBackNs = 3_000_000_000;

    private readonly ReadAhead<CurveBlock> _curve;
    private readonly bool _alreadyAveraged;
    private readonly List<CurveBlock> _blocks = [];
    private CurveBlock _block;
    private int _cursor = CurveBlock.First;
    private long _readOnAtNs = long.MinValue;
    private long _lastAreaNs;
    private Acceleration _lastArea;

    public RecordingMotion(Recording recording)
    {
        _curve = recording.ReadAhead(() => new CurveBlock(), new Curve(new Playback(recording)).Fill);
        _alreadyAveraged = CollarSamples.IsCollarsOwn(recording);
        _block = TakeBlock();
        ReadAhead(0);
    }

    /// <summary>The played length. Null while the end is more than <see cref="LookAheadNs"/> away.</summary>
    public long? DurationNs { get; private set; }

    /// <summary>
    /// <see cref="DurationNs"/>, having read to <see cref="LookAheadNs"/> past a time that is about to be played.
    /// </summary>
    public long? DurationSeenFrom(long timeNs)
    {
        ReadAhead(timeNs);
        return DurationNs;
    }

    public Acceleration At(long timeNs)
    {
        ReadAhead(timeNs);
        int index = Find(timeNs);
        ref var from = ref _block.Points[index];
        if (timeNs <= from.TimeNs || index == _block.Last)
        {
            return from.G;
        }

        ref var to = ref _block.Points[index + 1];
        var (rise, slope0, slope1) = Hermite.Weights((double)(timeNs - from.TimeNs) / (to.TimeNs - from.TimeNs));
        return from.G + ((to.G - from.G) * rise) + (from.Slope * slope0) + (to.Slope * slope1);
    }

    /// <summary>The curve's exact mean over the span that the readings cover, whatever their number.</summary>
    public Acceleration Mean(long endNs, long spacingNs, int count)
    {
        Acceleration mean = default;
        Means(endNs, 0, spacingNs, count, new Span<Acceleration>(ref mean));
        return mean;
    }

    public void Means(long firstEndNs, long periodNs, long spacingNs, int count, Span<Acceleration> means)
    {
        long spanNs = spacingNs * count;
        double perNs = 1.0 / spanNs;
        for (int i = 0; i < means.Length; i++)
        {
            long endNs = firstEndNs + (i * periodNs);
            if (_alreadyAveraged || count == 1 || spanNs == 0)
            {
                // A line of a collar's own log is a sensor's mean already, and averaging it again weakens the gait.
                means[i] = At(_alreadyAveraged ? endNs - Sample.PeriodNs : endNs);
                continue;
            }

            long lastNs = endNs + (spacingNs / 2);
            ReadAhead(lastNs);

            // A sensor's spans usually follow on from each other.
            if (_lastAreaNs != lastNs - spanNs)
            {
                StartAt(lastNs - spanNs);
            }

            var area = AreaTo(lastNs);
            means[i] = (area - _lastArea) * perNs;
            (_lastAreaNs, _lastArea) = (lastNs, area);
        }
    }

    private void StartAt(long timeNs) => _lastArea = AreaTo(timeNs);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Acceleration AreaTo(long timeNs)
    {
        int index = Find(timeNs);
        ref var from = ref _block.Points[index];
        var area = from.Area + (from.G * (timeNs - from.TimeNs));
        if (timeNs > from.TimeNs && index != _block.Last)
        {
            ref var to = ref _block.Points[index + 1];
            double widthNs = to.TimeNs - from.TimeNs;
            var (rise, slope0, slope1) = Hermite.Areas((timeNs - from.TimeNs) / widthNs);
            area += (((to.G - from.G) * rise) + (from.Slope * slope0) + (to.Slope * slope1)) * widthNs;
        }

        return area;
    }

    // The last point at or before a time, else the first that is kept. It is a block's last only at the very end.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Find(long timeNs)
    {
        var points = _block.Points;
        if (timeNs < points[CurveBlock.First].TimeNs || timeNs >= _block.EndNs)
        {
            return FindInAnyBlock(timeNs);
        }

        int index = _cursor;
        while (points[index + 1].TimeNs <= timeNs)
        {
            index++;
        }

        while (points[index].TimeNs > timeNs)
        {
            index--;
        }

        return _cursor = index;
    }

    private int FindInAnyBlock(long timeNs)
    {
        int at = 0;
        while (at < _blocks.Count - 1 && _blocks[at].EndNs <= timeNs)
        {
            at++;
        }

        _block = _blocks[at];
        _cursor = timeNs >= _block.EndNs ? _block.Last : CurveBlock.First;
        return timeNs >= _block.EndNs || timeNs < _block.Points[_cursor].TimeNs ? _cursor : Find(timeNs);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReadAhead(long timeNs)
    {
        if (timeNs >= _readOnAtNs && DurationNs is null)
        {
            ReadOn(timeNs);
        }
    }

    private void ReadOn(long nowNs)
    {
        while (nowNs >= _readOnAtNs && DurationNs is null)
        {
            TakeBlock();
            while (_blocks.Count > 1 && _blocks[0].EndNs <= nowNs - LookBackNs)
            {
                if (_block == _blocks[0])
                {
                    (_block, _cursor) = (_blocks[1], CurveBlock.First);
                }

                _curve.GiveBack(_blocks[0]);
                _blocks.RemoveAt(0);
            }
        }
    }

    private CurveBlock TakeBlock()
    {
        var block = _curve.Take() ?? throw new ObjectDisposedException(nameof(Recording));
        _blocks.Add(block);
        _readOnAtNs = block.EndNs - LookAheadNs;
        DurationNs = block.DurationNs;
        return block;
    }
}
