using Serilog;

namespace CollarRig.Rig.Captures;

/// <summary>
/// A capture being written. It stops at a size limit or a full disk, with a warning: the run matters more.
/// </summary>
/// <param name="flushes">Whether each record goes to the kernel at once.</param>
internal sealed class CaptureFile(FileStream stream, ILogger log, bool flushes = false)
{
    public const long MaxBytes = 64 << 20;

    private long _written;

    /// <summary>Whether it takes no more, so that nothing need be made for it.</summary>
    public bool HasStopped { get; private set; }

    /// <summary>Writes a whole record or none of it, so that a stopped capture still opens.</summary>
    public void Write(ReadOnlySpan<byte> record)
    {
        if (HasStopped)
        {
            return;
        }

        _written += record.Length;
        if (_written > MaxBytes)
        {
            Stop($"it has reached the limit of {MaxBytes >> 20} MiB.");
            return;
        }

        try
        {
            stream.Write(record);
            if (flushes)
            {
                stream.Flush();
            }
        }
        catch (IOException e)
        {
            Stop(e.Message);
        }
    }

    public void Close()
    {
        try
        {
            stream.Dispose();
        }
        catch (IOException e)
        {
            Stop(e.Message);
        }

        HasStopped = true;
    }

    private void Stop(string reason)
    {
        if (!HasStopped)
        {
            HasStopped = true;
            log.Warning("{Capture} ends early: {Reason}", Path.GetFileName(stream.Name), reason);
        }
    }
}
