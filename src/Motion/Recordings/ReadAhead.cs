using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;

namespace CollarRig.Motion;

/// <summary>Some consecutive samples, in whatever form a reader wants them.</summary>
internal interface IBlock
{
    int Count { get; }
}

/// <summary>
/// Fills blocks from a recording, and for a long one does so on a second core while the caller works. The caller gets
/// the same blocks, and any error after the same block, as it would without.
/// </summary>
/// <param name="create">Makes an empty block.</param>
/// <param name="fill">Replaces a block's content with the next samples. False at the end.</param>
/// <param name="isWorthAThread">Asked before each block until it is true.</param>
internal sealed class ReadAhead<T>(Func<T> create, Func<T, bool> fill, Func<bool> isWorthAThread) : IDisposable
    where T : class, IBlock
{
    // Waking a thread costs as much as reading a block, so each sleeps until it has half of this to do.
    private const int MostWaitingSamples = 24_000;

    // Unlike the library's queues and semaphores, a monitor waits without spinning.
    private readonly object _gate = new();
    private readonly Stack<T> _free = new();
    private readonly Queue<T> _filled = new();
    private Thread? _thread;
    private ExceptionDispatchInfo? _failure;
    private int _waitingSamples;
    private bool _ended;

    /// <summary>The next block, which is the caller's until it is given back. Null at the end.</summary>
    public T? Take()
    {
        if (_thread is null && !_ended && isWorthAThread())
        {
            _thread = new Thread(FillAll) { IsBackground = true, Name = "recording" };
            _thread.Start();
        }

        return _thread is null ? FillOne() : TakeFilled();
    }

    /// <summary>Gives back the block held, if any, and takes the next. False at the end.</summary>
    public bool Exchange([NotNullWhen(true)] ref T? held)
    {
        if (held is not null)
        {
            GiveBack(held);
            held = null;
        }

        held = Take();
        return held is not null;
    }

    public void GiveBack(T block)
    {
        lock (_gate)
        {
            // In time every spare block would grow to the size of the largest.
            if (block.Count > MostWaitingSamples)
            {
                _free.Clear();
            }

            _free.Push(block);
        }
    }

    public void Dispose()
    {
        End();
        _thread?.Join();
    }

    private T? FillOne()
    {
        T? block;
        lock (_gate)
        {
            _free.TryPop(out block);
        }

        block ??= create();
        return fill(block) ? block : null;
    }

    private T? TakeFilled()
    {
        lock (_gate)
        {
            while (_filled.Count == 0 && !_ended)
            {
                Monitor.Wait(_gate);
            }

            if (!_filled.TryDequeue(out var block))
            {
                _failure?.Throw();
                return null;
            }

            _waitingSamples -= block.Count;
            if (_waitingSamples <= MostWaitingSamples / 2)
            {
                Monitor.Pulse(_gate);
            }

            return block;
        }
    }

    private void FillAll()
    {
        try
        {
            while (FillOne() is { } block && Hand(block))
            {
            }
        }
        catch (Exception e)
        {
            _failure = ExceptionDispatchInfo.Capture(e);
        }

        End();
    }

    private bool Hand(T block)
    {
        lock (_gate)
        {
            _filled.Enqueue(block);
            _waitingSamples += block.Count;
            if (_waitingSamples >= MostWaitingSamples / 2)
            {
                Monitor.Pulse(_gate);
            }

            while (_waitingSamples >= MostWaitingSamples && !_ended)
            {
                Monitor.Wait(_gate);
            }

            return !_ended;
        }
    }

    private void End()
    {
        lock (_gate)
        {
            _ended = true;
            Monitor.PulseAll(_gate);
        }
    }
}
