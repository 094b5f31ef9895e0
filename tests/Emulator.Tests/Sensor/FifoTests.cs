using CollarRig.Emulator.Sensor;
using CollarRig.Motion;
using CollarRig.Motion.Dogs;
using CollarRig.Sensors;

namespace CollarRig.Emulator.Tests.Sensor;

internal sealed class FifoTests : ChipFixture
{
    [TestCase(FifoMode.Circular, 8)]
    [TestCase(FifoMode.Fill, 0)]
    public void A_full_fifo_keeps_the_newest_or_the_oldest(FifoMode mode, int first)
    {
        Start(new() { Fifo = mode });
        Chip.WaitSamples(32);
        Assert.That(Driver.ReadFifoStatus(), Is.EqualTo(new FifoStatus(32, false, false)));
        Chip.WaitSamples(8);

        Assert.That(Driver.ReadFifoStatus(), Is.EqualTo(new FifoStatus(32, false, true)));
        Assert.That(Chip.DrainNumbers(), Is.EqualTo(Enumerable.Range(first, 32)));
        Assert.That(Chip[0], Is.Zero);
    }

    [Test]
    public void Reading_the_status_clears_the_interrupt_but_not_the_flag_and_the_next_sample_raises_it_again()
    {
        Start(new() { Fifo = FifoMode.Circular, Watermark = 25, Int1 = InterruptSources.Fifo });
        Chip.WaitSamples(24);
        Assert.That(Model.Int1);
        Chip.WaitSamples(1);
        Assert.That((Model.Int1, Model.Int2, Chip[0x0C]), Is.EqualTo((false, true, 0x40)));

        Assert.That((Chip[0], Chip[0], Model.Int1), Is.EqualTo((0x59, 0x59, true)));
        Chip.WaitSamples(1);
        Assert.That(Model.Int1, Is.False);
    }

    [Test]
    public void A_fifo_gives_the_same_whether_or_not_each_sample_is_watched(
        [Values(FifoMode.Circular, FifoMode.Fill, FifoMode.Trigger)] FifoMode mode)
    {
        List<object> Read(bool watched)
        {
            using var chip = new Chip(new SensorOptions { Seed = 3 });
            chip.Model.Motion = new SimulatedDog(new DogProfile(), Scenario.Parse("intense-run:60,stop:60"), seed: 1);
            chip.Model.Listen(watched ? _ => { } : null);
            chip.Driver.Start(new() { Fifo = mode, Watermark = 25, Rate = DataRate.Hz12Point5 });
            var random = new SeededRandom(1);
            List<object> seen = [];
            for (int i = 0; i < 40; i++)
            {
                chip.WaitSamples(1 + random.Below(70));
                seen.AddRange(chip.Driver.ReadFifoStatus(), chip.Model.Counts, chip.Drain());
            }

            return seen;
        }

        Assert.That(Read(watched: false), Is.EqualTo(Read(watched: true)));
    }

    [TestCase(1e300, 2047)]
    [TestCase(double.PositiveInfinity, 2047)]
    [TestCase(-1e300, -2048)]
    [TestCase(double.NaN, -2048)]
    public void An_acceleration_beyond_any_number_of_counts_is_clipped(double g, short counts)
    {
        Driver.Start(new() { Fifo = FifoMode.Fill });
        Chip.Hold(g, g, g);
        Chip.WaitSamples(3);

        Assert.That(Chip.Drain(), Is.EqualTo(Enumerable.Repeat(new Mma8652Sample(counts, counts, counts), 3)));
    }

    [Test]
    public void Polarity_and_routing_choose_the_pin_and_its_level()
    {
        Start(new() { Fifo = FifoMode.Fill, Int2 = InterruptSources.Fifo, ActiveHigh = true });
        Chip.WaitSamples(32);
        Assert.That((Model.Int1, Model.Int2), Is.EqualTo((false, false)));
        Chip.WaitSamples(1);

        Assert.That((Model.Int1, Model.Int2), Is.EqualTo((false, true)));
    }

    [Test]
    public void An_interrupt_costs_one_event_and_draining_it_allocates_nothing()
    {
        var samples = new Mma8652Sample[32];
        int total = 0;
        Model.PinsChanged += () => total += Model.Int1 ? 0 : Driver.ReadFifo(samples).Count;
        Driver.Start(new() { Fifo = FifoMode.Circular, Watermark = 25, Int1 = InterruptSources.Fifo });
        Chip.WaitSamples(25);

        long before = GC.GetAllocatedBytesForCurrentThread();
        for (int i = 0; i < 100; i++)
        {
            Chip.Time.Step(long.MaxValue);
        }

        Assert.That((GC.GetAllocatedBytesForCurrentThread() - before, total), Is.EqualTo((0, 101 * 25)));
    }

    [Test]
    public void The_announced_pin_levels_are_never_late_whatever_the_host_does([Range(1, 10)] int seed)
    {
        var random = new SeededRandom((ulong)seed);
        var announced = (true, true);
        Model.PinsChanged += () => announced = (Model.Int1, Model.Int2);
        Chip.Move(t => new(Math.Sin(t * t), Math.Cos(7 * t), 0.5));
        int[] registers = [0x09, 0x0A, 0x15, 0x17, 0x1D, 0x21, 0x29, 0x2A, 0x2B, 0x2C, 0x2D, 0x2E];
        for (int i = 0; i < 2000; i++)
        {
            int register = registers[random.Below(registers.Length)];
            Chip[register] = (byte)(random.Chance(0.5) ? 0 : random.Below(256) & (register == 0x2B ? 0xBF : 0xFF));
            Chip.Read(random.Below(0x23), 1 + random.Below(12));
            Chip.WaitMs(random.Below(30));
            if (announced != (Model.Int1, Model.Int2))
            {
                Assert.Fail($"After step {i} the pins are {(Model.Int1, Model.Int2)}, not {announced}.");
            }
        }
    }

    [Test]
    public void Standby_keeps_the_contents_and_activation_empties_them()
    {
        Start(new() { Fifo = FifoMode.Fill });
        Chip.WaitSamples(5);
        Driver.Standby();
        Chip.WaitMs(1000);
        Assert.That(Driver.ReadFifoStatus().Count, Is.EqualTo(5));
        Driver.Activate();

        Assert.That(Driver.ReadFifoStatus().Count, Is.Zero);
    }

    [Test]
    public void The_watermark_changes_without_loss_and_the_mode_by_way_of_off()
    {
        Start(new() { Fifo = FifoMode.Fill });
        Chip.WaitSamples(5);
        Driver.SetFifo(FifoMode.Fill, 5);
        Assert.That(Chip[0], Is.EqualTo(0x45));
        Driver.SetFifo(FifoMode.Circular, 5);

        Assert.That((Chip[0], Chip[0x09]), Is.EqualTo((0, 0x45)));
        Assert.That(Model.Warnings, Is.Empty);
    }

    [Test]
    public void A_part_read_sample_is_dropped_and_an_empty_fifo_gives_zeros()
    {
        Start(new() { Fifo = FifoMode.Fill });
        Chip.WaitSamples(2);
        Chip.Read(0x01, 4);

        Assert.That(Convert.ToHexString(Chip.Read(0x01, 8)), Is.EqualTo("0010000040000000"));
        Assert.That(Model.Warnings, Has.One.Contains("part-way").And.One.Contains("while empty"));
    }

    [Test]
    public void A_trigger_keeps_the_watermarks_history_and_fills_the_rest_after_it()
    {
        // X counts the samples, and first exceeds one threshold step, 64.5 counts, during sample 65.
        Start(new()
        {
            Rate = DataRate.Hz100,
            Fifo = FifoMode.Trigger,
            Watermark = 10,
            FifoTriggers = InterruptSources.Motion,
            Motion = new(0.063) { Axes = Axes.X },
        });
        Chip.WaitSamples(60);
        Assert.That(Driver.ReadFifoStatus(), Is.EqualTo(new FifoStatus(10, false, false)));
        Chip.WaitSamples(10);
        Assert.That(Driver.ReadFifoStatus(), Is.EqualTo(new FifoStatus(15, true, false)));
        Chip.WaitSamples(100);
        Assert.That(Driver.ReadFifoStatus(), Is.EqualTo(new FifoStatus(32, true, true)));
        Assert.That(Chip.DrainNumbers(), Is.EqualTo(Enumerable.Range(55, 32)));

        Chip.WaitSamples(50);
        Assert.That(Driver.ReadFifoStatus().Watermark, Is.False, "The latched event has not been read.");
        Driver.ReadMotion();
        Chip.WaitSamples(1);
        Assert.That(Driver.ReadFifoStatus().Watermark);
    }

    [Test]
    public void Falling_asleep_empties_the_fifo_unless_it_is_gated([Values] bool gate)
    {
        var sleep = new AutoSleep(TimeSpan.FromMilliseconds(960), InterruptSources.None) { Rate = DataRate.Hz50 };
        Start(new() { Fifo = FifoMode.Circular, FifoGate = gate, AutoSleep = sleep });
        Chip.WaitSamples(11);
        Chip.WaitSamples(4);

        Assert.That(Driver.ReadSystemStatus(), Is.EqualTo(new SystemStatus(SystemMode.Sleep, gate, gate ? 3 : 0)));
        Assert.That(Chip.Drain(), Has.Length.EqualTo(gate ? 11 : 4));
        Chip.WaitSamples(2);
        Assert.That((Chip[0x0B], Chip[0]), Is.EqualTo((2, 2)));
    }

    private void Start(Mma8652Settings settings)
    {
        Driver.Start(settings);
        Chip.NumberTheSamples();
    }
}
