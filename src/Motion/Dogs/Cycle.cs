using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static CollarRig.Motion.Dogs.AccelerationLanes;

namespace CollarRig.Motion.Dogs;

/// <summary>One vector for each harmonic of a cycle, the fundamental first.</summary>
[InlineArray(Count)]
internal struct Harmonics
{
    public const int Count = 6;

    private Acceleration _first;
}

/// <summary>
/// A stride, or a moment of some other movement: a straight line, harmonics of the cycle and a breath, in the
/// sensor's axes. Each term has a closed integral, so a mean over any time costs two evaluations.
/// </summary>
internal sealed class Cycle
{
    private const double Turn = 2 * Math.PI;

    private Harmonics _cos;
    private Harmonics _sin;
    private Acceleration _breath;
    private Acceleration _level;
    private Acceleration _slope;
    private Acceleration _integralOffset;

    public long StartNs { get; set; }

    /// <summary>A whole period after the start, or sooner if the bout ends.</summary>
    public long EndNs { get; set; }

    public double Hz { get; set; }

    /// <summary>Steps in a whole cycle, evenly spaced.</summary>
    public int Steps { get; set; }

    /// <summary>The truth at the cycle's start.</summary>
    public DogTruth Truth { get; set; }

    /// <summary>What a full breath adds to the acceleration.</summary>
    public ref Acceleration Breath => ref _breath;

    public ref Harmonics Cos => ref _cos;

    public ref Harmonics Sin => ref _sin;

    private static ReadOnlySpan<double> Inverses => [1, 1.0 / 2, 1.0 / 3, 1.0 / 4, 1.0 / 5, 1.0 / 6];

    private double BreathHz => Truth.BreathsPerMin * (1.0 / 60);

    /// <summary>
    /// Lays the straight line so that the cycle takes up where the last left off, and ends about a rest value.
    /// </summary>
    public void Join(Cycle? last, Acceleration rest)
    {
        // At the start every harmonic's sine is 0, and its cosine 1.
        var breath = PortableMath.SinCos(Truth.Breaths);
        var value = _breath * breath.Sin;
        Acceleration waves = default;
        for (int k = 0; k < Harmonics.Count; k++)
        {
            value += _cos[k];
            waves -= _sin[k] * Inverses[k];
        }

        var integral = (_breath * (breath.Cos / (-Turn * BreathHz))) + (waves * (1 / (Turn * Hz)));
        _level = (last?.At(last.EndNs) ?? rest) - value;
        _slope = (rest - _level) * Hz;
        _integralOffset = (last?.Integral(last.EndNs) ?? default) - integral;
    }

    public Acceleration At(long timeNs)
    {
        double t = Seconds(timeNs);
        var sum = _level + (_slope * t) + (_breath * PortableMath.SinCos(Truth.Breaths + (t * BreathHz)).Sin);
        var (sin1, cos1) = PortableMath.SinCos(t * Hz);
        var (sin, cos) = (sin1, cos1);
        for (int k = 0; k < Harmonics.Count; k++)
        {
            sum += (_cos[k] * cos) + (_sin[k] * sin);
            (sin, cos) = ((sin * cos1) + (cos * sin1), (cos * cos1) - (sin * sin1));
        }

        return sum;
    }

    /// <summary>The integral since the scenario's start, in g·s.</summary>
    public Acceleration Integral(long timeNs)
    {
        var t = new Vector<double>(Seconds(timeNs));
        var (sin1, cos1) = PortableMath.SinCos(t * Hz);
        var lanes = Integrals(t, sin1, cos1, BreathIntegrals(t));
        return new Acceleration(lanes.X[0], lanes.Y[0], lanes.Z[0]);
    }

    /// <summary>Fills in some rows' integrals. It spoils those of the few rows that follow.</summary>
    /// <remarks>It cannot be compiled ahead of time, and vector code is very slow until it is optimised.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Integrate(IntegralTable table, int firstRow, int endRow)
    {
        var timesNs = MemoryMarshal.Cast<long, Vector<long>>(table.TimesNs.AsSpan(firstRow));
        var x = MemoryMarshal.Cast<double, Vector<double>>(table.X.AsSpan(firstRow));
        var y = MemoryMarshal.Cast<double, Vector<double>>(table.Y.AsSpan(firstRow));
        var z = MemoryMarshal.Cast<double, Vector<double>>(table.Z.AsSpan(firstRow));
        int vectors = (endRow - firstRow + Vector<double>.Count - 1) / Vector<double>.Count;

        // A sine is a long chain of operations, of which the processor overlaps several if they have a loop of their
        // own. They wait in the columns that the integrals then take.
        for (int i = 0; i < vectors; i++)
        {
            var t = Seconds(timesNs[i]);
            (x[i], y[i]) = PortableMath.SinCos(t * Hz);
            z[i] = BreathIntegrals(t);
        }

        for (int i = 0; i < vectors; i++)
        {
            var lanes = Integrals(Seconds(timesNs[i]), sin1: x[i], cos1: y[i], breath: z[i]);
            (x[i], y[i], z[i]) = (lanes.X, lanes.Y, lanes.Z);
        }
    }

    public DogTruth TruthAt(long timeNs) => Truth with
    {
        Steps = Truth.Steps + (long)((Seconds(timeNs) * Hz * Steps) + 0.5),
        Breaths = Truth.Breaths + (Seconds(timeNs) * BreathHz),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> BreathIntegrals(Vector<double> t) =>
        PortableMath.SinCos(new Vector<double>(Truth.Breaths) + (t * BreathHz)).Cos / (-Turn * BreathHz);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private AccelerationLanes Integrals(
        Vector<double> t, Vector<double> sin1, Vector<double> cos1, Vector<double> breath)
    {
        var (sin, cos) = (sin1, cos1);
        AccelerationLanes waves = default;
        for (int k = 0; k < Harmonics.Count; k++)
        {
            waves += (Of(_cos[k]) * (sin * Inverses[k])) - (Of(_sin[k]) * (cos * Inverses[k]));
            (sin, cos) = ((sin * cos1) + (cos * sin1), (cos * cos1) - (sin * sin1));
        }

        var line = (Of(_level) + (Of(_slope) * (t * 0.5))) * t;
        return Of(_integralOffset) + line + (Of(_breath) * breath) + (waves * new Vector<double>(1 / (Turn * Hz)));
    }

    private double Seconds(long timeNs) => (timeNs - StartNs) * 1e-9;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector<double> Seconds(Vector<long> timesNs) =>
        Vector.ConvertToDouble(timesNs - new Vector<long>(StartNs)) * 1e-9;
}
