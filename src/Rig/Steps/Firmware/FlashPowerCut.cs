using CollarRig.Benches;
using CollarRig.Protocol;
using CollarRig.Protocol.TestPort;
using CollarRig.Rig.Devices;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Steps;

internal sealed class FlashPowerCut() : ChipStep(
    "flash-power-cut",
    "Wherever the power fails among its writes to flash, the pet boots again, and its epoch has risen.",
    "F-05")
{
    // Enough to go twice round a ring of two pages.
    private const int SearchedEpochs = 1100;
    private const int MostPatterns = 8;

    private static readonly Parameter<TimeSpan> Watch = Parameter.Duration(
        "watch", "70s", "How long after a boot to look for writes, in an image that writes by itself.");

    private static readonly Parameter<int> Epochs = Parameter.Integer(
        "epochs", 0, 0, 1_000_000, "The fewest epochs to go through. More than 65,536 take the epoch past its wrap.");

    private static readonly Measurement Cuts = new("cuts", "", null, "Before, inside and after writes and erases.");

    private static readonly Measurement Recovers = new(
        "recovers", "", Limit.Yes, "Whether it booted after each cut, with a higher epoch or else with live output.");

    internal override bool LooksBack => true;

    protected override void Run(StepContext step, IFirmwareMeter meter)
    {
        FirmwareUsage Usage() => meter.Read(ModuleRole.Pet)!;
        var collar = Collar.Of(step);
        long watchNs = Ns.From(step.Get(Watch));
        long WatchNs() => Usage().UnpromptedFlashOperations > 0 ? watchNs : 0;
        FlashCutter? cutter = null;
        if (collar.Find<IBootState>() is { } state)
        {
            collar.Sense(step.Algorithm);
            cutter = new FlashCutter(step);
            var witness = new EpochWitness(step, state, cutter.Flash);
            CutBoots(cutter, witness, WatchNs());
            CutEpochs(cutter, witness, step.Get(Epochs));
        }
        else
        {
            var witness = new OutputWitness(step, OutputSigns.Alive(step));
            step.Allow(watchNs);
            collar.Wait(watchNs, () => WatchNs() > 0);
            if (Usage().FlashOperations > 0)
            {
                Reboots.Allow(step);
                CutBoots(cutter = new FlashCutter(step), witness, WatchNs());
            }
        }

        step.Measure(Cuts, cutter?.Cuts ?? 0);
        step.Measure(Recovers, cutter?.Harm is null);
        if (cutter is not { Harm: null })
        {
            step.Note(cutter?.Harm ?? "The image has not written to its flash, so no cut could harm it.");
        }
    }

    // The first boot of a new collar, and then one of the collar as it is.
    private static void CutBoots(FlashCutter cutter, IFlashWitness witness, long watchNs)
    {
        var used = cutter.Flash.Save();
        cutter.Try(cutter.Flash.Reflash, witness, 0);
        cutter.Try(used, witness, watchNs);
    }

    // A store does its dangerous work seldom, so epochs are started until each pattern of operations has shown itself.
    private static void CutEpochs(FlashCutter cutter, EpochWitness witness, int fewest)
    {
        OrderedDictionary<string, Action[]> patterns = [];
        var previous = cutter.Flash.Save();
        int erases = 0;
        cutter.Judge("Many epochs were started after a power cut.", () => witness.Advance(count =>
        {
            var before = cutter.Flash.Save();
            var operations = cutter.Record(witness.StartEpoch);
            erases += operations.Exists(operation => operation.IsErase) ? 1 : 0;
            if (patterns.Count < MostPatterns)
            {
                // From the one the work falls to a command, and from the other to a boot.
                patterns.TryAdd(string.Join(' ', operations.Select(Pattern)), [previous, before]);
            }

            previous = before;
            return count < fewest || (erases < 2 && count < SearchedEpochs);
        }));

        cutter.KeepContents();
        foreach (var contents in patterns.Values.SelectMany(both => both))
        {
            cutter.Try(contents, witness, 0);
        }
    }

    private static (bool, uint, bool) Pattern(FlashOperation operation) =>
        (operation.IsErase, operation.Page, operation.Address == operation.Page);
}
