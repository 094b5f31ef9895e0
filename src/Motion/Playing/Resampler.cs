using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CollarRig.Motion;

/// <summary>
/// Brings unevenly timed samples of any number of channels to an even rate, without aliasing or delay. It
/// interpolates to a whole multiple of the target rate, filters, and keeps one sample of each multiple. The first
/// output falls on the first input. Push samples, then read until there is nothing to read.
/// </summary>
internal sealed class Resampler
{
    // Interpolating between the middle two of six samples.
    private const int Held = 6;

    // The six slide along a longer buffer, and are moved back only at its end.
    private const int Room = 64;

    private readonly int _width;
    private readonly int _factor;
    private readonly double _sourcePeriodNs;
    private readonly double _finePeriodNs;
    private readonly double[] _taps;
    private readonly long[] _timesNs = new long[Room];
    private readonly double[] _held;
    private readonly double[][] _fine;
    private int _oldest;
    private int _fineStart;
    private int _fineEnd;
    private long _fineMade;
    private long? _firstNs;
    private long _outputs;
    private long _outputLimit = long.MaxValue;

    public Resampler(int channels, double sourceHz, double targetHz)
    {
        _width = channels;
        _factor = Math.Max(1, (int)Math.Ceiling((sourceHz / targetHz) - 0.02));
        _sourcePeriodNs = 1e9 / sourceHz;
        _finePeriodNs = 1e9 / (targetHz * _factor);
        _taps = LowPass.ForDecimation(_factor);
        _held = new double[Room * channels];
        _fine = [.. Enumerable.Range(0, channels).Select(_ => new double[(4 * _taps.Length) + 1024])];
    }

    /// <summary>Adds a sample, later than the one before.</summary>
    public void Push(long timeNs, ReadOnlySpan<double> values)
    {
        if (_firstNs is null)
        {
            _firstNs = timeNs;
            for (int i = 0; i < Held; i++)
            {
                values.CopyTo(_held.AsSpan(i * _width));
            }

            Repeat(values, _taps.Length / 2);
            return;
        }

        if (++_oldest + Held > Room)
        {
            Array.Copy(_timesNs, _oldest, _timesNs, 0, Held - 1);
            Array.Copy(_held, _oldest * _width, _held, 0, (Held - 1) * _width);
            _oldest = 0;
        }

        int newest = _oldest + Held - 1;
        _timesNs[newest] = timeNs - _firstNs.Value;
        for (int channel = 0; channel < values.Length; channel++)
        {
            _held[(newest * _width) + channel] = values[channel];
        }

        var (fromNs, toNs) = (_timesNs[_oldest + 2], _timesNs[_oldest + 3]);
        for (double atNs; (atNs = _fineMade * _finePeriodNs) < toNs; _fineMade++)
        {
            Interpolate((atNs - fromNs) / (toNs - fromNs));
        }
    }

    /// <summary>Ends the input. The output then lasts as long as it did: 60 s at 12.5 Hz is 750 samples.</summary>
    public void Finish()
    {
        if (_firstNs is not { } firstNs)
        {
            return;
        }

        long lastNs = _timesNs[_oldest + Held - 1];
        double[] last = _held.AsSpan((_oldest + Held - 1) * _width, _width).ToArray();
        Push(firstNs + lastNs, last);
        Push(firstNs + lastNs, last);
        double outputs = (lastNs + _sourcePeriodNs) / (_finePeriodNs * _factor);
        _outputLimit = (long)(outputs + 0.25);
        Repeat(last, (int)Math.Max(0, (_outputLimit * _factor) - _fineMade) + _taps.Length);
    }

    public bool TryRead(out long timeNs, Span<double> values)
    {
        timeNs = _firstNs.GetValueOrDefault() + (long)Math.Round(_outputs * _factor * _finePeriodNs);
        if (_fineEnd - _fineStart < _taps.Length || _outputs >= _outputLimit)
        {
            return false;
        }

        for (int a = 0; a < _width; a += 3)
        {
            var (b, c) = (Math.Min(a + 1, _width - 1), Math.Min(a + 2, _width - 1));
            (values[a], values[b], values[c]) = Filter(Window(a), Window(b), Window(c));
        }

        _fineStart += _factor;
        _outputs++;
        return true;
    }

    private ReadOnlySpan<double> Window(int channel) => _fine[channel].AsSpan(_fineStart, _taps.Length);

    // The vector width is fixed, so that every processor adds in the same order. Each addition must wait for the one
    // before, so three channels take little longer than one.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double A, double B, double C) Filter(
        ReadOnlySpan<double> a, ReadOnlySpan<double> b, ReadOnlySpan<double> c)
    {
        var taps = _taps;
        var (sumsA, sumsB, sumsC) = (Vector256<double>.Zero, Vector256<double>.Zero, Vector256<double>.Zero);
        int whole = taps.Length / 4 * 4;
        for (nuint i = 0; i < (nuint)whole; i += 4)
        {
            var four = Vector256.LoadUnsafe(ref MemoryMarshal.GetArrayDataReference(taps), i);
            sumsA += four * Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(a), i);
            sumsB += four * Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(b), i);
            sumsC += four * Vector256.LoadUnsafe(ref MemoryMarshal.GetReference(c), i);
        }

        var (sumA, sumB, sumC) = (Sum(sumsA), Sum(sumsB), Sum(sumsC));
        for (int i = whole; i < taps.Length; i++)
        {
            sumA += taps[i] * a[i];
            sumB += taps[i] * b[i];
            sumC += taps[i] * c[i];
        }

        return (sumA, sumB, sumC);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Sum(Vector256<double> four) => four[0] + four[1] + four[2] + four[3];

    private void Interpolate(double u)
    {
        if (_fineEnd == _fine[0].Length)
        {
            MakeRoom();
        }

        var (rise, slope0, slope1) = Hermite.Weights(u);
        int w = _width;
        for (int channel = 0; channel < w; channel++)
        {
            ReadOnlySpan<double> y = _held.AsSpan((_oldest * w) + channel);
            double leaving = ((y[3 * w] - y[w]) * Hermite.Near) - ((y[4 * w] - y[0]) * Hermite.Far);
            double arriving = ((y[4 * w] - y[2 * w]) * Hermite.Near) - ((y[5 * w] - y[w]) * Hermite.Far);
            _fine[channel][_fineEnd] =
                y[2 * w] + ((y[3 * w] - y[2 * w]) * rise) + (leaving * slope0) + (arriving * slope1);
        }

        _fineEnd++;
    }

    private void Repeat(ReadOnlySpan<double> values, int count)
    {
        for (int i = 0; i < count; i++, _fineEnd++)
        {
            MakeRoom();
            for (int channel = 0; channel < _width; channel++)
            {
                _fine[channel][_fineEnd] = values[channel];
            }
        }
    }

    private void MakeRoom()
    {
        if (_fineEnd < _fine[0].Length)
        {
            return;
        }

        _fineEnd -= _fineStart;
        for (int channel = 0; channel < _width; channel++)
        {
            var old = _fine[channel];
            _fine[channel] = 2 * _fineEnd > old.Length ? new double[2 * old.Length] : old;
            Array.Copy(old, _fineStart, _fine[channel], 0, _fineEnd);
        }

        _fineStart = 0;
    }
}
