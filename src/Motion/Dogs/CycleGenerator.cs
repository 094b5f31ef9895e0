using System.Runtime.CompilerServices;
using CollarRig.Algorithm;

namespace CollarRig.Motion.Dogs;

/// <summary>Makes a dog's cycles one after another, each joined smoothly to the last.</summary>
internal sealed class CycleGenerator
{
    private const double SettlingHz = 3;

    private readonly Scenario _scenario;
    private readonly Repertoire _repertoire;
    private readonly Routine _routine;
    private readonly SeededRandom _random;
    private readonly FieldVariation? _field;
    private readonly (Movement Movement, double Scale)?[,] _known =
        new (Movement, double)?[(int)Behaviour.Day, (int)Manner.Turning + 1];

    private readonly (Movement Movement, double Scale)?[,] _changes = new (Movement, double)?[3, 3];
    private IEnumerator<Bout> _bouts;
    private Bout _bout;
    private long _boutEndNs;
    private int _cyclesIntoBout;

    // Each drifts about 0 with a deviation of 1.
    private double _pace;
    private double _strength;
    private double _breathing;
    private double _pitchWander;
    private double _rollWander;

    private double _heldPitchDeg;
    private double _heldRollDeg;
    private double _collarDeg;
    private double _lastScale;

    public CycleGenerator(DogProfile dog, Scenario scenario, ulong seed)
    {
        _scenario = scenario;
        _repertoire = new Repertoire(dog, scenario.Limp, scenario.Field);
        _field = scenario.Field ? new FieldVariation(seed) : null;
        _routine = new Routine(dog, scenario, seed);
        _random = SeededRandom.For(seed, "dog motion");
        _bouts = _routine.Bouts().GetEnumerator();
        _collarDeg = scenario.CollarAngleDeg;
    }

    /// <summary>Drops the rest of the scenario for one bout, which starts with the next cycle.</summary>
    public void Interrupt(long nowNs, Bout bout)
    {
        _bouts = _routine.Unfold(bout).GetEnumerator();
        _boutEndNs = nowNs;
    }

    /// <summary>Fills <paramref name="cycle"/> with what follows <paramref name="last"/>, or with the first.</summary>
    public void Next(Cycle? last, Cycle cycle)
    {
        cycle.StartNs = last?.EndNs ?? 0;
        var before = last?.TruthAt(last.EndNs);
        if (cycle.StartNs >= _boutEndNs)
        {
            StartBout(cycle.StartNs, before?.Posture);
        }

        var posture = _bout.Behaviour.Posture();
        var leaving = before?.Posture == posture ? null : before?.Posture;
        var (movement, scale) = leaving is { } from
            ? _changes[(int)from, (int)posture] ??= Scaled(Repertoire.Change(from, posture))
            : Usual();
        Drift();

        cycle.Hz = movement.Hz * (1 + (movement.Jitter * ((0.8 * _random.Normal()) + (0.6 * _pace))));
        if (_field is not null && leaving is null && _bout.Manner == Manner.Plain)
        {
            var (quicker, stronger) = _field.Next(_bout.Behaviour, movement);
            (cycle.Hz, scale) = (cycle.Hz * quicker, scale * stronger);
        }

        if (last is not null && _cyclesIntoBout == 0)
        {
            (cycle.Hz, scale) = Eased(last, movement, cycle.Hz, scale, leaving is not null);
        }

        _lastScale = scale;
        _cyclesIntoBout++;
        cycle.EndNs = Math.Min(_boutEndNs, cycle.StartNs + (long)(1e9 / cycle.Hz));
        cycle.Steps = movement.Steps;
        cycle.Truth = new DogTruth(
            _bout.Whole,
            _bout.Behaviour.Level(),
            posture,
            leaving,
            before?.Steps ?? 0,
            before?.Breaths ?? 0,
            (_bout.BreathsPerMin ?? Usual().Movement.BreathsPerMin) * (1 + (0.03 * _breathing)));

        var rest = Shape(cycle, movement, scale * PortableMath.Exp(movement.Swell * _strength));
        cycle.Join(last, rest);
    }

    private static (Movement, double) Scaled(Movement movement) => (movement, movement.Scale());

    private (Movement Movement, double Scale) Usual() =>
        _known[(int)_bout.Behaviour, (int)_bout.Manner] ??= Scaled(_repertoire.Of(_bout.Behaviour, _bout.Manner));

    private void StartBout(long nowNs, Posture? before)
    {
        _bout = _bouts.MoveNext() ? _bouts.Current : throw new InvalidOperationException("The scenario has ended.");
        _boutEndNs = nowNs + _bout.DurationNs;
        _cyclesIntoBout = 0;

        // The neck's angle overlaps between postures, which is why they are hard to tell apart at the collar.
        var posture = _bout.Behaviour.Posture();
        if (posture != before)
        {
            _heldPitchDeg = (posture == Posture.Sit ? 16 : posture == Posture.Lie ? -12 : 0) + (5 * _random.Normal());
            _heldRollDeg = (posture == Posture.Lie ? 18 : 3) * _random.Normal();
        }
    }

    /// <summary>A bout's first cycle lies between the old movement and the new.</summary>
    private (double Hz, double Scale) Eased(
        Cycle last, Movement movement, double hz, double scale, bool changesPosture) =>
        movement.Steps > 0 ? (last.Steps > 0 ? (0.6 * hz) + (0.4 * last.Hz) : hz, (0.6 * scale) + (0.4 * _lastScale))
        : !changesPosture && (last.Truth.Level > ActivityLevel.Stop || _lastScale > 0.2) ? (SettlingHz, scale)
        : (hz, scale);

    private void Drift()
    {
        _pace = _random.Drifted(_pace, 0.95);
        _strength = _random.Drifted(_strength, 0.85);
        _breathing = _random.Drifted(_breathing, 0.8);
        _pitchWander = _random.Drifted(_pitchWander, 0.97);
        _rollWander = _random.Drifted(_rollWander, 0.97);
    }

    /// <summary>Sets the cycle's waves in the sensor's axes, and returns gravity in them.</summary>
    private Acceleration Shape(Cycle cycle, Movement movement, double scale)
    {
        if (movement.Steps > 0)
        {
            _collarDeg += _scenario.CollarTurnDegPerMin * ((cycle.EndNs - cycle.StartNs) / 60e9);
        }

        var mounting = new Mounting(
            _heldPitchDeg + (movement.WanderDeg * _pitchWander),
            _collarDeg + _heldRollDeg + (movement.WanderDeg * _rollWander));

        // Noise goes into the sines alone: they are zero where cycles meet.
        var noise = movement.Noise * scale;
        for (int k = 0; k < Harmonics.Count; k++)
        {
            var drawn =
                new Acceleration(noise.X * _random.Normal(), noise.Y * _random.Normal(), noise.Z * _random.Normal());
            cycle.Sin[k] = mounting.ToSensor(movement.NoiseAt(k + 1, drawn));
            cycle.Cos[k] = default;
        }

        foreach (ref readonly var wave in movement.Waves.AsSpan())
        {
            var peak = mounting.ToSensor(new Acceleration(wave.X, wave.Y, wave.Z) * scale);
            var (sin, cos) = wave.Phase;
            cycle.Sin[wave.Harmonic - 1] += peak * cos;
            cycle.Cos[wave.Harmonic - 1] += peak * sin;
        }

        cycle.Breath = mounting.ToSensor(new Acceleration(0.2, 0.8, 0.56) * movement.BreathG);
        return mounting.ToSensor(Acceleration.FaceUp);
    }

    /// <summary>The neck pitched about x, then the collar turned about the neck, which is y.</summary>
    private readonly struct Mounting(double pitchDeg, double rollDeg)
    {
        private readonly (double Sin, double Cos) _pitch = PortableMath.SinCos(pitchDeg / 360);
        private readonly (double Sin, double Cos) _roll = PortableMath.SinCos(rollDeg / 360);

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Acceleration ToSensor(Acceleration dog)
        {
            double y = (dog.Y * _pitch.Cos) + (dog.Z * _pitch.Sin);
            double z = (dog.Z * _pitch.Cos) - (dog.Y * _pitch.Sin);
            return new Acceleration((dog.X * _roll.Cos) - (z * _roll.Sin), y, (dog.X * _roll.Sin) + (z * _roll.Cos));
        }
    }
}
