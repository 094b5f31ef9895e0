using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace CollarRig.Sensors;

// Reading data consumes it, so a failed transfer is never simply repeated: the status is asked again first.
public sealed partial class Mma8652Driver
{
    /// <summary>Reads the newest sample if it has not been read before. The FIFO must be off.</summary>
    /// <param name="sample">The sample.</param>
    /// <param name="missed">A sample was overwritten, or may have gone with a failed transfer.</param>
    /// <returns>Whether there was a new sample.</returns>
    public bool TryReadSample(out Mma8652Sample sample, out bool missed)
    {
        var settings = Configured;
        if (settings.Fifo != FifoMode.Off)
        {
            throw new InvalidOperationException("The FIFO is on, so call ReadFifo.");
        }

        Span<byte> data = stackalloc byte[1 + SampleSize(settings)];
        sample = default;
        missed = false;

        // Reading the data unasked could swallow a sample that arrives just after the status byte.
        for (int attempt = 1; (_bus.Read(Register.Status) & Bits.DataReady) != 0; attempt++)
        {
            if (_bus.TryRead(Register.Status, data))
            {
                missed |= (data[0] & Bits.Overwritten) != 0;
                sample = Decode(data[1..], settings.FastRead);
                return true;
            }

            missed = true;
            _bus.Retry(Register.OutXMsb, attempt);
        }

        return false;
    }

    /// <summary>Waits for a sample that has not been read before. The FIFO must be off.</summary>
    /// <exception cref="Mma8652Exception">None came in eight periods.</exception>
    public Mma8652Sample ReadSample()
    {
        const int PollsPerPeriod = 4;
        var settings = Configured;
        var slowest = settings.AutoSleep is { } sleep && sleep.Rate > settings.Rate ? sleep.Rate : settings.Rate;
        var pause = Datasheet.Period(settings.Rate) / PollsPerPeriod;
        for (var waited = TimeSpan.Zero; waited <= 8 * Datasheet.Period(slowest); waited += pause)
        {
            if (TryReadSample(out var sample, out _))
            {
                return sample;
            }

            Delay(pause);
        }

        throw _bus.Error(Register.Status, "no sample in eight periods. It is in standby, or has lost its settings.");
    }

    /// <summary>Reads F_STATUS, which clears the FIFO interrupt. The FIFO must be on.</summary>
    public FifoStatus ReadFifoStatus()
    {
        if (Configured.Fifo == FifoMode.Off)
        {
            throw new InvalidOperationException("The FIFO is off, so call TryReadSample.");
        }

        byte status = _bus.Read(Register.Status);
        int count = status & Bits.FifoCount;
        return count <= FifoDepth
            ? new FifoStatus(count, (status & Bits.FifoWatermark) != 0, (status & Bits.FifoOverflow) != 0)
            : throw _bus.Error(Register.Status, $"the FIFO claims {count} samples. The chip has lost its settings.");
    }

    /// <summary>Takes as many stored samples as fit, in two transfers, and allocates nothing.</summary>
    public FifoRead ReadFifo(Span<Mma8652Sample> samples)
    {
        var status = ReadFifoStatus();
        int size = SampleSize(Configured);
        Span<byte> data = stackalloc byte[1 + (FifoDepth * 6)];
        var read = new FifoRead(Math.Min(status.Count, samples.Length), status.Overflowed, false, 0);
        for (int attempt = 1; read.Count > 0; attempt++)
        {
            // The burst starts with the status again, since taking a sample erases the sign of a later overflow.
            if (_bus.TryRead(Register.Status, data[..(1 + (read.Count * size))]))
            {
                return Unpack(data, read, samples);
            }

            _bus.Retry(Register.OutXMsb, attempt);
            int before = status.Count;
            status = ReadFifoStatus();
            read = new FifoRead(
                Math.Min(status.Count, samples.Length),
                read.Overflowed || status.Overflowed,
                Interrupted: true,
                read.Lost + Math.Max(0, before - status.Count));
        }

        return read;
    }

    private FifoRead Unpack(ReadOnlySpan<byte> burst, FifoRead read, Span<Mma8652Sample> samples)
    {
        bool fast = Configured.FastRead;
        int size = SampleSize(Configured);

        // Falling asleep, waking or a brown-out empties the FIFO, and the burst is then padded with zeros.
        int count = Math.Min(read.Count, burst[0] & Bits.FifoCount);
        for (int i = 0; i < count; i++)
        {
            samples[i] = Decode(burst.Slice(1 + (i * size), size), fast);
        }

        bool overflowed = read.Overflowed || (burst[0] & Bits.FifoOverflow) != 0;
        return read with { Count = count, Overflowed = overflowed, Lost = read.Lost + read.Count - count };
    }

    private static int SampleSize(Mma8652Settings settings) => settings.FastRead ? 3 : 6;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Mma8652Sample Decode(ReadOnlySpan<byte> data, bool fast) => fast
        ? new((short)((sbyte)data[0] << 4), (short)((sbyte)data[1] << 4), (short)((sbyte)data[2] << 4))
        : new(
            (short)(BinaryPrimitives.ReadInt16BigEndian(data) >> 4),
            (short)(BinaryPrimitives.ReadInt16BigEndian(data[2..]) >> 4),
            (short)(BinaryPrimitives.ReadInt16BigEndian(data[4..]) >> 4));
}
