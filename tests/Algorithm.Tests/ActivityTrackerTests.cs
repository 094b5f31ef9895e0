using System.Runtime.Intrinsics;

namespace CollarRig.Algorithm.Tests;

internal sealed class ActivityTrackerTests
{
    private static readonly Sample Still = new(0, 0, 1024);

    private static IEnumerable<string> ThesisVectors => GoldenVector.Names("thesis");

    private static IEnumerable<string> CadenceVectors => GoldenVector.Names("cadence");

    private static IEnumerable<string> FootfallVectors => GoldenVector.Names("footfall");

    public static List<WindowResult> Track(AlgorithmParameters parameters, IEnumerable<Sample> samples)
    {
        var tracker = new ActivityTracker(parameters);
        var windows = new List<WindowResult>();
        foreach (var sample in samples)
        {
            if (tracker.Push(sample, out var window))
            {
                windows.Add(window);
            }
        }

        return windows;
    }

    [TestCaseSource(nameof(ThesisVectors))]
    [TestCaseSource(nameof(CadenceVectors))]
    [TestCaseSource(nameof(FootfallVectors))]
    public void Golden_vectors_are_reproduced(string name)
    {
        string recomputed = GoldenVector.Read(name).Recomputed();
        if (Environment.GetEnvironmentVariable("COLLARRIG_REWRITE_VECTORS") == "1")
        {
            File.WriteAllText(GoldenVector.PathOf(name), recomputed);
            Assert.Inconclusive($"{name} was rewritten.");
        }

        Assert.That(recomputed, Is.EqualTo(File.ReadAllText(GoldenVector.PathOf(name))));
    }

    [TestCaseSource(nameof(ThesisVectors))]
    public void Golden_vectors_follow_the_definition(string name)
    {
        var vector = GoldenVector.Read(name);

        AssertByTheBook(vector.Parameters, vector.Samples);
    }

    [Test]
    public void Random_motion_follows_the_definition()
    {
        var random = new Random(1);
        for (int run = 0; run < 100; run++)
        {
            // A coarse grid makes ties between neighbours, and between a peak and its threshold.
            int grid = run % 2 == 0 ? 1 : 123;
            var samples = Enumerable.Range(0, 12).SelectMany(_ =>
            {
                int reach = random.Next(2048) / grid;
                short Draw() => (short)(grid * random.Next(-reach, reach + 1));
                return Enumerable.Range(0, random.Next(80)).Select(_ => new Sample(Draw(), Draw(), Draw()));
            });

            AssertByTheBook(new AlgorithmParameters(), [.. samples]);
        }
    }

    [Test]
    public void Calories_are_within_half_a_percent_or_a_microkcal_for_all_valid_parameters()
    {
        var random = new Random(2);
        int Logarithmic(int min, int max) => random.Next(8) switch
        {
            0 => min,
            1 => max,
            _ => (int)(min * Math.Pow((double)max / min, random.NextDouble())),
        };
        for (int run = 0; run < 200_000; run++)
        {
            int c = random.Next(2) == 0 ? Logarithmic(1, 40_000) : random.Next(6000, 40_001);
            var p = new AlgorithmParameters
            {
                WeightGrams = Logarithmic(500, 120_000),
                HeartRateACentiBpm = Logarithmic(1, c + 1) - 1,
                HeartRateBDeciMg = Logarithmic(10, 65_535),
                HeartRateCCentiBpm = c,
            };
            int mg = Logarithmic(1, 5800) - 1;
            var (total, active) = new CalorieModel(p).Of(mg);
            double exact = ThesisByTheBook.MicroKcal(p, mg);
            double exactActive = exact - ThesisByTheBook.MicroKcal(p, 0);
            if (Math.Abs(total - exact) > 0.6 + (exact * 1e-4)
                || Math.Abs(active - exactActive) > 0.6 + (exactActive * 1e-4))
            {
                Assert.Fail($"{p} at {mg} mg: {total} and {active}, not {exact} and {exactActive}.");
            }
        }
    }

    [Test]
    public void A_still_7_kg_dog_uses_24_25_kcal_an_hour_and_none_of_it_is_active()
    {
        var windows = Track(new AlgorithmParameters(), Enumerable.Repeat(Still, 45_000));

        Assert.That(windows.Sum(w => w.MicroKcal) / 1e6, Is.EqualTo(24.25).Within(0.01));
        Assert.That(windows.Sum(w => w.ActiveMicroKcal), Is.Zero);
    }

    [Test]
    public void A_month_of_running_ends_as_it_began_and_allocates_nothing([Values] AlgorithmKind kind)
    {
        Sample[] stride =
            [new(0, 900, 1024), new(0, 280, 2000), new(0, -730, 1630), new(0, -730, 420), new(0, 280, 50)];
        var tracker = new ActivityTracker(new AlgorithmParameters { Kind = kind, WeightGrams = 120_000 });
        WindowResult window = default;
        long steps = 0;
        long allocated = GC.GetAllocatedBytesForCurrentThread();

        for (int n = 0; n < 31 * 86_400 / 2 * 5; n++)
        {
            foreach (var sample in stride)
            {
                steps += tracker.Push(sample, out window) ? window.Steps : 0;
            }
        }

        Assert.That(
            GC.GetAllocatedBytesForCurrentThread() - allocated, Is.LessThan(10_000), "the runtime's own, at most");
        Assert.That(steps, Is.EqualTo(31 * 86_400 * 2.5).Within(0.5).Percent);
        Assert.That(window.Level, Is.EqualTo(ActivityLevel.Run));
    }

    [Test]
    public void Values_beyond_12_bits_are_clipped()
    {
        IEnumerable<Sample> Square(short low, short high) =>
            Enumerable.Range(0, 50).Select(n => n % 6 == 0 ? new Sample(high, high, high) : new Sample(low, low, low));

        Assert.That(
            Track(new(), Square(short.MinValue, short.MaxValue)), Is.EqualTo(Track(new(), Square(-2048, 2047))));
    }

    [Test]
    public void A_new_dog_changes_the_energy_of_the_window_under_way_and_nothing_else()
    {
        var samples = GoldenVector.Read("thesis-gaits.txt").Samples[..400];
        var heavy = new AlgorithmParameters { WeightGrams = 40_000, HeartRateBDeciMg = 1015 };
        var tracker = new ActivityTracker(new AlgorithmParameters());
        WindowResult last = default;

        for (int n = 0; n < samples.Length; n++)
        {
            tracker.Push(samples[n], out last);
            if (n == 390)
            {
                tracker.SetDog(heavy);
            }
        }

        Assert.That(last, Is.EqualTo(Track(heavy, samples)[^1]));
    }

    [Test]
    public void Parameters_out_of_range_are_refused() => Assert.That(
        () => new ActivityTracker(new AlgorithmParameters { WeightGrams = 0 }),
        Throws.ArgumentException.With.Message.Contains("weight"));

    [Test]
    public void Square_roots_are_rounded_down_on_both_sides_of_a_square()
    {
        int[] roots = [.. Enumerable.Range(1, 6000), 46_340, 65_536, 717_900, int.MaxValue];
        foreach (uint root in roots.Select(n => (uint)n))
        {
            ulong square = (ulong)root * root;
            Assert.That((IntegerMath.Sqrt(square - 1), IntegerMath.Sqrt(square)), Is.EqualTo((root - 1, root)));
        }
    }

    [Test]
    public void Square_roots_of_32_bits_are_rounded_down_on_both_sides_of_every_square() => Assert.That(
        Enumerable.Range(1, ushort.MaxValue).Select(n => (uint)n)
            .Where(root => (IntegerMath.Sqrt((root * root) - 1), IntegerMath.Sqrt(root * root)) != (root - 1, root)),
        Is.Empty);

    [Test]
    public void The_high_pass_truncates_every_sum_that_12_bits_can_make_toward_zero() => Assert.That(
        Enumerable.Range(-20_475, (2 * 20_475) + 1).Where(sum =>
        {
            // Nothing but the newest of the five earlier values counts in the second sum.
            var filter = new HighPass(Vector128<int>.Zero);
            filter.Push(Vector128.Create(-sum));
            return filter.Push(Vector128<int>.Zero) != Vector128.Create(sum / 6);
        }),
        Is.Empty);

    [Test]
    public void Samples_in_batches_of_any_size_give_the_windows_that_they_give_singly([Values] AlgorithmKind kind)
    {
        var random = new Random(1);
        short Count() => (short)random.Next(-2500, 2500);
        Sample[] samples = [.. Enumerable.Range(0, 2000).Select(_ => new Sample(Count(), Count(), Count()))];
        var parameters = new AlgorithmParameters { Kind = kind };
        var tracker = new ActivityTracker(parameters);
        var windows = new List<WindowResult>();

        for (int at = 0; at < samples.Length;)
        {
            at += tracker.Push(samples.AsSpan(at, Math.Min(random.Next(40), samples.Length - at)), out var window);
            windows.Add(window);
        }

        Assert.That(windows.Where(w => w.Level != ActivityLevel.None), Is.EqualTo(Track(parameters, samples)));
    }

    [Test]
    public void The_digest_is_FNV_1a_of_ten_bytes_a_window()
    {
        var digest = new WindowDigest();

        digest.Add(new WindowResult(ActivityLevel.Trot, 8, 999, 0x04030201, 0x08070605));

        Assert.That(digest.ToString(), Is.EqualTo("e55feee0803050ee"), "of 03 08 01 02 03 04 05 06 07 08");
    }

    private static void AssertByTheBook(AlgorithmParameters p, Sample[] samples)
    {
        var windows = Track(p, samples);

        Assert.That(
            windows.Select(w => ((int)w.Level, w.Steps, w.ActivityMg)),
            Is.EqualTo(ThesisByTheBook.Windows(p, samples)));
        Assert.That(
            windows.Select(w => (double)w.MicroKcal),
            Is.EqualTo(windows.Select(w => ThesisByTheBook.MicroKcal(p, w.ActivityMg))).Within(0.5).Percent);
    }
}
