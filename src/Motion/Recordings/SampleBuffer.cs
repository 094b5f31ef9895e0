using System.Runtime.CompilerServices;

namespace CollarRig.Motion;

/// <summary>Samples on their way from a file to the caller: added at the back and dropped from the front.</summary>
internal sealed class SampleBuffer(int channelCount) : IBlock
{
    private const int FirstCapacity = 1024;

    private RecordedSample[] _samples = new RecordedSample[FirstCapacity];
    private double[] _channels = new double[FirstCapacity * channelCount];

    public int Count { get; private set; }

    public Span<RecordedSample> Samples => _samples.AsSpan(0, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long timeNs, Acceleration g, string? label = null, ReadOnlySpan<double> channels = default)
    {
        if (Count == _samples.Length)
        {
            Grow();
        }

        if (channelCount > 0)
        {
            channels.CopyTo(_channels.AsSpan(Count * channelCount, channelCount));
        }

        ref var sample = ref _samples[Count++];
        sample.TimeNs = timeNs;
        sample.Set(g, label);
    }

    public void Add(SampleBatch batch)
    {
        batch.Samples.CopyTo(Room(batch.Samples.Length, out var channels));
        batch.AllChannels.CopyTo(channels);
        Keep(batch.Samples.Length);
    }

    /// <summary>Where the next samples go, holding whatever was there before. <see cref="Keep"/> adds them.</summary>
    public Span<RecordedSample> Room(int count, out Span<double> channels)
    {
        while (Count + count > _samples.Length)
        {
            Grow();
        }

        channels = _channels.AsSpan(Count * channelCount, count * channelCount);
        return _samples.AsSpan(Count, count);
    }

    public void Keep(int count) => Count += count;

    public SampleBatch First(int count) => new(_samples.AsSpan(0, count), _channels, channelCount);

    public void Drop(int count)
    {
        Count -= count;
        Array.Copy(_samples, count, _samples, 0, Count);
        Array.Copy(_channels, count * channelCount, _channels, 0, Count * channelCount);
    }

    private void Grow()
    {
        Array.Resize(ref _samples, 2 * _samples.Length);
        Array.Resize(ref _channels, 2 * _channels.Length);
    }
}
