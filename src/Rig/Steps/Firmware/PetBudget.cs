using CollarRig.Algorithm;
using CollarRig.Benches;
using CollarRig.Protocol;
using CollarRig.Protocol.Maze;
using CollarRig.Protocol.TestPort;
using CollarRig.Rig.Devices;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Steps;

internal sealed class PetBudget() : BudgetStep(
    "pet-budget", ModuleRole.Pet, "The pet's image is small, does little for each sample, and sleeps in between.")
{
    // Firmware may keep its crystal running for a while after the test port was last used.
    private const int QuietSeconds = 30;
    private const int MeteredSeconds = 30;

    private static readonly Parameter[] Assumptions = Battery.Parameters;

    private static readonly Measurement Thesis = PerSample("thesis");
    private static readonly Measurement Cadence = PerSample("cadence");
    private static readonly Measurement Footfall = PerSample("footfall", optional: true);

    private static readonly Measurement Working = new(
        "working", "", Limit.Yes, "Whether it sampled, counted steps and reported, as an idle pet costs little.");

    private static readonly Measurement Crystal = new(
        "crystal_on", "%", Limit.AtMost(1), "The 16 MHz crystal's share of the time, with the test port quiet.");

    private static readonly Measurement Airtime = new(
        "airtime", "%", null, "The share of the time for which its radio transmits.");

    private static readonly Measurement RadioAlone = new(
        "radio_on_out_of_range", "%", Limit.AtMost(1), "The radio's share of the time, when nothing answers.");

    private static readonly Measurement PortOpen = new(
        "port_open_unplugged", "%", Limit.AtMost(1), "The UART receiver's share of the time, with no adapter on it.");

    private static readonly Measurement Current = new(
        "current", "mA", null, "The modelled mean in live tracking, clocks included, with the costliest algorithm.");

    private static readonly Measurement Life = new("battery_estimate", "days", Limit.AtLeast(7), "At that current.");

    protected override void Exercise(StepContext step)
    {
        var before = Usage(step);
        long startNs = step.Clock.NowNs;
        var tracker = Collar.Of(step).Find<ITracker>();
        double milliamps = tracker is null ? Watch(step) : Math.Max(
            Track(step, tracker, AlgorithmKind.Thesis, Thesis), Track(step, tracker, AlgorithmKind.Cadence, Cadence));
        if (tracker?.Has(AlgorithmKind.Footfall) == true)
        {
            milliamps = Math.Max(milliamps, Track(step, tracker, AlgorithmKind.Footfall, Footfall));
        }

        step.Measure(Airtime, 100.0 * (Usage(step).TransmitNs - before.TransmitNs) / (step.Clock.NowNs - startNs));
        LeaveRange(step);
        Unplug(step);
        step.Measure(Current, milliamps);
        step.Measure(Life, Battery.Days(step, milliamps));
        Battery.NoteAssumptions(step);
        step.Note("The current is modelled from nominal figures, with nothing on the test port. It is not measured.");
    }

    private static Measurement PerSample(string algorithm, bool optional = false) => new(
        $"instructions_per_sample_{algorithm}",
        "",
        Limit.AtMost(4000),
        $"All that the processor runs in live tracking with {algorithm}, the sensor and the radio included.")
    { Optional = optional };

    /// <summary>Returns the mean current in mA.</summary>
    private double Track(StepContext step, ITracker tracker, AlgorithmKind kind, Measurement instructionsPerSample)
    {
        tracker.Track(step.Algorithm with { Kind = kind });
        var (milliamps, instructions) = Meter(step);

        var (samples, steps, framesSent) = tracker.ReadWork();
        double leastSamples = 0.9 * Sample.RateHz * (QuietSeconds + MeteredSeconds);
        step.Measure(Working, samples >= leastSamples && steps > 0 && framesSent > 0);
        step.Measure(instructionsPerSample, Math.Round(instructions / (double)Math.Max(1, samples)));
        return milliamps;
    }

    /// <summary>The same, for a device that cannot be told how to work.</summary>
    private double Watch(StepContext step)
    {
        var sensor = step.Need<ISensorMonitor>("view of the pet's I2C bus");
        Listening.SetToWork(step);
        long before = sensor.SamplesRead;
        double milliamps = Meter(step).Milliamps;
        step.Measure(Working, sensor.SamplesRead > before);
        return milliamps;
    }

    private (double Milliamps, long Instructions) Meter(StepContext step)
    {
        double milliamps = 0;
        long instructions = MeasureSleep(step, () =>
        {
            Collar.Of(step).Wait(QuietSeconds * Ns.Second);
            milliamps = MeterCurrent(step);
        });
        return (milliamps, instructions);
    }

    private void LeaveRange(StepContext step)
    {
        const long awayNs = MeteredSeconds * Ns.Second;
        var faults = step.Need<IFaultInjector>("fault injector");
        long RadioNs() => Usage(step).TransmitNs + Usage(step).ListenNs;
        long beforeNs = RadioNs();
        step.Defer(() => faults.Heal(FaultKind.Loss));
        faults.Schedule(new Fault(FaultKind.Loss, 0, awayNs, 1));
        Collar.Of(step).Wait(awayNs);
        step.Measure(RadioAlone, 100.0 * (RadioNs() - beforeNs) / awayNs);
    }

    // The estimate charges nothing for the UART, whose receiver keeps a 16 MHz clock running: so it must close.
    private void Unplug(StepContext step)
    {
        const long meteredNs = MazeLink.ReportPeriodNs;
        var collar = Collar.Of(step);
        var line = step.Need<ISerialBreak>("way to hold the pet's receive line low");
        step.Defer(line.Release);
        line.TryHold();
        collar.Wait(QuietSeconds * Ns.Second);
        long beforeNs = Usage(step).SerialNs;
        collar.Wait(meteredNs);
        step.Measure(PortOpen, 100.0 * (Usage(step).SerialNs - beforeNs) / meteredNs);

        // It must also open again, by the next tick.
        line.Release();
        collar.Wait(MazeLink.ReportPeriodNs + Ns.Second);
        collar.Find<IIdentifiable>()?.Identify();
    }

    private double MeterCurrent(StepContext step)
    {
        var meter = step.Need<ICurrentMeter>("current meter");
        long crystalBeforeNs = Usage(step).CrystalNs;
        double milliamps = Enumerable.Range(0, MeteredSeconds).Average(_ => meter.MeasureMilliamps(Ns.Second));
        double crystalShare = Ns.ToSeconds(Usage(step).CrystalNs - crystalBeforeNs) / MeteredSeconds;
        step.Measure(Crystal, 100 * crystalShare);
        return milliamps;
    }
}
