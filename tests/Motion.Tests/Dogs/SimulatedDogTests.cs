using System.Numerics;
using CollarRig.Algorithm;
using CollarRig.Motion.Dogs;

namespace CollarRig.Motion.Tests.Dogs;

internal sealed class SimulatedDogTests
{
    private const long Second = 1_000_000_000;

    public static SimulatedDog Dog(string script, double kg = 20, ulong seed = 1) =>
        new(new DogProfile { WeightKg = kg }, Scenario.Parse(script), seed);

    public static IEnumerable<WindowResult> Windows(IEnumerable<Sample> samples, AlgorithmKind kind = default)
    {
        var tracker = new ActivityTracker(new AlgorithmParameters { Kind = kind });
        foreach (var sample in samples)
        {
            if (tracker.Push(sample, out var window))
            {
                yield return window;
            }
        }
    }

    [Test]
    public void Steady_gaits_land_in_their_levels([Values(2, 5, 12, 30, 45)] double kg, [Values(0.5, 14)] double years)
    {
        foreach (var level in Enum.GetValues<ActivityLevel>().Skip(1))
        {
            var scenario = new Scenario([Bout.Of((Behaviour)level, 400)]);
            var dog = new SimulatedDog(new DogProfile { WeightKg = kg, AgeYears = years }, scenario, 1);

            Assert.That(Windows(dog.CollarSamples()).Count(w => w.Level == level), Is.AtLeast(198), $"{level}");
        }
    }

    [Test]
    public void Cadence_counts_the_field_protocol_within_five_percent([Values(5, 12, 25, 45)] double kg)
    {
        var dog = new SimulatedDog(new DogProfile { WeightKg = kg }, ScenarioFile.Load("field-protocol"), 1);

        Assert.That(
            Windows(dog.CollarSamples(), AlgorithmKind.Cadence).Sum(w => w.Steps),
            Is.EqualTo(dog.StepsBetween(0, dog.DurationNs)).Within(5).Percent);
    }

    [Test]
    public void Strides_follow_the_allometry([Values(2, 10, 45)] double kg)
    {
        var dog = Dog("trot:300,run:300", kg);

        Assert.That(dog.StepsBetween(0, 300 * Second), Is.EqualTo(600 * 3.35 * Math.Pow(kg, -0.13)).Within(1).Percent);
        Assert.That(
            dog.StepsBetween(300 * Second, 600 * Second),
            Is.EqualTo(300 * 4.44 * Math.Pow(kg, -0.156)).Within(1).Percent);
    }

    [Test]
    public void Each_true_step_is_a_bounce_of_the_collar([Values("walk:120", "trot:120", "run:120")] string script)
    {
        var dog = Dog(script);
        int bounces = 0;
        bool up = false;
        for (long t = 0; t < dog.DurationNs; t += Second / 200)
        {
            double z = dog.MeanBetween(t, t + (Second / 10)).Z;
            bounces += !up && z > 1.04 ? 1 : 0;
            up = up ? z > 0.96 : z > 1.04;
        }

        Assert.That(bounces, Is.EqualTo(dog.StepsBetween(0, dog.DurationNs)).Within(2).Percent);
    }

    [Test]
    public void The_mean_is_that_of_the_readings_even_across_the_ends()
    {
        var dog = new SimulatedDog(DogProfile.Random(3), Scenario.Parse("run:3,sit:2,shake:1,pant:2,play:9"), 3);
        for (long endNs = -Second; endNs < 18 * Second; endNs += 77_000_000)
        {
            var sum =
                Enumerable.Range(0, 128).Aggregate(default(Acceleration), (s, i) => s + dog.At(endNs - (i * 625_000)));

            Assert.That((dog.Mean(endNs, 625_000, 128) - (sum * (1.0 / 128))).Magnitude, Is.LessThan(0.0003));
        }
    }

    [TestCase(80_000_000, 32)]
    [TestCase(81_234_567, 32)]
    [TestCase(1_250_001, 4)]
    [TestCase(640_000_001, 128)]
    [TestCase(20_000_000, 2)]
    public void Means_taken_together_are_those_taken_singly_from_before_the_start_to_after_the_end(
        long periodNs, int readings)
    {
        const string script = "walk:3,intense-run:2,lie:4,shake:1,trot:2";
        var (together, singly) = (Dog(script), Dog(script));
        var random = new SeededRandom(1);
        long spacingNs = periodNs / readings;
        for (long endNs = -3 * periodNs; endNs < together.DurationNs + Second;)
        {
            var means = new Acceleration[random.Below(70)];
            together.Means(endNs, periodNs, spacingNs, readings, means);

            var expected = means.Select((_, i) => singly.Mean(endNs + (i * periodNs), spacingNs, readings));
            Assert.That(means.SequenceEqual(expected), $"from {endNs} ns");
            endNs += means.Length * periodNs;
        }
    }

    [Test]
    public void A_vector_of_sines_has_the_bits_of_each_alone()
    {
        var random = new SeededRandom(1);
        foreach (double turns in Enumerable.Range(-1000, 2000).SelectMany(i => new[] { i / 8.0, i * random.Unit() }))
        {
            var (sin, cos) = PortableMath.SinCos(new Vector<double>(turns));

            Assert.That((sin[0], cos[0]), Is.EqualTo(PortableMath.SinCos(turns)));
        }
    }

    [Test]
    public void The_motion_never_jumps()
    {
        var dog = new SimulatedDog(new DogProfile(), Scenario.Parse("walk:2,intense-run:1.3,lie:2,trot:2,stop:1"), 2);
        double largest = 0;
        for (long t = 0; t < dog.DurationNs; t += 50_000)
        {
            largest = Math.Max(largest, (dog.At(t + 50_000) - dog.At(t)).Magnitude);
        }

        Assert.That(largest, Is.LessThan(0.01));
    }

    [Test]
    public void What_is_found_at_a_time_does_not_depend_on_what_was_asked_before()
    {
        var wandering = Dog("play:100,day:500");
        var random = new SeededRandom(1);
        for (int i = 0; i < 50; i++)
        {
            long t = (long)random.Between(-5e9, 610e9);
            var fresh = wandering.Twin();

            Assert.That((wandering.At(t), wandering.TruthAt(t)), Is.EqualTo((fresh.At(t), fresh.TruthAt(t))));
        }
    }

    [Test]
    public void A_seed_gives_the_same_samples_on_every_machine()
    {
        static string Digest(ulong seed)
        {
            var digest = new WindowDigest();
            var dog = new SimulatedDog(DogProfile.Random(7), Scenario.Random(7, TimeSpan.FromMinutes(20)), seed);
            Windows(dog.CollarSamples()).ToList().ForEach(window => digest.Add(window));
            return digest.ToString();
        }

        Assert.That(Digest(1), Is.EqualTo("ec71b45303aefdfd").And.Not.EqualTo(Digest(2)));
    }

    [Test]
    public void The_truth_changes_exactly_when_the_script_does()
    {
        var dog = Dog("walk:10,trot:5.5,sit:5,scratch:3");

        Assert.That(dog.LevelAt((10 * Second) - 1), Is.EqualTo(ActivityLevel.Walk));
        Assert.That(dog.LevelAt(10 * Second), Is.EqualTo(ActivityLevel.Trot));
        Assert.That(dog.TruthAt(15_600_000_000).Label, Is.EqualTo("stand-to-sit"));
        Assert.That(dog.TruthAt(17 * Second).Label, Is.EqualTo("sit"));
        Assert.That(dog.StepsBetween(15_500_000_000, long.MaxValue), Is.Zero);
    }

    [Test]
    public void A_live_change_takes_hold_within_a_stride_and_is_remembered()
    {
        var dog = new SimulatedDog(new DogProfile(), Scenario.Endless(Behaviour.Walk), 1);
        dog.At(100 * Second);

        dog.Change(Behaviour.Run);

        Assert.That(dog.LevelAt(101 * Second), Is.EqualTo(ActivityLevel.Run));
        var later = dog.At(500 * Second);
        Assert.That(dog.LevelAt(99 * Second), Is.EqualTo(ActivityLevel.Walk));
        Assert.That(new[] { dog.At(500 * Second), dog.Twin().At(500 * Second) }, Is.All.EqualTo(later));
    }

    [Test]
    public void A_turning_collar_moves_gravity_round_the_neck_but_keeps_the_level()
    {
        var dog = new SimulatedDog(new DogProfile(), Scenario.Parse("walk:180") with { CollarTurnDegPerMin = 30 }, 1);

        Assert.That(dog.MeanBetween(0, 4 * Second).Z, Is.GreaterThan(0.95));
        Assert.That(dog.MeanBetween(176 * Second, 180 * Second).X, Is.LessThan(-0.95));
        Assert.That(Windows(dog.CollarSamples()).Select(w => w.Level), Is.All.EqualTo(ActivityLevel.Walk));
    }

    [Test]
    public void A_limp_makes_alternate_steps_unlike()
    {
        static double Asymmetry(double limp)
        {
            var dog = new SimulatedDog(new DogProfile(), Scenario.Parse("trot:60") with { Limp = limp }, 1);
            double sum = 0;
            for (long t = 0; t < dog.DurationNs; t += Second / 100)
            {
                sum += dog.At(t).Z * (dog.TruthAt(t).Steps % 2 == 0 ? 1 : -1);
            }

            return Math.Abs(sum / 6000);
        }

        Assert.That(Asymmetry(0.8), Is.GreaterThan(3 * Asymmetry(0)));
    }

    [TestCase("week", 9)]
    [TestCase("lame-week", 14)]
    public void Days_are_quietest_in_the_small_hours_and_busiest_when_published(string scenario, int busiestFromHour)
    {
        var dog = new SimulatedDog(new DogProfile(), ScenarioFile.Load(scenario), 1);
        var steps = new long[24];
        for (int hour = 0; hour < 7 * 24; hour++)
        {
            steps[hour % 24] += dog.StepsBetween(hour * 3600 * Second, (hour + 1) * 3600 * Second);
        }

        long FiveHours(int from) => steps.Skip(from).Take(5).Sum();
        Assert.That(Enumerable.Range(0, 20).MaxBy(FiveHours), Is.EqualTo(busiestFromHour).Within(1));
        Assert.That(Enumerable.Range(0, 20).MinBy(FiveHours), Is.AtMost(2));
    }

    [Test]
    public void Portable_functions_agree_with_the_library()
    {
        var random = new SeededRandom(1);
        for (int i = 0; i < 2000; i++)
        {
            double x = random.Between(-20, 20);
            var (sin, cos) = PortableMath.SinCos(x);
            double[] ours = [sin, cos, PortableMath.Exp(x) / Math.Exp(x), PortableMath.Pow(x + 21, -0.7)];
            double[] exact = [Math.Sin(2 * Math.PI * x), Math.Cos(2 * Math.PI * x), 1, Math.Pow(x + 21, -0.7)];

            Assert.That(ours, Is.EqualTo(exact).Within(2e-8));
        }
    }
}
