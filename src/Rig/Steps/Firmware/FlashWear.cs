using CollarRig.Benches;
using CollarRig.Protocol;
using CollarRig.Protocol.TestPort;
using CollarRig.Rig.Devices;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Steps;

internal sealed class FlashWear() : ChipStep(
    "flash-wear", "In the collar's life, no page of flash is erased more than the 20,000 times that it bears.", "F-05")
{
    private const long SliceNs = 60 * Ns.Second;
    private const int FewRestarts = 4;
    private const int Restarts = 32;

    // Enough erases of one page to give a rate, and a pause longer than the budget's own between two of them.
    private const int EnoughErases = 8;
    private const long PauseNs = 3 * 3600 * Ns.Second;

    private static readonly Parameter<TimeSpan> Longest = Parameter.Duration(
        "longest", "1d", "How long to watch an image that writes by itself. With a profile, the default is 5 minutes.");

    private static readonly Measurement PerDay = new(
        "erases_per_day", "", Limit.AtMost(10), "Of the most worn page, in any mode. At 10 it lasts over five years.");

    private static readonly Measurement PerRestart = new(
        "erases_per_restart",
        "",
        Limit.AtMost(0.3),
        "Likewise. At 0.3 it outlasts 65,536 restarts, as a failing cell restarts a collar over and over.");

    internal override bool LooksBack => true;

    protected override void Run(StepContext step, IFirmwareMeter meter)
    {
        bool bound = LiftLimitsOfTaste(step);
        long longestNs = bound || step.Gives(Longest) ? Ns.From(step.Get(Longest)) : 5 * SliceNs;
        foreach (string situation in Situations.Enter(step))
        {
            Watch(step, meter, situation, longestNs);
        }

        Restart(step, meter);
    }

    // An image that has never written by itself in this run needs no more than a look.
    private static void Watch(StepContext step, IFirmwareMeter meter, string situation, long longestNs)
    {
        var wear = new Wear(meter);
        long startNs = step.Clock.NowNs;
        long wroteNs = startNs;
        do
        {
            long before = Total(meter, usage => usage.FlashOperations);
            step.Allow(SliceNs);
            Collar.Of(step).Wait(SliceNs);
            wroteNs = Total(meter, usage => usage.FlashOperations) > before ? step.Clock.NowNs : wroteNs;
        }
        while (Total(meter, usage => usage.UnpromptedFlashOperations) > 0 && wear.Worst.Erases < EnoughErases
            && step.Clock.NowNs - wroteNs < PauseNs && step.Clock.NowNs - startNs < longestNs);

        double seconds = Ns.ToSeconds(step.Clock.NowNs - startNs);
        step.Measure(PerDay, wear.Repeats * 86_400 / seconds);
        wear.Describe(step, $"in {Shown.Duration(seconds)} {situation}");
    }

    private static void Restart(StepContext step, IFirmwareMeter meter)
    {
        var wear = new Wear(meter);
        var collar = Collar.Of(step);
        collar.AllowReboots();
        int restarts = 0;
        for (; restarts < (wear.Worst.Erases == 0 ? FewRestarts : Restarts); restarts++)
        {
            Reboots.CyclePower(step);
        }

        collar.Resume();
        step.Measure(PerRestart, wear.Repeats / restarts);
        wear.Describe(step, $"in {restarts} restarts");
    }

    /// <summary>The erases since it was made.</summary>
    private sealed class Wear(IFirmwareMeter meter)
    {
        private readonly Dictionary<(ModuleRole, uint), long> _before = Counts(meter);

        public (ModuleRole Role, uint Page, long Erases) Worst => Counts(meter)
            .Select(page => (page.Key.Item1, page.Key.Item2, Erases: page.Value - _before.GetValueOrDefault(page.Key)))
            .OrderByDescending(page => page.Erases).ThenBy(page => page.Item2)
            .FirstOrDefault();

        /// <summary>A page's first erase may have been due for long, so only those after it show a rate.</summary>
        public double Repeats => Math.Max(0, Worst.Erases - 1);

        public void Describe(StepContext step, string when)
        {
            if (Worst is (var role, var page, > 1 and var erases))
            {
                string whose = role == ModuleRole.Pet ? "pet" : "guardian";
                step.Note($"The {whose}'s page at 0x{page:X8} was erased {erases} times {when}.");
            }
        }

        private static Dictionary<(ModuleRole, uint), long> Counts(IFirmwareMeter meter) => Enum.GetValues<ModuleRole>()
            .SelectMany(role => meter.PageErases(role)?.Select(page => ((role, page.Key), page.Value)) ?? [])
            .ToDictionary();
    }
}
