using CollarRig.Emulator.Mcu.Cpu;
using CollarRig.Protocol;

namespace CollarRig.Emulator.Mcu.Races;

/// <summary>An instruction inside a window, at which to wait for an interrupt.</summary>
/// <param name="Site">Where to wait.</param>
/// <param name="ReadSite">The load that opens the window.</param>
/// <param name="Address">What that loads.</param>
/// <param name="Other">What the window's end loads, if the two belong together.</param>
/// <param name="ReadZero">Whether it loads zero, if that may decide whether the code reaches the window's end.</param>
internal readonly record struct Aim(uint Site, uint ReadSite, uint Address, uint Other = 0, bool? ReadZero = null)
{
    public bool Follows(Read read) =>
        read.Site == ReadSite && read.Address == Address && ReadZero != (read.Value != 0);
}

/// <summary>What an aim waits for.</summary>
/// <param name="HasCome">Asked with the load that opened the window.</param>
/// <param name="DueInNs">For what comes at a known time, how long that is from now. Masked code waits too.</param>
internal sealed record Quarry(Func<Read, bool> HasCome, Func<long>? DueInNs = null);

/// <summary>A wait that is under way.</summary>
internal sealed record Hold(Aim Aim, Read Read, long UntilNs, long UntilHandlers, long? InStepFromNs);

/// <summary>
/// Keeps code waiting inside a window until the interrupt that could hurt it really comes, as if the code had got
/// there later. No interrupt is made up, so one that cannot come at that point raises no alarm.
/// </summary>
internal sealed class Aims(Core core, long longestHoldNs)
{
    private const int MaxHits = 3;
    private const int MaxMisses = 2;
    private const int MaxAimsOfOneWindow = 16;
    private const int MaxHandlers = 1100;
    private const int MaxHandlersUntilDue = 20_000;
    private const long MaxDueNs = 5 * 3600 * Ns.Second;

    private readonly Dictionary<Aim, Score> _scores = [];
    private readonly Dictionary<(uint Site, uint ReadSite), int> _windows = [];

    // By the low bits of their sites.
    private readonly List<Aim>?[] _unspent = new List<Aim>?[1 << 13];

    // It is the handlers that make a long wait costly.
    private long _handlers;
    private ulong _sinceSleep = ulong.MaxValue;

    public long LongestHoldNs => longestHoldNs;

    public int Count => _windows.Count;

    public int Holds { get; private set; }

    public int Hits { get; private set; }

    public void OnWake() => _sinceSleep = core.Nvic.Pending;

    public void OnHandler(int exception)
    {
        _handlers++;
        _sinceSleep |= 1ul << exception;
    }

    public void Add(Aim aim, Quarry quarry)
    {
        if (!_scores.ContainsKey(aim)
            && _windows.GetValueOrDefault((aim.Site, aim.ReadSite)) is < MaxAimsOfOneWindow and int aims)
        {
            _windows[(aim.Site, aim.ReadSite)] = aims + 1;
            _scores[aim] = new Score(quarry);
            (Unspent(aim.Site) ??= []).Add(aim);
        }
    }

    /// <summary>Aims at the first and the last opening of a window that ends at the site.</summary>
    public void AddBothEnds(Read read, uint site, Quarry quarry)
    {
        if (read.FirstOpening is { } first)
        {
            var aim = new Aim(first.Site, read.Site, read.Address, ReadZero: read.Value == 0);
            Add(aim, quarry);
            Add(aim with { Site = read.IsOpen ? site : read.LastOpening ?? first.Site }, quarry);
        }
    }

    /// <summary>Until when the instruction must wait, or null.</summary>
    public long? Delay(Activation activation, uint site)
    {
        if (activation.Hold is { } hold)
        {
            var score = _scores[hold.Aim];
            bool hit = score.Quarry.DueInNs is null ? score.Quarry.HasCome(hold.Read) : core.NowNs >= hold.UntilNs;
            if (!hit && site == hold.Aim.Site && core.NowNs < hold.UntilNs && _handlers < hold.UntilHandlers)
            {
                return hold.UntilNs;
            }

            activation.Hold = null;

            // A hold makes late every window that is open, not only the one aimed at.
            foreach (var read in activation.Current)
            {
                read.SlackNs += core.NowNs - hold.InStepFromNs ?? 0;
            }

            Hits += hit ? 1 : 0;
            score.Hits += hit ? 1 : 0;

            // Two timers may be in step only by chance, so such an aim is kept for the day that they drift apart.
            bool spent = score.Quarry.DueInNs is not null || (score.Hits >= MaxHits && hold.InStepFromNs is null);
            if (hit ? spent : ++score.Misses >= MaxMisses)
            {
                Unspent(hold.Aim.Site)!.Remove(hold.Aim);
            }

            return null;
        }

        return Unspent(site) is { Count: > 0 } aims ? Begin(activation, site, aims) : null;
    }

    private ref List<Aim>? Unspent(uint site) => ref _unspent[site / 2 % _unspent.Length];

    private long? Begin(Activation activation, uint site, List<Aim> aims)
    {
        foreach (var aim in aims)
        {
            foreach (var read in activation.Current)
            {
                bool inStep = (read.Rivals & _sinceSleep) != 0;
                if (aim.Site != site || !aim.Follows(read) || read.WasHeld || (inStep && _scores[aim].Hits >= MaxHits))
                {
                    continue;
                }

                var quarry = _scores[aim].Quarry;
                long? dueNs = quarry.DueInNs?.Invoke();
                if ((dueNs is null ? read.IsOpen : dueNs <= MaxDueNs) && !quarry.HasCome(read))
                {
                    read.WasHeld = true;
                    Holds++;
                    long untilNs = core.NowNs + (dueNs + Ns.Millisecond ?? longestHoldNs);
                    int handlers = dueNs is null ? MaxHandlers : MaxHandlersUntilDue;
                    long? inStepFromNs = inStep ? core.NowNs : null;
                    activation.Hold = new Hold(aim, read, untilNs, _handlers + handlers, inStepFromNs);
                    return untilNs;
                }
            }
        }

        return null;
    }

    private sealed class Score(Quarry quarry)
    {
        public Quarry Quarry => quarry;

        public int Hits { get; set; }

        public int Misses { get; set; }
    }
}
