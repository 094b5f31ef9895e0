using System.Text.Json.Serialization;
using CollarRig.Algorithm;
using CollarRig.Benches;

namespace CollarRig.Rig.Records;

/// <summary>Why something did not pass.</summary>
internal enum Cause
{
    Limit,
    Timeout,
    Device,
    Bench,
    Input,
    Rig,

    /// <summary>The code of a user's own step threw.</summary>
    Step,
}

/// <summary>Everything known about one run. Every output is made from it; result.json is this, in snake case.</summary>
internal sealed record RunRecord
{
    public const int NewestVersion = 1;

    public static readonly string ThisToolVersion = typeof(RunRecord).Assembly.GetName().Version!.ToString(3);

    public int Version { get; init; } = NewestVersion;

    public string ToolVersion { get; init; } = ThisToolVersion;

    public required string Command { get; init; }

    public Outcome Outcome { get; init; }

    public Verdict Verdict => Outcome switch
    {
        Outcome.Pass => !Narrowed && UncheckedRequirements is [] ? Verdict.Pass : Verdict.PassInPart,
        Outcome.Skipped => Verdict.NotChecked,
        Outcome.Fail => Verdict.Fail,
        Outcome.Error => Verdict.Error,
        _ => Verdict.Aborted,
    };

    /// <summary>Whether steps of the plan were left out on purpose.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Narrowed => Plan.LeftOut is [_, ..];

    /// <summary>The plan's requirements that no check met or failed.</summary>
    public IReadOnlyList<string> UncheckedRequirements =>
    [
        .. Steps.Where(step => !step.Teardown).SelectMany(step => step.Requirements)
            .Concat((Plan.LeftOut ?? []).SelectMany(step => step.Requirements))
            .Concat(Plan.Requirements?.Keys ?? [])
            .Except(Steps.Where(step => !step.Teardown && (step.Outcome == Outcome.Fail || step.CheckedSomething()))
                .SelectMany(step => step.Requirements))
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>Whether every step was made a required one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool Strict { get; init; }

    public Cause? Cause { get; init; }

    public string? Reason { get; init; }

    /// <summary>False in the journal of a run that is under way, or was killed.</summary>
    public bool Complete { get; init; } = true;

    public Counts Counts => Counts.Of(Steps);

    /// <summary>The same without the teardown, unless that went wrong.</summary>
    public Counts Checks => Counts.Of(
        [.. Steps.Where(step => !step.Teardown || step.Outcome is Outcome.Fail or Outcome.Error)]);

    /// <summary>The only stored member that comes from the host's clock.</summary>
    public DateTimeOffset StartedAt { get; init; } = Now();

    /// <summary>On the bench's clock, like every other time in the record. Lanes add up.</summary>
    public double DurationS { get; init; }

    /// <inheritdoc cref="StepRecord.WallS"/>
    [JsonIgnore]
    public double? WallS { get; init; }

    public required PlanRecord Plan { get; init; }

    public BenchDescription? Bench { get; init; }

    public UnitRecord Unit { get; init; } = new();

    /// <summary>Who ran the test, if they said.</summary>
    public string? Operator { get; init; }

    public DogRecord? Dog { get; init; }

    public AlgorithmParameters? Algorithm { get; init; }

    /// <summary>Headline figures, shown under the verdict.</summary>
    public IReadOnlyList<Fact> Facts { get; init; } = [];

    public IReadOnlyList<StepRecord> Steps { get; init; } = [];

    public IReadOnlyList<TableRecord> Tables { get; init; } = [];

    public IReadOnlyList<ChartRecord> Charts { get; init; } = [];

    /// <summary>Null unless the run counted what its images executed.</summary>
    public IReadOnlyList<CoverageRecord>? Coverage { get; init; }

    public static DateTimeOffset Now() => DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds());

    /// <summary>This record with the verdict that its steps earn.</summary>
    public RunRecord Judged()
    {
        if (!Complete)
        {
            return this with { Outcome = Outcome.Aborted, Reason = "The run was killed, or is still under way." };
        }

        var decisive = First(Outcome.Error) ?? First(Outcome.Aborted) ?? First(Outcome.Fail);
        if (decisive is not null)
        {
            return this with
            {
                Outcome = decisive.Outcome,
                Cause = decisive.Cause,
                Reason = $"{decisive.Name}: {decisive.Reason}",
            };
        }

        if (Steps.FirstOrDefault(step => step is { Required: true, Outcome: Outcome.Skipped }) is { } missed)
        {
            return this with
            {
                Outcome = Outcome.Fail,
                Reason = Strict ? $"{missed.Name} was skipped, which --strict does not allow. {missed.Reason}"
                    : $"{missed.Name} is required, but was skipped. {missed.Reason}",
            };
        }

        var passes = Steps.Where(step => step.CheckedSomething()).ToList();
        return passes.Any(step => !step.Teardown && step.Kind != StepRecord.IdentityKind)
            ? this with { Outcome = Outcome.Pass, Cause = null, Reason = null }
            : this with
            {
                Outcome = Outcome.Skipped,
                Reason = passes is [] ? "Nothing was checked: no measurement met a limit."
                    : "Nothing was checked: a unit's identity and the teardown say nothing of how it works.",
            };
    }

    private StepRecord? First(Outcome outcome) => Steps.FirstOrDefault(step => step.Outcome == outcome);
}

/// <summary>The unit under test, as it names itself. The first two members are the pet module's.</summary>
internal sealed record UnitRecord(
    string? Serial = null,
    string? FirmwareVersion = null,
    string? GuardianSerial = null,
    string? GuardianFirmwareVersion = null)
{
    /// <summary>With the other's members where this one has none.</summary>
    public UnitRecord Or(UnitRecord other) => new(
        Serial ?? other.Serial,
        FirmwareVersion ?? other.FirmwareVersion,
        GuardianSerial ?? other.GuardianSerial,
        GuardianFirmwareVersion ?? other.GuardianFirmwareVersion);
}

internal sealed record DogRecord(string Name, double WeightKg, double AgeYears)
{
    /// <summary>The default dog is called "dog", which says nothing.</summary>
    public string Show() => $"{(Name == "dog" ? "" : $"{Name}, ")}{Shown.Number(WeightKg)} kg";
}

internal sealed record Fact(string Name, string Value);

internal sealed record TableRecord(
    string Title, IReadOnlyList<string> Columns, IReadOnlyList<IReadOnlyList<string>> Rows);

/// <summary>How many steps ended each way.</summary>
internal sealed record Counts(int Pass, int Fail, int Skipped, int Error, int Aborted)
{
    public static Counts Of(IReadOnlyList<StepRecord> steps)
    {
        int Count(Outcome outcome) => steps.Count(step => step.Outcome == outcome);
        return new(
            Count(Outcome.Pass),
            Count(Outcome.Fail),
            Count(Outcome.Skipped),
            Count(Outcome.Error),
            Count(Outcome.Aborted));
    }

    public override string ToString() => $"{Pass} passed, {Fail} failed, {Skipped} skipped"
        + (Error == 0 ? "" : $", {Error} in error")
        + (Aborted == 0 ? "" : $", {Aborted} aborted");
}
