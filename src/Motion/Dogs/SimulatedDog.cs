using CollarRig.Algorithm;

namespace CollarRig.Motion.Dogs;

/// <summary>
/// The acceleration at a dog's collar, with the truth behind it. Both depend only on the profile, scenario and seed,
/// never on how they are sampled. Any time may be asked for, but one more than a few seconds back is found by living
/// the scenario again from its start.
/// </summary>
internal sealed class SimulatedDog(DogProfile profile, Scenario scenario, ulong seed) : IMotionSource
{
    private const int Kept = 64;
    private const int MeansAtOnce = 32;
    private const long WidestIntegratedSpacingNs = 20_000_000;

    private readonly Cycle[] _cycles = [.. Enumerable.Range(0, Kept).Select(_ => new Cycle())];
    private readonly Dictionary<long, Behaviour> _changesByCycle = [];
    private readonly IntegralTable _ends = new(2 * MeansAtOnce);
    private CycleGenerator _generator = new(profile, scenario, seed);
    private long _made;
    private long _current;
    private (long TimeNs, Acceleration Value) _lastIntegral;

    public DogProfile Profile => profile;

    public Scenario Scenario => scenario;

    public ulong Seed => seed;

    public long DurationNs { get; } = scenario.DurationNs;

    /// <summary>The same dog at the start of the same scenario, for a second reader with a pace of its own.</summary>
    public SimulatedDog Twin()
    {
        var twin = new SimulatedDog(profile, scenario, seed);
        foreach (var (cycle, behaviour) in _changesByCycle)
        {
            twin._changesByCycle[cycle] = behaviour;
        }

        return twin;
    }

    /// <summary>Steers the dog live: after the stride that it has reached, it does this until told otherwise.</summary>
    public void Change(Behaviour behaviour)
    {
        ArgumentOutOfRangeException.ThrowIfEqual((int)behaviour, (int)Behaviour.Day, nameof(behaviour));
        _changesByCycle[_made] = behaviour;
    }

    public Acceleration At(long timeNs)
    {
        timeNs = Math.Clamp(timeNs, 0, DurationNs);
        return CycleAt(timeNs).At(timeNs);
    }

    public Acceleration Mean(long endNs, long spacingNs, int count)
    {
        if (IsIntegrated(spacingNs, count))
        {
            long toNs = endNs + (spacingNs / 2);
            return MeanBetween(toNs - (count * spacingNs), toNs);
        }

        Acceleration sum = default;
        for (int i = count - 1; i >= 0; i--)
        {
            sum += At(endNs - (i * spacingNs));
        }

        return sum * (1.0 / count);
    }

    public void Means(long firstEndNs, long periodNs, long spacingNs, int count, Span<Acceleration> means)
    {
        long spanNs = count * spacingNs;
        for (long endNs = firstEndNs; !means.IsEmpty;)
        {
            int made = Math.Min(means.Length, MeansAtOnce);
            long fromNs = endNs + (spacingNs / 2) - spanNs;
            bool inside = fromNs > 0 && fromNs + ((made - 1) * periodNs) + spanNs < DurationNs;
            if (inside && spanNs <= periodNs && IsIntegrated(spacingNs, count))
            {
                MeansInside(fromNs, periodNs, spanNs, means[..made]);
            }
            else
            {
                (means[0], made) = (Mean(endNs, spacingNs, count), 1);
            }

            means = means[made..];
            endNs += made * periodNs;
        }
    }

    public Acceleration MeanBetween(long fromNs, long toNs)
    {
        var start = fromNs == _lastIntegral.TimeNs ? _lastIntegral.Value : Integral(fromNs);
        _lastIntegral = (toNs, Integral(toNs));
        return (_lastIntegral.Value - start) * (1e9 / (toNs - fromNs));
    }

    public DogTruth TruthAt(long timeNs)
    {
        timeNs = Math.Clamp(timeNs, 0, DurationNs);
        return CycleAt(timeNs).TruthAt(timeNs);
    }

    public ActivityLevel LevelAt(long timeNs) => TruthAt(timeNs).Level;

    public long StepsBetween(long fromNs, long toNs)
    {
        long before = fromNs <= 0 ? 0 : TruthAt(fromNs).Steps;
        return TruthAt(toNs).Steps - before;
    }

    /// <summary>
    /// What an ideal collar samples: sample n is the mean of the 80 ms from n·80 ms, in clipped counts.
    /// </summary>
    public IEnumerable<Sample> CollarSamples()
    {
        var twin = Twin();
        for (long timeNs = 0; timeNs + Sample.PeriodNs <= DurationNs; timeNs += Sample.PeriodNs)
        {
            var mean = twin.MeanBetween(timeNs, timeNs + Sample.PeriodNs);
            yield return new Sample(Counts(mean.X), Counts(mean.Y), Counts(mean.Z));
        }
    }

    private static short Counts(double g) =>
        (short)Math.Clamp(Math.Round(g * Sample.CountsPerG), Sample.Min, Sample.Max);

    private static bool IsIntegrated(long spacingNs, int count) =>
        count >= 4 && spacingNs is > 0 and <= WidestIntegratedSpacingNs;

    /// <summary>The means of spans that lie within the scenario and do not overlap.</summary>
    private void MeansInside(long fromNs, long periodNs, long spanNs, Span<Acceleration> means)
    {
        long[] timesNs = _ends.TimesNs;
        int ends = 2 * means.Length;
        for (int i = 0; i < ends; i += 2, fromNs += periodNs)
        {
            timesNs[i] = fromNs;
            timesNs[i + 1] = fromNs + spanNs;
        }

        for (int first = 0, next = 0; first < ends; first = next)
        {
            var cycle = CycleAt(timesNs[first]);
            while (next < ends && timesNs[next] < cycle.EndNs)
            {
                next++;
            }

            cycle.Integrate(_ends, first, next);
        }

        double perSecond = 1e9 / spanNs;
        for (int i = 0; i < ends; i += 2)
        {
            means[i >> 1] = (_ends[i + 1] - _ends[i]) * perSecond;
        }

        _lastIntegral = (timesNs[ends - 1], _ends[ends - 1]);
    }

    private Acceleration Integral(long timeNs)
    {
        long insideNs = Math.Clamp(timeNs, 0, DurationNs);
        var cycle = CycleAt(insideNs);
        return insideNs == timeNs
            ? cycle.Integral(timeNs)
            : cycle.Integral(insideNs) + (cycle.At(insideNs) * ((timeNs - insideNs) * 1e-9));
    }

    private Cycle CycleAt(long timeNs)
    {
        while (true)
        {
            if (_current == _made)
            {
                MakeCycle();
            }

            var cycle = _cycles[_current & (Kept - 1)];
            if (timeNs >= cycle.EndNs && cycle.EndNs < DurationNs)
            {
                _current++;
            }
            else if (timeNs >= cycle.StartNs)
            {
                return cycle;
            }
            else if (--_current < _made - Kept)
            {
                (_generator, _made, _current) = (new CycleGenerator(profile, scenario, seed), 0, 0);
            }
        }
    }

    private void MakeCycle()
    {
        var last = _made == 0 ? null : _cycles[(_made - 1) & (Kept - 1)];
        if (_changesByCycle.TryGetValue(_made, out var behaviour))
        {
            long nowNs = last?.EndNs ?? 0;
            _generator.Interrupt(nowNs, new Bout(behaviour, DurationNs - nowNs));
        }

        _generator.Next(last, _cycles[_made++ & (Kept - 1)]);
    }
}
