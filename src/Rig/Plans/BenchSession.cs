using System.Diagnostics;
using CollarRig.Benches;
using CollarRig.Protocol;
using CollarRig.Rig.Captures;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Plans;

/// <summary>A run's use of one bench: its captures, its steps one after another, and the clean-up.</summary>
internal sealed class BenchSession(Plan plan, Bench bench, RunSettings settings)
{
    private const long ReleaseTimeoutNs = 10 * Ns.Second;

    private readonly long _startNs = bench.Clock.NowNs;
    private readonly CancellationToken _outer = bench.Cancellation;
    private CaptureSet? _captures;

    public RunState State { get; } = new(plan, bench, settings);

    public long ElapsedNs => State.Clock.NowNs - _startNs;

    /// <exception cref="Files.InputException">The output folder cannot be written.</exception>
    public void StartCaptures() =>
        _captures = settings.Output is { } output ? CaptureSet.Start(bench, output, State.Log) : null;

    public StepRecord Run(PlanStep step, bool teardown, CancellationToken cancellation)
    {
        State.Enter(step);
        long started = Stopwatch.GetTimestamp();
        return StepRunner.Run(State, step, teardown, cancellation) with
        {
            Dog = step.Dog is { } dog ? RunState.Describe(dog) : null,
            Algorithm = step.Algorithm,
            WallS = Stopwatch.GetElapsedTime(started).TotalSeconds,
        };
    }

    /// <summary>Closes the captures and what the steps have made. Returns why that failed, or null.</summary>
    public string? Release(bool powerOff)
    {
        _captures?.Dispose();
        List<Action> actions = [.. State.Made.OfType<IDisposable>().Reverse().Select(made => (Action)made.Dispose)];
        if (powerOff && bench.Find<IPowerSwitch>() is { } power)
        {
            actions.Add(power.TurnOff);
        }

        if (settings.ClosesBench && bench.InRealTime)
        {
            actions.Add(bench.Dispose);
        }

        string? trouble = null;
        foreach (var action in actions)
        {
            State.Clock.DeadlineNs = State.Clock.NowNs + ReleaseTimeoutNs;
            if (Watchdog.Run(State, action, CancellationToken.None) is { } failure)
            {
                trouble ??= $"Cleaning up after the run failed. {failure.Message}";
            }
        }

        bench.Cancellation = _outer;
        return trouble;
    }
}
