using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CollarRig.Algorithm;

/// <summary>
/// Turns the collar's samples, at 12.5 Hz, into a level, steps and energy for every two seconds. Its arithmetic is
/// that of integers. It allocates nothing after construction, and keeps no counter that grows with time.
/// </summary>
public sealed class ActivityTracker
{
    private readonly AlgorithmParameters _parameters;
    private readonly ThesisPedometer? _thesis;
    private readonly FootfallPedometer? _footfall;
    private CadencePedometer? _cadence;
    private CalorieModel _calories;
    private HighPass _highPass;
    private bool _started;
    private int _samples;
    private int _magnitudeSum;

    /// <summary>Starts a tracker that has seen no samples.</summary>
    /// <exception cref="ArgumentException">A parameter is out of range.</exception>
    public ActivityTracker(AlgorithmParameters parameters)
    {
        _parameters = Checked(parameters);
        _calories = new CalorieModel(parameters);
        _thesis = parameters.Kind == AlgorithmKind.Thesis ? new ThesisPedometer(parameters) : null;
        _cadence = parameters.Kind == AlgorithmKind.Cadence ? new CadencePedometer() : null;
        _footfall = parameters.Kind == AlgorithmKind.Footfall ? new FootfallPedometer() : null;
    }

    /// <summary>Whether the last sample made a thesis step, which a window that ends as stop still drops.</summary>
    internal bool Stepped => _thesis?.Stepped ?? false;

    /// <summary>What the cadence pedometer decided in the last window.</summary>
    internal DecisionTrace Trace => _cadence?.Trace ?? default;

    /// <summary>The rhythm that the footfall pedometer saw in the last window.</summary>
    internal Beat Beat => _footfall?.Beat ?? default;

    /// <summary>Takes the next sample. A value beyond the sensor's 12 bits is clipped, as the sensor would.</summary>
    /// <param name="sample">The sample.</param>
    /// <param name="window">The window that this sample finished, if it did.</param>
    /// <returns>True for every 25th sample.</returns>
    public bool Push(Sample sample, out WindowResult window)
    {
        Push(new ReadOnlySpan<Sample>(in sample), out window);
        return _samples == 0;
    }

    /// <summary>Takes samples up to the end of the present window, and returns how many that was.</summary>
    /// <param name="samples">The next samples.</param>
    /// <param name="window">The window that they finished. If none, its level is none.</param>
    internal int Push(ReadOnlySpan<Sample> samples, out WindowResult window)
    {
        samples = samples[..Math.Min(samples.Length, WindowResult.Samples - _samples)];
        if (!_started && !samples.IsEmpty)
        {
            Start(samples[0]);
        }

        foreach (ref readonly var sample in samples)
        {
            var raw = Clipped(sample);
            var filtered = _highPass.Push(raw);
            _magnitudeSum += Magnitude(filtered);
            _thesis?.Push(filtered);
            _cadence?.Push(_samples, Magnitude(raw));
            _footfall?.Push(_samples, raw[0], raw[1], raw[2], Magnitude(raw));
            _samples++;
        }

        window = _samples == WindowResult.Samples ? EndWindow() : default;
        return samples.Length;
    }

    /// <summary>Takes a new weight and heart rate curve for the next window to finish. All else is kept.</summary>
    internal void SetDog(AlgorithmParameters parameters) => _calories = new CalorieModel(Checked(parameters));

    /// <summary>A tracker in the same state, with which to try out what comes next. Only for cadence.</summary>
    internal ActivityTracker Fork()
    {
        var copy = (ActivityTracker)MemberwiseClone();
        copy._cadence = _cadence?.Copy() ?? throw new InvalidOperationException("Only a cadence tracker can fork.");
        return copy;
    }

    private static AlgorithmParameters Checked(AlgorithmParameters parameters)
    {
        ArgumentNullException.ThrowIfNull(parameters);
        return parameters.Problem is { } problem
            ? throw new ArgumentException($"These parameters cannot be used: {problem}.", nameof(parameters))
            : parameters;
    }

    // X, Y and Z go through each stage together, in the first three lanes of a vector. Whatever takes a vector is
    // inlined, since a call that passes one keeps its caller from being compiled ahead of time.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<int> Clipped(in Sample sample) => Vector128.Min(
        Vector128.Max(Vector128.Create(sample.X, sample.Y, sample.Z, 0), Vector128.Create((int)Sample.Min)),
        Vector128.Create((int)Sample.Max));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Magnitude(Vector128<int> axes) => (int)IntegerMath.Sqrt((uint)Vector128.Sum(axes * axes));

    private void Start(Sample first)
    {
        var raw = Clipped(first);
        _highPass = new HighPass(raw);
        _cadence?.Start(Magnitude(raw));
        _footfall?.Start(raw[0], raw[1], raw[2], Magnitude(raw));
        _started = true;
    }

    private WindowResult EndWindow()
    {
        // The mean of 25 samples, at 1024 counts to 1000 mg.
        int activityMg = _magnitudeSum * 5 / 128;
        _magnitudeSum = 0;
        _samples = 0;

        var level = _parameters.LevelOf(activityMg);
        var (microKcal, activeMicroKcal) = _calories.Of(activityMg);
        int steps = _cadence?.EndWindow(level, activityMg)
            ?? _footfall?.EndWindow(level, activityMg)
            ?? _thesis!.EndWindow(level);
        return new WindowResult(level, steps, activityMg, microKcal, activeMicroKcal);
    }
}
