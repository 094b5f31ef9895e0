using CollarRig.Benches;
using CollarRig.Emulator.Sensor;
using CollarRig.Emulator.Time;
using CollarRig.Motion;

namespace CollarRig.Emulator;

/// <summary>Plays motion, which starts at zero, to a sensor, which reads at the bench's time.</summary>
internal sealed class MotionStage : IMotionStage
{
    private readonly EventQueue _time;
    private readonly SensorModel _sensor;
    private IMotionSource? _cued;

    public MotionStage(EventQueue time, SensorModel sensor)
    {
        _time = time;
        _sensor = sensor;
        sensor.Activated += OnActivated;
    }

    public void Play(IMotionSource motion)
    {
        _cued = null;
        _sensor.Motion = new Shifted(motion, _time.NowNs);
    }

    public void Cue(IMotionSource motion) => _cued = motion;

    private void OnActivated()
    {
        if (_cued is { } motion)
        {
            _cued = null;
            _sensor.Motion = new Shifted(motion, _sensor.NextSampleNs - _sensor.SamplePeriodNs);
            _sensor.RestartNoise(_sensor.Options.Seed);
        }
    }

    private sealed class Shifted(IMotionSource motion, long startNs) : IMotionSource
    {
        public Acceleration At(long timeNs) => motion.At(timeNs - startNs);

        public Acceleration Mean(long endNs, long spacingNs, int count) =>
            motion.Mean(endNs - startNs, spacingNs, count);

        public void Means(long firstEndNs, long periodNs, long spacingNs, int count, Span<Acceleration> means) =>
            motion.Means(firstEndNs - startNs, periodNs, spacingNs, count, means);
    }
}
