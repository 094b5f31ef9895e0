using System.Runtime.CompilerServices;
using CollarRig.Protocol;

namespace CollarRig.Emulator.Time;

/// <summary>
/// The emulator's only clock. Events run one at a time in order of time, and those due together in the order in
/// which they were set.
/// </summary>
internal sealed class EventQueue : IClock
{
    // Few alarms are pending at once, so a sorted array beats a heap. The next one due is last.
    private Alarm[] _pending = new Alarm[32];
    private int _count;

    public long NowNs { get; private set; }

    public CancellationToken Cancellation { get; set; }

    /// <summary>When the next event is due, or <see cref="long.MaxValue"/>.</summary>
    public long NextNs { get; private set; } = long.MaxValue;

    /// <summary>Makes a reusable alarm, so that setting it allocates nothing.</summary>
    public Alarm CreateAlarm(Action action) => new(this, action);

    /// <summary>Runs the emulation for a while. Only the rig calls this, never an event.</summary>
    public void Sleep(long durationNs)
    {
        long deadlineNs = NowNs + durationNs;
        while (Step(deadlineNs))
        {
        }
    }

    /// <summary>Runs the next event. If none is due by the deadline, moves to the deadline and returns false.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Step(long deadlineNs)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (_count == 0 || NextNs > deadlineNs)
        {
            NowNs = Math.Max(NowNs, deadlineNs);
            return false;
        }

        var alarm = _pending[--_count];
        NowNs = NextNs;
        NextNs = FindNextNs();
        alarm.Fire();
        return true;
    }

    internal void Insert(Alarm alarm)
    {
        if (_count == _pending.Length)
        {
            Array.Resize(ref _pending, 2 * _count);
        }

        var pending = _pending;
        int i = _count++;
        for (; i > 0 && pending[i - 1].DueNs <= alarm.DueNs; i--)
        {
            pending[i] = pending[i - 1];
        }

        // An alarm that has just fired often comes next again, and is still in its place. Storing it would cost more.
        if (!ReferenceEquals(pending[i], alarm))
        {
            pending[i] = alarm;
        }

        NextNs = Math.Min(NextNs, alarm.DueNs);
    }

    internal void Remove(Alarm alarm)
    {
        int i = _count - 1;
        while (!ReferenceEquals(_pending[i], alarm))
        {
            i--;
        }

        for (_count--; i < _count; i++)
        {
            _pending[i] = _pending[i + 1];
        }

        NextNs = FindNextNs();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long FindNextNs() => _count == 0 ? long.MaxValue : _pending[_count - 1].DueNs;
}
