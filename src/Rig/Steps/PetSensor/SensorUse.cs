using CollarRig.Benches;
using CollarRig.Protocol;
using CollarRig.Rig.Devices;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Steps;

internal sealed class SensorUse() : Step(
    "sensor-use", "Since the run began, the pet has done nothing to its sensor that the datasheet forbids.", "A-02")
{
    private static readonly Measurement Misuses =
        new("misuses", "", Limit.EqualTo(0), "Kinds of misuse, such as a change of setting while active.");

    private static readonly Measurement Samples =
        new("samples", "", Limit.AtLeast(1), "The fewest read in a spell, with each filter setting that it offers.");

    internal override bool LooksBack => true;

    public override void Run(StepContext step)
    {
        var monitor = step.Need<ISensorAudit>("view of the pet's I2C bus");
        var collar = Collar.Of(step);
        var tracker = collar.Find<ITracker>();
        if (tracker is null)
        {
            Listening.SetToWork(step);
        }

        foreach (bool highPass in tracker is null ? [false] : (bool[])[true, false])
        {
            tracker?.Track(step.Algorithm, highPass: highPass);

            // A FIFO at the slowest rate takes 20 s to fill.
            long before = monitor.SamplesRead;
            collar.Wait(5 * Ns.Second);
            collar.Wait(20 * Ns.Second, () => monitor.SamplesRead > before);
            step.Measure(Samples, tracker?.ReadWork().Samples ?? monitor.SamplesRead - before);
        }

        step.Measure(Misuses, monitor.Misuses.Count);
        foreach (string misuse in monitor.Misuses)
        {
            step.Note(misuse);
        }
    }
}
