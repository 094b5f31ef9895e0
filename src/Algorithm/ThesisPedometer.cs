using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CollarRig.Algorithm;

/// <summary>Counts peaks of the high-passed axes that stand above an adaptive threshold (Sousa 2017).</summary>
internal sealed class ThesisPedometer(AlgorithmParameters parameters)
{
    private const int LongAgo = 255;

    private readonly Vector128<int> _baseline = Vector128.Create(parameters.PeakBaselineCounts);
    private readonly RecentPeaks[] _axes =
        [new(parameters.PeakBaselineCounts), new(parameters.PeakBaselineCounts), new(parameters.PeakBaselineCounts)];

    private Vector128<int> _previous;
    private Vector128<int> _beforePrevious;
    private int _gap = parameters.StepGapSamples;
    private int _sinceStep = LongAgo;
    private int _steps;

    public bool Stepped => _sinceStep == 0;

    /// <summary>Takes X, Y and Z in the first three lanes. A peak is known one sample after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Push(Vector128<int> next)
    {
        var candidate = _previous;
        var isPeak = Vector128.GreaterThan(candidate, Vector128.Max(_baseline, _beforePrevious))
            & Vector128.GreaterThanOrEqual(candidate, next);
        _beforePrevious = candidate;
        _previous = next;
        _sinceStep += _sinceStep < LongAgo ? 1 : 0;

        bool hit = false;
        for (uint peaks = isPeak.ExtractMostSignificantBits() & 0b111; peaks != 0; peaks &= peaks - 1)
        {
            // Indexing the vector would keep this from being compiled ahead of time.
            int axis = BitOperations.TrailingZeroCount(peaks);
            hit |= _axes[axis].Add(Vector128.ShuffleNative(candidate, Vector128.Create(axis)).ToScalar());
        }

        if (hit && _sinceStep >= _gap)
        {
            _steps++;
            _sinceStep = 0;
        }
    }

    /// <summary>The steps of the window that has just ended at this level.</summary>
    public int EndWindow(ActivityLevel level)
    {
        int steps = level == ActivityLevel.Stop ? 0 : _steps;
        _steps = 0;
        _gap = level == ActivityLevel.Trot ? parameters.TrotStepGapSamples : parameters.StepGapSamples;
        return steps;
    }

    private sealed class RecentPeaks(int baseline)
    {
        private const int Kept = 20;

        private readonly int[] _peaks = [.. Enumerable.Repeat(baseline, Kept)];
        private int _sum = Kept * baseline;
        private int _oldest;

        /// <summary>Whether this peak is above the midpoint of the baseline and the mean of those before it.</summary>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool Add(int peak)
        {
            bool hit = 2 * Kept * peak > _sum + (Kept * baseline);
            _sum += peak - _peaks[_oldest];
            _peaks[_oldest] = peak;
            _oldest = (_oldest + 1) % Kept;
            return hit;
        }
    }
}
