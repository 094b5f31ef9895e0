using System.Text.Json.Serialization;
using CollarRig.Algorithm;

namespace CollarRig.Rig.Records;

internal sealed record StepRecord
{
    /// <summary>The kind of step that only names the unit, and so cannot carry a run's pass.</summary>
    public const string IdentityKind = "identity";

    /// <summary>How the reason starts if the run ended before the step's turn.</summary>
    public const string NotRun = "Not run:";

    public required string Name { get; init; }

    public required string Kind { get; init; }

    public string Description { get; init; } = "";

    public required Outcome Outcome { get; init; }

    public Cause? Cause { get; init; }

    public string? Reason { get; init; }

    public IReadOnlyList<string> Requirements { get; init; } = [];

    public bool Required { get; init; }

    public bool Teardown { get; init; }

    /// <summary>The bench on whose clock its times are. Null if it is the run's own.</summary>
    public string? Lane { get; init; }

    /// <summary>Null if it is the run's.</summary>
    public DogRecord? Dog { get; init; }

    /// <summary>Null if it is the run's.</summary>
    public AlgorithmKind? Algorithm { get; init; }

    public double StartS { get; init; }

    public double DurationS { get; init; }

    /// <summary>On the host's clock, for JUnit. It is not stored, so that a seed gives the same record.</summary>
    [JsonIgnore]
    public double WallS { get; init; }

    public IReadOnlyList<MeasurementRecord> Measurements { get; init; } = [];

    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>Null unless an image crashed.</summary>
    public IReadOnlyList<CrashRecord>? Crashes { get; init; }

    public IReadOnlyList<string> Artefacts { get; init; } = [];

    public IReadOnlyList<TableRecord> Tables { get; init; } = [];

    public IReadOnlyList<ChartRecord> Charts { get; init; } = [];

    /// <summary>What the output folder calls a file that a lane makes.</summary>
    public static string FileName(string? lane, string name) =>
        lane is null ? name : $"{lane}.{Path.GetFileName(name)}";

    /// <summary>Whether it passed by meeting a limit, and not merely by running.</summary>
    public bool CheckedSomething() => Outcome == Outcome.Pass && Measurements.Any(m => m.Outcome == Outcome.Pass);

    public bool WasNotRun() => Reason?.StartsWith(NotRun, StringComparison.Ordinal) == true;

    /// <summary>Whether it had its turn and keeps the run from passing.</summary>
    public bool WentWrong() => Outcome != Outcome.Pass && !WasNotRun() && (Outcome != Outcome.Skipped || Required);
}

internal sealed record MeasurementRecord
{
    public required string Name { get; init; }

    /// <summary>Null if it has no limit. Skipped if it is unjudged, or the step ended before taking it.</summary>
    public Outcome? Outcome { get; init; }

    /// <summary>Of a series, the value that is worst against the limit, or the last if there is no limit.</summary>
    public double? Value { get; init; }

    public string? Text { get; init; }

    public string Unit { get; init; } = "";

    public Limit? Limit { get; init; }

    public long Count { get; init; } = 1;

    public double? Lowest { get; init; }

    public double? Highest { get; init; }

    /// <summary>It has a limit, but this bench or image cannot give its value.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Unjudged { get; init; }

    /// <summary>Why it has no value to judge: "was never taken".</summary>
    public string? Problem { get; init; }

    public string Description { get; init; } = "";

    public string ShowValue() => Value is { } value ? WithUnit(Shown.Number(value, Digits())) : Text ?? "none";

    public string ShowLimit() => Shown.Bounds(Limit?.Min, Limit?.Max, Digits()) is { } bounds
        ? WithUnit(bounds)
        : Limit?.ToString() ?? "";

    /// <summary>Of a series, how many values it has and their range. Empty for a single value.</summary>
    public string ShowSpread() => (Lowest, Highest) is ({ } low, { } high) && low < high
        ? $"{Count} values, {Shown.Bounds(low, high, Shown.DigitsToTell(low, high))}"
        : Count > 1 ? $"{Count} values" : "";

    public string Complaint() =>
        Problem is null ? $"{Name} is {ShowValue()}, but must be {ShowLimit()}." : $"{Name} {Problem}.";

    // Rounding must not make a failing value look as if it were on its limit.
    private int Digits() =>
        Shown.DigitsToTell(Limit?.Min, Limit?.Max, Value is { } value && Limit?.Admits(value) == false ? value : null);

    private string WithUnit(string amount) => Unit == "" ? amount : $"{amount} {Unit}";
}
