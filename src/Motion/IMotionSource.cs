namespace CollarRig.Motion;

/// <summary>
/// Acceleration as a function of time from the motion's start. Sources stream: a caller moves forward, and may look
/// back no more than two seconds. Before its start a source holds its first value, and after its end its last.
/// </summary>
internal interface IMotionSource
{
    Acceleration At(long timeNs);

    /// <summary>
    /// The mean of <paramref name="count"/> evenly spaced readings, the last at <paramref name="endNs"/>, as an
    /// oversampling sensor takes them. A source may answer with a closed form that is as good.
    /// </summary>
    Acceleration Mean(long endNs, long spacingNs, int count)
    {
        Acceleration sum = default;
        for (int i = count - 1; i >= 0; i--)
        {
            sum += At(endNs - (i * spacingNs));
        }

        return sum * (1.0 / count);
    }

    /// <summary>
    /// What <see cref="Mean"/> gives, to the bit, for each of several samples that end <paramref name="periodNs"/>
    /// apart. A source may be quicker with them together.
    /// </summary>
    void Means(long firstEndNs, long periodNs, long spacingNs, int count, Span<Acceleration> means)
    {
        for (int i = 0; i < means.Length; i++)
        {
            means[i] = Mean(firstEndNs + (i * periodNs), spacingNs, count);
        }
    }
}

/// <summary>A sensor that lies still.</summary>
internal sealed class StillMotion(Acceleration gravity) : IMotionSource
{
    public static StillMotion FaceUp { get; } = new(Acceleration.FaceUp);

    public Acceleration At(long timeNs) => gravity;

    public Acceleration Mean(long endNs, long spacingNs, int count) => gravity;
}
