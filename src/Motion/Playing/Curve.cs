using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CollarRig.Motion;

/// <summary>A sample, with what it takes to interpolate and to integrate up to the next.</summary>
internal struct CurvePoint
{
    public long TimeNs;
    public Acceleration G;
    public Acceleration Slope;

    /// <summary>The curve's integral from time zero, in g·ns.</summary>
    public Acceleration Area;
}

/// <summary>A stretch of a curve. Its first point is the last of the stretch before.</summary>
internal sealed class CurveBlock : IBlock
{
    /// <summary>The index of the first point. Those outside the stretch only serve to work out its slopes.</summary>
    public const int First = 1;

    public CurvePoint[] Points { get; set; } = [];

    public int Count { get; set; }

    public int Last => First + Count;

    public long EndNs => Points[Last].TimeNs;

    /// <summary>The played length, in the last stretch only.</summary>
    public long? DurationNs { get; set; }
}

/// <summary>Fits a <see cref="Hermite"/> curve through a playback's samples, a stretch at a time.</summary>
internal sealed class Curve(Playback playback)
{
    // A point's slope needs two neighbours on each side. So a stretch starts from the last four points of the one
    // before, of which two are unfinished, and the ends are padded with copies.
    private const int Carried = 4;

    private CurvePoint[]? _carried;
    private bool _ended;

    /// <summary>Replaces a block with the next stretch. False after the last.</summary>
    public bool Fill(CurveBlock block)
    {
        if (_ended)
        {
            return false;
        }

        var samples = playback.Read();
        if (_carried is null)
        {
            var first = new CurvePoint { G = samples[0].G };
            _carried = [first, first, first, first];
        }

        _ended = samples.IsEmpty;
        if (_ended)
        {
            var last = new RecordedSample(_carried[^1].TimeNs, _carried[^1].G);
            samples = new[] { last, last };
        }

        if (block.Points.Length < Carried + samples.Length)
        {
            block.Points = GC.AllocateUninitializedArray<CurvePoint>(Carried + samples.Length + (samples.Length / 16));
        }

        var points = block.Points.AsSpan(0, Carried + samples.Length);
        _carried.CopyTo(points);
        Fit(samples, points, axis: 0);
        Fit(samples, points, axis: 1);
        points[^Carried..].CopyTo(_carried);
        block.Count = samples.Length;
        block.DurationNs = _ended ? playback.LengthNs : null;
        return true;
    }

    // A vector holds an axis and the next, so two passes do all three. The neighbours stay in registers.
    private static void Fit(ReadOnlySpan<RecordedSample> samples, Span<CurvePoint> points, nuint axis)
    {
        var (secondBefore, before) = (Load(points[0].G, axis), Load(points[1].G, axis));
        var (here, after) = (Load(points[2].G, axis), Load(points[3].G, axis));
        var (slopeBefore, area) = (Load(points[1].Slope, axis), Load(points[1].Area, axis));
        ref var point = ref points[1];
        foreach (ref readonly var sample in samples)
        {
            long beforeNs = point.TimeNs;
            point = ref Unsafe.Add(ref point, 1);
            var secondAfter = Load(sample.G, axis);
            Unsafe.Add(ref point, 2).TimeNs = sample.TimeNs;
            Store(secondAfter, ref Unsafe.Add(ref point, 2).G, axis);

            var slope = ((after - before) * Hermite.Near) - ((secondAfter - secondBefore) * Hermite.Far);
            var mean = ((before + here) * 0.5) + ((slopeBefore - slope) * (1.0 / 12));
            area += mean * (double)(point.TimeNs - beforeNs);
            Store(slope, ref point.Slope, axis);
            Store(area, ref point.Area, axis);
            (secondBefore, before, here, after, slopeBefore) = (before, here, after, secondAfter, slope);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> Load(in Acceleration from, nuint axis) =>
        Vector128.LoadUnsafe(ref Unsafe.As<Acceleration, double>(ref Unsafe.AsRef(in from)), axis);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector128<double> pair, ref Acceleration to, nuint axis) =>
        pair.StoreUnsafe(ref Unsafe.As<Acceleration, double>(ref to), axis);
}
