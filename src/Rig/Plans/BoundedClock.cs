using CollarRig.Protocol;

namespace CollarRig.Rig.Plans;

/// <summary>The bench's clock, on which no wait outlasts the deadline of whichever step is running.</summary>
internal sealed class BoundedClock(IClock clock) : IClock
{
    private long _deadlineNs = long.MaxValue;
    private volatile int _beats;
    private volatile Thread? _abandoned;

    public long NowNs => clock.NowNs;

    public long DeadlineNs
    {
        get => Volatile.Read(ref _deadlineNs);
        set => Volatile.Write(ref _deadlineNs, value);
    }

    /// <summary>Signs of life from a step that is waiting for something else than this clock.</summary>
    public int Beats => _beats;

    public bool HasShutOut => _abandoned is not null;

    public void Beat() => _beats++;

    public void Sleep(long durationNs)
    {
        long leftNs = LeftNs(null);
        clock.Sleep(Math.Min(durationNs, leftNs));
        if (durationNs > leftNs)
        {
            throw new StepTimeoutException();
        }
    }

    /// <summary>Keeps a hung step off the bench, should it wake while teardown is using it.</summary>
    public void ShutOut(Thread thread) => _abandoned = thread;

    public IByteLink? Bound(IByteLink? link) => link is null ? null : new BoundedLink(link, this);

    private long LeftNs(string? waitingFor)
    {
        if (_abandoned is not null && _abandoned == Thread.CurrentThread)
        {
            throw new OperationCanceledException();
        }

        long leftNs = DeadlineNs - NowNs;
        return leftNs >= 0 ? leftNs : throw new StepTimeoutException(waitingFor);
    }

    private sealed class BoundedLink(IByteLink link, BoundedClock clock) : IByteLink
    {
        public string Name { get; } = link.Name;

        public int Read(Span<byte> buffer, long deadlineNs)
        {
            clock.LeftNs(Name);
            int count = link.Read(buffer, Math.Min(deadlineNs, clock.DeadlineNs));
            return count == 0 && deadlineNs > clock.DeadlineNs ? throw new StepTimeoutException(Name) : count;
        }

        public void Write(ReadOnlySpan<byte> bytes, long deadlineNs)
        {
            clock.LeftNs(Name);
            try
            {
                link.Write(bytes, Math.Min(deadlineNs, clock.DeadlineNs));
            }
            catch (TimeoutException) when (deadlineNs > clock.DeadlineNs)
            {
                throw new StepTimeoutException(Name);
            }
        }
    }
}
