using CollarRig.Benches;
using CollarRig.Files;
using CollarRig.Protocol;
using CollarRig.Rig.Records;

namespace CollarRig.Rig.Plans;

/// <summary>Runs one step and its deferred actions, and judges it.</summary>
internal static class StepRunner
{
    private const long UndoTimeoutNs = 10 * Ns.Second;

    /// <summary>The record of a step that has not run.</summary>
    public static StepRecord Blank(PlanStep step, bool teardown, Outcome outcome, string reason) => new()
    {
        Name = step.Name,
        Kind = step.Kind.Name,
        Description = step.Kind.Description,
        Requirements = step.Requirements,
        Required = step.Required,
        Teardown = teardown,
        Lane = step.Lane,
        Outcome = outcome,
        Reason = reason,
    };

    /// <summary>The record of a step that has a mistake, or whose lane could not be opened.</summary>
    public static StepRecord Unstarted(PlanStep step, bool teardown, Exception failure) =>
        Judge(Blank(step, teardown, Outcome.Error, ""), failure, 0) with { Outcome = Outcome.Error };

    public static StepRecord Run(RunState run, PlanStep step, bool teardown, CancellationToken cancellation)
    {
        var context = new StepContext(run, step);
        long startNs = run.Clock.NowNs;
        run.Clock.DeadlineNs = startNs + Ns.From(step.Timeout ?? step.Kind.DefaultTimeout(step));
        Exception? Attempt(Action code, CancellationToken token) =>
            StepCodeException.Blame(step.Kind, Watchdog.Run(run, code, token));
        var thrown = Attempt(() => step.Kind.Run(context), cancellation);
        long allowedNs = run.Clock.DeadlineNs - startNs;
        thrown ??= run.Clock.NowNs > run.Clock.DeadlineNs ? new StepTimeoutException() : null;
        bool finished = thrown is null;
        long endNs = run.Clock.NowNs;
        var whereabouts = FirmwareHints.ForTimeout(run.Bench, thrown);
        var warnings = thrown is StepHungException ? [] : FirmwareHints.Warnings(run.Bench);

        var recovery = new CrashRecovery(run, isOff: thrown is StepHungException);
        recovery.Recover();
        while (context.Deferred.TryPop(out var undo))
        {
            run.Clock.DeadlineNs = run.Clock.NowNs + UndoTimeoutNs;
            if (Attempt(undo, CancellationToken.None) is { } failure and not StepSkippedException)
            {
                // A bad recording stops the cleaning up as it stopped the step.
                if (failure is not InputException || failure.Message != thrown?.Message)
                {
                    context.Note($"Cleaning up failed. {Explain(failure, UndoTimeoutNs).Reason}");
                }

                bool worse = thrown is null or StepSkippedException
                    || (failure is BenchException or StepHungException
                        && thrown is DeviceException or StepTimeoutException);
                (thrown, allowedNs) = worse ? (failure, UndoTimeoutNs) : (thrown, allowedNs);
            }
        }

        recovery.Finish();
        if (thrown is not (null or StepSkippedException))
        {
            run.Log.Debug("{Step} ended with {Details}", step.Name, thrown.ToString());
        }

        var record = context.Findings.Fill(Blank(step, teardown, Outcome.Pass, ""), finished) with
        {
            StartS = Ns.ToSeconds(startNs),
            DurationS = Ns.ToSeconds(endNs - startNs),
        };
        bool interrupted = cancellation.IsCancellationRequested && !finished;
        record = Judge(record, interrupted ? new OperationCanceledException() : thrown, allowedNs);
        record = recovery.Judge(record);
        return record.Outcome != Outcome.Fail ? record
            : whereabouts is [] || record.Crashes is not null ? record with { Notes = [.. record.Notes, .. warnings] }
            : record with { Reason = string.Join(' ', [record.Reason, .. whereabouts]) };
    }

    private static StepRecord Judge(StepRecord record, Exception? thrown, long allowedNs)
    {
        string[] failures = [.. record.Measurements.Where(m => m.Outcome == Outcome.Fail).Select(m => m.Complaint())];
        if (thrown is null || (thrown is StepSkippedException && failures.Length > 0))
        {
            return failures is []
                ? record with { Reason = null }
                : record with { Outcome = Outcome.Fail, Cause = Cause.Limit, Reason = string.Join(' ', failures) };
        }

        var (outcome, cause, reason) = Explain(thrown, allowedNs);
        return record with { Outcome = outcome, Cause = cause, Reason = Shown.Shorten(reason) };
    }

    private static (Outcome Outcome, Cause? Cause, string Reason) Explain(Exception e, long allowedNs) => e switch
    {
        StepSkippedException => (Outcome.Skipped, null, e.Message),
        StepTimeoutException { WaitingFor: var port } => (
            Outcome.Fail,
            Cause.Timeout,
            $"Timeout: not finished within {Shown.Duration(Ns.ToSeconds(allowedNs))}"
                + (port is null ? "." : $", waiting for {port}.")),
        DeviceException => (Outcome.Fail, Cause.Device, e.Message),
        StepHungException => (Outcome.Error, Cause.Timeout, e.Message),
        OperationCanceledException => (Outcome.Aborted, null, "Interrupted."),
        StepCodeException => (Outcome.Error, Cause.Step, e.Message),
        InputException => (Outcome.Error, Cause.Input, e.Message),
        BenchException or IOException or TimeoutException => (Outcome.Error, Cause.Bench, e.Message),
        _ => (Outcome.Error, Cause.Rig, $"CollarRig failed: {e.Message} The log has the details to report."),
    };
}
