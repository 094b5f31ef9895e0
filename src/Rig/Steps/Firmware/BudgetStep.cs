using CollarRig.Benches;
using CollarRig.Motion.Dogs;
using CollarRig.Protocol;
using CollarRig.Protocol.TestPort;
using CollarRig.Rig.Devices;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Steps;

/// <summary>Measures what one module's image uses of its microcontroller while the dog trots.</summary>
internal abstract class BudgetStep(string name, ModuleRole role, string description)
    : Step(name, description, "A-01", "NF-01", "NF-02")
{
    private static readonly Measurement Flash = new("flash", "bytes", Limit.AtMost(32 * 1024), "Code and constants.");

    private static readonly Measurement Ram = new(
        "ram", "bytes", Limit.AtMost(6 * 1024), "Static data, without the stack. Only an ELF image says.")
    { Optional = true };

    private static readonly Measurement PeakStack = new(
        "peak_stack", "bytes", Limit.AtMost(2 * 1024), "The deepest so far in this run, interrupts included.");

    private static readonly Measurement StackUsed = new(
        "stack_used", "%", Limit.AtMost(80), "That peak as a share of the stack's room. Only an ELF image says.")
    { Optional = true };

    private static readonly Measurement WakeUps = new(
        "wake_ups", "/s", Limit.AtMost(100), "Times that the processor leaves sleep. Each I2C byte may be one.");

    private static readonly Measurement Awake = new(
        "awake", "%", Limit.AtMost(1), "The share of the time that the processor runs.");

    private static readonly Measurement WatchdogRuns = new(
        "watchdog_runs", "", Limit.Yes, "Whether the watchdog has been started. Nobody can reset a collar on a dog.");

    private static readonly Measurement WatchdogTimeout = new(
        "watchdog_timeout", "s", Limit.AtMost(60), "How long a hang lasts.")
    { Optional = true };

    private static readonly Measurement WatchdogAsleep = new(
        "watchdog_counts_asleep", "", Limit.Yes, "If not, a sleep that nothing ends is never caught.")
    { Optional = true };

    internal override bool LooksBack => true;

    internal override TimeSpan DefaultTimeout(PlanStep step) => TimeSpan.FromMinutes(5);

    public sealed override void Run(StepContext step)
    {
        if (step.Bench.Find<IFirmwareMeter>()?.Read(role) is null)
        {
            string module = role == ModuleRole.Pet ? "pet" : "guardian";
            throw step.Skip($"Budgets are counted on the emulated microcontroller: give --{module}-firmware.");
        }

        if (!Collar.Of(step).Claims.KeepsBudgets)
        {
            step.LiftDefaultLimits();
            step.Note("CollarRig's own budgets do not bind this device, so only the limits in the plan apply.");
        }

        Stage.Play(step, new SimulatedDog(step.Dog, Scenario.Parse("trot:300"), step.Seed));
        Exercise(step);

        var usage = Usage(step);
        step.Measure(Flash, usage.FlashBytes);
        step.Measure(PeakStack, usage.PeakStackBytes);
        MeasureFromElf(step, Ram, usage.RamBytes);
        MeasureFromElf(step, StackUsed, usage.StackBytes > 0 ? 100.0 * usage.PeakStackBytes / usage.StackBytes : null);
        step.Measure(WatchdogRuns, usage.WatchdogNs is not null);
        if (usage.WatchdogNs is { } timeoutNs)
        {
            step.Measure(WatchdogTimeout, Ns.ToSeconds(timeoutNs));
            step.Measure(WatchdogAsleep, usage.WatchdogCountsAsleep);
        }
    }

    protected abstract void Exercise(StepContext step);

    protected FirmwareUsage Usage(StepContext step) => step.Bench.Find<IFirmwareMeter>()!.Read(role)!;

    /// <summary>Measures how the processor sleeps during some work, and returns the instructions run.</summary>
    protected long MeasureSleep(StepContext step, Action work)
    {
        var before = Usage(step);
        long startNs = step.Clock.NowNs;
        work();

        var after = Usage(step);
        long tookNs = step.Clock.NowNs - startNs;
        step.Measure(WakeUps, (after.WakeUps - before.WakeUps) / Ns.ToSeconds(tookNs));
        step.Measure(Awake, 100.0 * (after.AwakeNs - before.AwakeNs) / tookNs);
        return after.Instructions - before.Instructions;
    }

    private static void MeasureFromElf(StepContext step, Measurement measurement, double? value)
    {
        step.MeasureIfKnown(measurement, value);
        if (value is null)
        {
            step.CannotJudge(measurement, "the image does not say where its data and stack lie. Give the ELF file");
        }
    }
}
