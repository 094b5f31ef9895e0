using CollarRig.Algorithm;
using CollarRig.Files;
using CollarRig.Protocol;
using CollarRig.Rig.Devices.Companion;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Steps;

internal delegate void WindowListener(long index, in WindowResult window);

/// <summary>
/// Runs the C# algorithm over the samples that a device consumed, and holds the device's windows against it. Samples
/// and windows may come in any order.
/// </summary>
internal sealed class WindowComparison(AlgorithmParameters parameters)
{
    private static readonly Measurement Count = new(
        "windows", "", Limit.Computed("one for every 25 samples"), "Windows that the device finished.")
    { Optional = true };

    private static readonly Measurement Wrong = new(
        "wrong_windows", "", Limit.AtMost(0), "Windows with any field unlike the C# algorithm's.")
    { Optional = true };

    private static readonly Measurement DigestOf = new(
        "digest", "", Limit.Computed("the C# algorithm's"), "The digest of the device's windows.")
    { Optional = true, IsText = true };

    private readonly ActivityTracker _tracker = new(parameters);
    private readonly Queue<WindowResult> _expected = [];
    private readonly Queue<WindowResult> _received = [];
    private readonly WindowDigest _expectedDigest = new();
    private TotalsCounter _expectedTotals;
    private int _weightGrams = parameters.WeightGrams;
    private long _compared;

    /// <summary>Each window that the C# algorithm finishes.</summary>
    public event WindowListener? Expecting;

    /// <summary>Each window of the device's.</summary>
    public event WindowListener? Receiving;

    /// <summary>The index of each sample at which the C# algorithm counts a step.</summary>
    public event Action<long>? Stepped;

    /// <summary>The parameters that hold from now.</summary>
    public event Action<AlgorithmParameters>? DogSet;

    /// <summary>What <see cref="Measure"/> takes, for a step to declare.</summary>
    public static Measurement[] Measurements { get; } = [Count, Wrong, DigestOf];

    /// <summary>Whether the device gives its windows. If not, only the expected ones are worked out.</summary>
    public bool Compares { get; init; } = true;

    public long Samples { get; private set; }

    public long ExpectedWindows => Samples / WindowResult.Samples;

    public long ReceivedWindows { get; private set; }

    public ActivityLevel ExpectedLevel => _expectedTotals.ToReport(0, PetMode.Live).Level;

    public ActivityTotals Expected => ActivityTotals.Of(_expectedTotals.ToReport(0, PetMode.Live));

    public WindowDigest Digest { get; } = new();

    public long WrongWindows { get; private set; }

    public long WrongLevels { get; private set; }

    public long WrongActivities { get; private set; }

    public long WrongSteps { get; private set; }

    public long WrongEnergies { get; private set; }

    public string? FirstDifference { get; private set; }

    public long? FirstWrongWindow { get; private set; }

    /// <summary>What a difference calls the dog, before its weight.</summary>
    public string? Dog { get; set; }

    public void SetDog(AlgorithmParameters dog)
    {
        _tracker.SetDog(dog);
        _weightGrams = dog.WeightGrams;
        DogSet?.Invoke(dog);
    }

    public void Consume(ReadOnlySpan<Sample> samples)
    {
        while (!samples.IsEmpty)
        {
            // A listener for steps must see the tracker after every sample.
            int taken = _tracker.Push(Stepped is null ? samples : samples[..1], out var window);
            if (Stepped is not null && _tracker.Stepped)
            {
                Stepped(Samples);
            }

            Samples += taken;
            samples = samples[taken..];
            if (window.Level != ActivityLevel.None)
            {
                Expect(window);
            }
        }
    }

    public void Receive(in WindowResult window)
    {
        Digest.Add(window);
        Receiving?.Invoke(ReceivedWindows, window);
        ReceivedWindows++;
        _received.Enqueue(window);
        Compare();
    }

    public void Measure(StepContext step)
    {
        if (Compares)
        {
            step.Measure(Count, ReceivedWindows, Limit.EqualTo(ExpectedWindows));
            step.Measure(Wrong, WrongWindows);
            step.Measure(DigestOf, Digest.ToString(), Limit.EqualTo(_expectedDigest.ToString()));
            NoteFirstDifference(step);
        }
    }

    public void NoteFirstDifference(StepContext step)
    {
        if (FirstDifference is not null)
        {
            step.Note(FirstDifference);
        }
    }

    private static (string Name, long Value)[] Fields(in WindowResult w) =>
    [
        ("level", (int)w.Level),
        ("steps", w.Steps),
        ("activity in mg", w.ActivityMg),
        ("energy in µkcal", w.MicroKcal),
        ("active energy in µkcal", w.ActiveMicroKcal),
    ];

    private string Describe(in WindowResult received, in WindowResult expected)
    {
        var fields = Fields(received).Zip(Fields(expected)).ToLookup(pair => pair.First == pair.Second);
        var wrong = fields[false].Select(
            pair => $"{pair.First.Name} {pair.First.Value}, where the C# algorithm gives {pair.Second.Value}");
        var right = fields[true].Select(pair => $"{pair.First.Name} {pair.First.Value}");
        return $"Window {_compared} is the first to differ, for {Dog ?? "a dog"} of "
            + $"{Shown.Number(_weightGrams / 1000.0, exact: true)} kg with {EnumNames.Of(parameters.Kind)}. "
            + $"Wrong: {string.Join("; ", wrong)}.{(right.Any() ? $" Right: {string.Join(", ", right)}." : "")}";
    }

    private void Expect(in WindowResult window)
    {
        _expectedTotals.Add(window);
        _expectedDigest.Add(window);
        Expecting?.Invoke(ExpectedWindows - 1, window);
        if (Compares)
        {
            _expected.Enqueue(window);
            Compare();
        }
    }

    private void Compare()
    {
        for (; _expected.Count > 0 && _received.Count > 0; _compared++)
        {
            var expected = _expected.Dequeue();
            var received = _received.Dequeue();
            if (expected == received)
            {
                continue;
            }

            WrongWindows++;
            WrongLevels += expected.Level == received.Level ? 0 : 1;
            WrongActivities += expected.ActivityMg == received.ActivityMg ? 0 : 1;
            WrongSteps += expected.Steps == received.Steps ? 0 : 1;
            WrongEnergies +=
                (expected.MicroKcal, expected.ActiveMicroKcal) == (received.MicroKcal, received.ActiveMicroKcal)
                    ? 0
                    : 1;
            FirstWrongWindow ??= _compared;
            FirstDifference ??= Describe(received, expected);
        }
    }
}
