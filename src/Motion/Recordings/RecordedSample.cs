using System.Runtime.CompilerServices;

namespace CollarRig.Motion;

/// <summary>One sample of a recording.</summary>
/// <param name="TimeNs">From the first sample, gaps included. It always rises.</param>
/// <param name="G">Acceleration in g.</param>
/// <param name="Label">The file's own label, if this sample has one.</param>
/// <param name="AfterGap">A new segment starts here: nothing is known of the time just before.</param>
internal record struct RecordedSample(long TimeNs, Acceleration G, string? Label = null, bool AfterGap = false)
{
    /// <summary>A field, so that vectors can be loaded from it in place.</summary>
    public Acceleration G = G;

    /// <summary>Overwrites all but the time, for a sample that follows no gap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Set(Acceleration g, string? label)
    {
        G = g;
        AfterGap = false;

        // Storing a reference costs a call into the garbage collector, and labels seldom change.
        if (!ReferenceEquals(Label, label))
        {
            Label = label;
        }
    }
}

/// <summary>Consecutive samples. They are valid until the next read.</summary>
internal readonly ref struct SampleBatch(ReadOnlySpan<RecordedSample> samples, ReadOnlySpan<double> channels, int width)
{
    public ReadOnlySpan<RecordedSample> Samples { get; } = samples;

    /// <summary>Every sample's channels, one sample after another.</summary>
    public ReadOnlySpan<double> AllChannels { get; } = channels[..(samples.Length * width)];

    /// <summary>One sample's values of <see cref="RecordingOptions.Channels"/>, in that order.</summary>
    public ReadOnlySpan<double> Channels(int sample) => AllChannels.Slice(sample * width, width);
}
