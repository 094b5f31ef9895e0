using System.Diagnostics;
using CollarRig.Benches;
using CollarRig.Files;
using CollarRig.Protocol;
using CollarRig.Rig.Records;
using Serilog;

namespace CollarRig.Rig.Plans;

/// <summary>
/// Runs a plan's steps and then its teardown, journalling the record before each. Steps of different lanes may run at
/// once. The record, the journal and the listeners stay on the caller's thread.
/// </summary>
internal sealed class PlanRunner
{
    private const string NotReached = $"{StepRecord.NotRun} the run ended before this step.";

    private readonly Plan _plan;
    private readonly RunSettings _settings;
    private readonly BenchSession _main;
    private readonly OrderedDictionary<string, Lane> _lanes = [];
    private readonly PlanStep[] _steps;
    private readonly StepRecord[] _records;
    private readonly Exception?[] _mistakes;
    private readonly Stop? _refusal;
    private readonly StepOrder _order;
    private readonly Announcer _announcer;
    private readonly RunCoverage _coverage = new();
    private readonly Dictionary<Task<StepRecord>, int> _running = [];
    private readonly DateTimeOffset _startedAt = RunRecord.Now();
    private readonly long _startedWall = Stopwatch.GetTimestamp();
    private (Cause Cause, string Reason)? _trouble;
    private IReadOnlyList<CoverageRecord>? _covered;

    private PlanRunner(Plan plan, Bench bench, RunSettings settings)
    {
        (_plan, _settings, _main) = (plan, settings, new BenchSession(plan, bench, settings));
        var source = bench.Find<BenchSource>();
        _steps =
        [
            .. plan.Steps.Concat(plan.Teardown).Select((step, i) => step with
            {
                Required = step.Required || settings.Strict,
                StopOnFail = step.StopOnFail || settings.StopOnFail,
                Lane = source is null ? null : LaneNames.Of(step, i),
            }),
        ];
        foreach (string name in _steps.Select(step => step.Lane).OfType<string>().Distinct())
        {
            _lanes[name] = new Lane(name, plan, source!, settings);
        }

        _records = [.. _steps.Select((step, i) => StepRunner.Blank(step, IsTeardown(i), Outcome.Aborted, NotReached))];
        _mistakes = Array.ConvertAll(_steps, step => Watchdog.Catch(() => step.Kind.Check(step, bench)));
        _refusal = Array.FindIndex(_mistakes, found => found is not null) is >= 0 and var first
            ? new Stop(Outcome.Aborted, $"{StepRecord.NotRun} '{_steps[first].Name}' has a mistake.")
            : null;
        _order = new StepOrder(_steps, plan.Steps.Count);
        _announcer = new Announcer(settings, Log, _records);
    }

    private ILogger Log => _main.State.Log;

    /// <summary>What goes wrong in a step is in the record, not thrown.</summary>
    /// <exception cref="InputException">The output folder cannot be written, so the run did not start.</exception>
    public static RunRecord Run(Plan plan, Bench bench, RunSettings? settings = null) =>
        new PlanRunner(plan.For(bench), bench, settings ?? new RunSettings()).Run();

    /// <summary>The record of a run whose bench could not be opened.</summary>
    public static RunRecord NeverStarted(Plan plan, BenchException failure) => new()
    {
        Command = "run",
        Outcome = Outcome.Error,
        Cause = Cause.Bench,
        Reason = failure.Message,
        Plan = plan.Describe(),
        Steps = [.. plan.Steps.Concat(plan.Teardown).Select((step, i) => StepRunner.Blank(
            step with { Lane = null },
            i >= plan.Steps.Count,
            Outcome.Aborted,
            $"{StepRecord.NotRun} the bench could not be opened."))],
    };

    private RunRecord Run()
    {
        _settings.Output?.Save(Snapshot(complete: false));
        Log.Debug("Running {Plan} on {Bench}", _plan.Name, _main.State.Bench.Description.Title());
        try
        {
            _main.StartCaptures();
            RunSteps();
        }
        finally
        {
            Release();
        }

        TakeCoverage();

        // If only some of the outputs could be written, the second attempt takes their "pass" back.
        if (!Journal(complete: true))
        {
            Journal(complete: true);
        }

        var record = Snapshot(complete: true);
        Log.Debug(
            "{Verdict}: {Plan}, {Counts}. {Reason}",
            record.Verdict.Word(),
            record.Plan.Name,
            record.Checks.ToString(),
            record.Reason ?? "");
        return record;
    }

    private void RunSteps()
    {
        for (bool journalled = true; _order.FirstOpen < _steps.Length; _announcer.CatchUp(_order.FirstOpen))
        {
            if (_running.Count < _settings.Jobs && _order.Take() is { } next)
            {
                journalled |= TryStart(next);
                continue;
            }

            // The steps that are left may take long, and a kill must not lose the result of one that has ended.
            if (!journalled)
            {
                Journal(complete: false);
            }

            Task<StepRecord>[] tasks = [.. _running.Keys];
            var ended = tasks[Task.WaitAny(tasks, CancellationToken.None)];
            _running.Remove(ended, out int index);
            End(index, ended.GetAwaiter().GetResult());
            journalled = false;
        }
    }

    private bool TryStart(int index)
    {
        if (_mistakes[index] is { } mistake)
        {
            End(index, StepRunner.Unstarted(_steps[index], IsTeardown(index), mistake));
            return false;
        }

        var stop = IsTeardown(index) ? null : _refusal ?? _order.Obstacle(index)
            ?? (_settings.Cancellation.IsCancellationRequested ? Stop.Interrupted
                : _trouble is not null ? Stop.Unsaved
                : null);
        if (stop is not null)
        {
            _records[index] = _records[index] with { Outcome = stop.Outcome, Reason = stop.Reason };
            _order.End(index, stop);
            CloseLaneAfter(index);
            return false;
        }

        _records[index] = _records[index] with { Reason = "The run ended during this step." };
        Journal(complete: false);
        _announcer.Starting(index);
        if (_settings.Jobs == 1 || _lanes.Count == 0)
        {
            End(index, RunStep(index));
        }
        else
        {
            var task = Task.Factory.StartNew(
                () => RunStep(index), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            _running[task] = index;
        }

        return true;
    }

    private StepRecord RunStep(int index) => _steps[index] switch
    {
        { Lane: { } lane } step => _lanes[lane].Run(step, _settings.Cancellation),
        var step when IsTeardown(index) => _main.Run(step, teardown: true, CancellationToken.None),
        var step => _main.Run(step, teardown: false, _settings.Cancellation),
    };

    private void End(int index, StepRecord record)
    {
        _records[index] = record.Outcome != Outcome.Skipped && Unseen(index) is { } note
            ? record with { Notes = [.. record.Notes, note] }
            : record;
        _order.End(index, record.Outcome);
        CloseLaneAfter(index);
    }

    private string? Unseen(int index) => !_steps[index].Kind.LooksBack ? null
        : _steps.Take(index).Where(step => step.Lane != _steps[index].Lane).ToList() is [var first, .. var more]
            ? $"It looks back only over its own lane, and so not over '{first.Name}'"
                + (more is [] ? "." : $" and {more.Count} more.")
        : null;

    private void CloseLaneAfter(int index)
    {
        if (_steps[index].Lane is { } name && _order.EndsLane(index))
        {
            Close(_lanes[name]);
        }
    }

    private void Close(Lane lane) => lane.Close(bench =>
    {
        _coverage.Add(bench);
        _settings.LaneEnded?.Invoke(bench);
    });

    // A run that ends well leaves the power on for the next one. Disposing of the bench turns it off.
    private void Release()
    {
        // Steps still run, and lanes are still open, only if the runner itself has thrown.
        Watchdog.Catch(() => Task.WaitAll(_running.Keys, CancellationToken.None));
        foreach (var lane in _lanes.Values)
        {
            Close(lane);
        }

        bool endedBadly = _records.Any(step =>
            step.Outcome is Outcome.Aborted or Outcome.Error || step is { Teardown: true, Outcome: Outcome.Fail });
        string? trouble = _main.Release(powerOff: endedBadly)
            ?? _lanes.Values.Select(lane => lane.Trouble).OfType<string>().FirstOrDefault();
        _trouble ??= trouble is null ? null : (Cause.Bench, trouble);
    }

    private void TakeCoverage()
    {
        try
        {
            _coverage.Add(_main.State.Bench);
            _covered = _coverage.Save(_settings.Output);
        }
        catch (InputException e)
        {
            _trouble ??= (Cause.Input, e.Message);
        }
    }

    private bool Journal(bool complete)
    {
        try
        {
            _settings.Output?.Save(Snapshot(complete));
            return true;
        }
        catch (InputException e)
        {
            _trouble ??= (Cause.Input, e.Message);
            return false;
        }
    }

    private bool IsTeardown(int index) => index >= _plan.Steps.Count;

    private RunRecord Snapshot(bool complete)
    {
        var record = new RunRecord
        {
            Command = _settings.Command,
            Complete = complete,
            Strict = _settings.Strict,
            StartedAt = _startedAt,
            DurationS = Ns.ToSeconds(_main.ElapsedNs + _lanes.Values.Sum(lane => lane.ElapsedNs)),
            WallS = Stopwatch.GetElapsedTime(_startedWall).TotalSeconds,
            Plan = _plan.Describe(),
            Bench = _main.State.Bench.Description,
            Unit = _lanes.Values.Aggregate(
                _main.State.Unit, (known, lane) => known == _settings.Unit ? lane.Unit : known.Or(lane.Unit)),
            Operator = _settings.Operator,
            Dog = RunState.Describe(_main.State.OwnDog),
            Algorithm = _main.State.OwnAlgorithm,
            Steps = [.. _records],
            Coverage = _covered,
        }.Judged();
        return _trouble is { } trouble && record.Outcome != Outcome.Error
            ? record with { Outcome = Outcome.Error, Cause = trouble.Cause, Reason = trouble.Reason }
            : record;
    }
}
