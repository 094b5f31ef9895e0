using CollarRig.Algorithm;
using CollarRig.Benches;
using CollarRig.Motion.Dogs;
using CollarRig.Rig.Records;
using Serilog;
using Serilog.Core;

namespace CollarRig.Rig.Plans;

/// <summary>What a run takes besides its plan and bench.</summary>
internal sealed record RunSettings
{
    /// <summary>The command that the record is credited to.</summary>
    public string Command { get; init; } = "run";

    /// <summary>Null takes the plan's.</summary>
    public DogProfile? Dog { get; init; }

    /// <summary>Null takes the dog's, with the plan's kind of algorithm.</summary>
    public AlgorithmParameters? Algorithm { get; init; }

    /// <summary>What is known of the unit until it names itself.</summary>
    public UnitRecord Unit { get; init; } = new();

    /// <summary>Who runs the test.</summary>
    public string? Operator { get; init; }

    /// <summary>Feed samples through the pet's test port even if the bench can move its sensor.</summary>
    public bool Inject { get; init; }

    /// <summary>Makes every step required, so that any skip or unjudged limit fails the run.</summary>
    public bool Strict { get; init; }

    /// <summary>Closes a real bench before the record is finished, so that a failure to switch off is in it.</summary>
    public bool ClosesBench { get; init; }

    /// <summary>Ends the run at the first step that fails.</summary>
    public bool StopOnFail { get; init; }

    /// <summary>How many steps may run at once, each in a lane of its own. The record does not depend on it.</summary>
    public int Jobs { get; init; } = 1;

    /// <summary>Where the record is journalled. Without it, nothing is written and nothing is plotted.</summary>
    public IRunOutput? Output { get; init; }

    public ILogger Log { get; init; } = Logger.None;

    public CancellationToken Cancellation { get; init; }

    /// <summary>
    /// Objects that steps get from <c>Shared</c> and <c>FindShared</c>. The caller disposes of them. Every lane gets
    /// the same ones, so they may change only in a run of one job.
    /// </summary>
    public IReadOnlyList<object> Shared { get; init; } = [];

    /// <summary>Told each step's name as it starts, its number from 1, and how many steps there are.</summary>
    public Action<string, int, int>? StepStarting { get; init; }

    /// <summary>Told of each step as it ends. Both are told in the plan's order, on the caller's thread.</summary>
    public Action<StepRecord>? StepEnded { get; init; }

    /// <summary>Given each lane's bench before it is closed, on the caller's thread.</summary>
    public Action<Bench>? LaneEnded { get; init; }

    /// <summary>
    /// How long, by the wall clock, a step may leave the bench's clock standing before it counts as hung.
    /// </summary>
    public TimeSpan StallLimit { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// False runs steps on the caller's thread, bounded only by the bench's clock. That suits a sweep, whose clock is
    /// virtual and whose steps are so short that a new thread often ends before it has found the idle core.
    /// </summary>
    public bool Watched { get; init; } = true;
}
