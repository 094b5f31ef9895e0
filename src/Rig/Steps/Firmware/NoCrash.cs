using CollarRig.Benches;
using CollarRig.Protocol;
using CollarRig.Protocol.TestPort;
using CollarRig.Rig.Devices;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Steps;

internal sealed class NoCrash() : Step("no-crash", "Since the run began, the pet's image has not crashed.")
{
    private static readonly Measurement Crashes = new(
        "crashes", "", Limit.AtMost(0), "Hard faults, stack overflows, endless loops and unexpected watchdog resets.");

    private static readonly Measurement Works = new(
        "samples_read", "", Limit.AtLeast(1), "From the sensor so far, as an idle image cannot crash.");

    internal override bool LooksBack => true;

    public override void Run(StepContext step)
    {
        var meter = step.Bench.Find<IFirmwareMeter>();
        if (meter?.Read(ModuleRole.Pet) is null)
        {
            throw step.Skip("Crashes are seen on the emulated microcontroller: give --pet-firmware.");
        }

        var sensor = step.Need<ISensorMonitor>("view of the pet's I2C bus");
        Collar.Of(step).Wait(25 * Ns.Second, () => sensor.SamplesRead > 0);

        var usage = meter.Read(ModuleRole.Pet)!;
        step.Measure(Crashes, usage.Crashes);
        step.Measure(Works, sensor.SamplesRead);
        if (usage.FirstCrash is { } first)
        {
            step.Note(first);
        }
        else if (sensor.SamplesRead == 0)
        {
            step.Note("The image has not crashed, but it has never read its sensor, so little of it has run.");
        }

        if (usage.DividesInHardware)
        {
            step.Note("A Cortex-M4 gives 0 for a 32-bit division by zero, so that is not seen as a crash.");
        }
    }
}
