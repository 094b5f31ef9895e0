using System.Device.I2c;
using CollarRig.Algorithm;
using CollarRig.Motion;
using CollarRig.Protocol;

namespace CollarRig.Rig.Devices;

// What a device can do, whatever its wire format. Each member throws DeviceException if the device fails. Whatever a
// step starts through one of these is stopped when the step ends.

/// <param name="index">Of the first sample, counted from the start. A jump means that samples were lost.</param>
/// <param name="samples">In counts at 12.5 Hz. They last only for the call.</param>
internal delegate void SampleListener(long index, ReadOnlySpan<Sample> samples);

/// <summary>The same in g, at the device's own rate and range.</summary>
internal delegate void MotionListener(long index, ReadOnlySpan<Acceleration> samples);

internal sealed record UnitIdentity(string Serial, string FirmwareVersion)
{
    /// <summary>Stands for a part that a device's profile has no field for.</summary>
    public const string Unstated = "unstated";

    /// <summary>Null if its wire format has no version.</summary>
    public int? ProtocolVersion { get; init; }

    /// <summary>What it has sent so far that was no frame, if that is counted.</summary>
    public long? StrayBytes { get; init; }
}

internal interface IIdentifiable
{
    UnitIdentity Identify();
}

internal interface IResettable
{
    /// <summary>Reboots the device, and returns the nanoseconds until it was up again.</summary>
    long Reset();
}

/// <summary>Can show that a reboot has cleared what it was doing.</summary>
internal interface IBootState
{
    /// <summary>Takes it away from each of its defaults, and has it count steps from these samples.</summary>
    void LeaveDefaults(AlgorithmParameters parameters, ReadOnlySpan<Sample> samples);

    (ushort Epoch, bool AtDefaults) ReadBootState();
}

/// <summary>Its commands carry a checksum.</summary>
internal interface IChecksummed
{
    /// <summary>Sends a command with a wrong checksum, and says whether the device obeyed it all the same.</summary>
    bool AnswersDamaged();
}

/// <summary>Takes samples in place of its sensor's.</summary>
internal interface ISampleInput
{
    SampleFormat Format { get; }

    /// <summary>Whether it can be told the dog's weight.</summary>
    bool TakesWeight { get; }

    /// <summary>What the device will really run when it is given these.</summary>
    AlgorithmParameters Accepted(AlgorithmParameters wanted);

    /// <summary>Stops the sensor, and starts every counter from zero.</summary>
    void StartInjection(AlgorithmParameters parameters);

    /// <summary>Samples at the format's rate. The last few may be held back until a result is read.</summary>
    void Inject(ReadOnlySpan<Acceleration> samples);

    /// <summary>The same in counts, for a device that runs one of our algorithms.</summary>
    void Inject(ReadOnlySpan<Sample> samples);
}

/// <summary>What has gone wrong with a stream since it started. Null is what the device gives no way to know.</summary>
/// <param name="Missed">Samples skipped or repeated, by the device's own numbering.</param>
/// <param name="SensorTroubles">Failed transfers, overflows and restarts, by the device's own count.</param>
internal sealed record StreamHealth(long? Missed, long? DamagedFrames = null, long? SensorTroubles = null);

/// <summary>Copies its sensor's samples to the rig.</summary>
internal interface ISampleStream
{
    SampleFormat Format { get; }

    /// <summary>The last digit of the samples so far, in g.</summary>
    double ResolutionG { get; }

    /// <summary>Who is not sending, and what to look at: for a step that has waited in vain.</summary>
    (string Who, string Advice) Trouble { get; }

    /// <param name="parameters">For a device that can be told which algorithm to run meanwhile.</param>
    void StartStream(AlgorithmParameters parameters, MotionListener listener);

    StreamHealth ReadHealth();

    void StopStream();
}

/// <summary>A total that the device pushes or is asked for. It counts from the start of injection or sensing.</summary>
internal interface ICounter
{
    /// <summary>Its last digit.</summary>
    double Resolution { get; }

    /// <summary>How often the device has given it. A device that pushes only changes gives none at rest.</summary>
    long Readings { get; }

    /// <param name="fresh">If not, it sends no samples that are held back, and waits for no report.</param>
    double Read(bool fresh = true);
}

internal interface IStepCounter : ICounter;

internal interface ICalorieCounter : ICounter;

internal interface ILevelIndicator
{
    /// <summary>The gaits that its present level stands for: none if the level is an unknown one.</summary>
    /// <inheritdoc cref="ICounter.Read"/>
    IReadOnlyList<ActivityLevel> ReadLevels(bool fresh = true);
}

/// <summary>Keeps the results of at least its last 64 windows.</summary>
internal interface IWindowLog
{
    /// <param name="wanted">The index of the first window wanted.</param>
    /// <param name="windows">Room for 20.</param>
    /// <param name="first">The index of the first window given: later than wanted if that one is gone.</param>
    /// <returns>How many were given. None means that there are no more yet.</returns>
    int ReadWindows(long wanted, Span<WindowResult> windows, out long first);

    /// <summary>Stops its sensor, so that its windows and totals stand still.</summary>
    void Freeze();
}

/// <summary>Can be told how to work from its sensor, and says how much work it has done since.</summary>
internal interface ITracker
{
    /// <summary>Asking may end the tracking under way.</summary>
    bool Has(AlgorithmKind kind);

    void Track(AlgorithmParameters parameters, PetMode mode = PetMode.Live, bool highPass = false);

    (long Samples, long Steps, long FramesSent) ReadWork();
}

/// <summary>Lets the rig reach its sensor's registers.</summary>
internal interface ISensorLender
{
    /// <summary>The device leaves the chip alone until <see cref="Return"/>.</summary>
    I2cDevice Borrow(AlgorithmParameters parameters);

    void Return();
}

/// <summary>Tells of each transmission of a radio that the bench cannot hear.</summary>
internal interface ITransmissionLog
{
    RadioClaim Radio { get; }

    /// <param name="listener">Told the airtime of each, in nanoseconds.</param>
    void Listen(Action<long> listener);
}

/// <param name="Number">After scaling. Null for text that is no number.</param>
internal sealed record NamedValue(string Name, string Unit, double? Number, string Text)
{
    public bool IsText { get; init; }
}

/// <summary>Has messages that a plan can name.</summary>
internal interface IMessages : IMessageSet
{
    /// <summary>Sends a message, waits for one, or both.</summary>
    /// <returns>The fields of the one awaited.</returns>
    IReadOnlyList<NamedValue> Exchange(
        string? send, IReadOnlyDictionary<string, double> values, string? awaited, long timeoutNs);
}

/// <summary>What is known of those messages without the device. A bench that has a profile offers it too.</summary>
internal interface IMessageSet
{
    /// <summary>The fields of each message, in either direction, that do not have a fixed value.</summary>
    IReadOnlyDictionary<string, IReadOnlyList<string>> Fields { get; }

    /// <summary>Why the rig cannot send this message with these values, or null.</summary>
    string? CannotSend(string message, IReadOnlyDictionary<string, double> values);
}
