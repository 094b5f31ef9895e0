using System.Runtime.CompilerServices;

namespace CollarRig.Emulator.Time;

/// <summary>One action that is either idle or due at one time. Setting it again moves it.</summary>
internal sealed class Alarm(EventQueue queue, Action action)
{
    public bool IsSet { get; private set; }

    public long DueNs { get; private set; }

    /// <summary>A time already past means now.</summary>
    public void SetAt(long timeNs)
    {
        Cancel();
        DueNs = Math.Max(timeNs, queue.NowNs);
        IsSet = true;
        queue.Insert(this);
    }

    public void SetAfter(long delayNs) => SetAt(queue.NowNs + delayNs);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Cancel()
    {
        if (IsSet)
        {
            IsSet = false;
            queue.Remove(this);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Fire()
    {
        IsSet = false;
        action();
    }
}
