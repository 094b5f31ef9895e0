using CollarRig.Benches;
using CollarRig.Protocol;
using CollarRig.Protocol.TestPort;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;
using CollarRig.Rig.Reports;
using static CollarRig.Rig.Tests.Plans.Scripted;

namespace CollarRig.Rig.Tests.Plans;

internal sealed class PlanRunnerTests
{
    private static readonly PlanStep NeedsStage = Doing(step => step.Need<IMotionStage>("motion stage"));

    private static readonly Dictionary<string, Action<StepContext>> Waits = new()
    {
        ["sleep"] = step => step.Clock.Sleep(long.MaxValue),
        ["read"] = step => step.Pet.Read(new byte[1], long.MaxValue),
        ["write"] = step => step.Pet.Write([1], long.MaxValue),
        ["poll"] = step =>
        {
            while (step.Pet.Read(new byte[1], step.Clock.NowNs + Ns.Second) == 0)
            {
            }
        },
    };

    [Test]
    public void A_missing_capability_skips_the_step_and_the_verdict_counts_it()
    {
        var record = RunAll(Good, NeedsStage, Doing(step => _ = step.Guardian));

        Assert.That(record.Steps[1].Reason, Is.EqualTo("The bench has no motion stage."));
        Assert.That(
            Summary.Verdict(record),
            Is.EqualTo("PASS: test, 1 passed, 0 failed, 2 skipped. Bench: stub (emulated). Unit: image abc123."));
    }

    [Test]
    public void A_skipped_budget_lists_the_limits_that_it_would_have_judged() => Assert.That(
        RunAll(Plan.Parse("version: 1\nsteps: [pet-budget]").Steps[0]).Steps[0].Measurements.Select(m => m.Name),
        Does.Contain("instructions_per_sample_thesis").And.Contain("instructions_per_sample_cadence"));

    [Test]
    public void A_required_step_that_is_skipped_fails_the_run()
    {
        var record = RunAll(Good, NeedsStage with { Required = true });

        Assert.That(record.Outcome, Is.EqualTo(Outcome.Fail));
        Assert.That(JUnitReport.Write(record), Does.Contain("failures=\"1\""));
    }

    [Test]
    public void A_run_that_checks_nothing_does_not_pass()
    {
        var record = RunAll(NeedsStage, Plan.Parse("version: 1\nsteps: [wait]").Steps[0]);

        Assert.That(Summary.Verdict(record), Does.StartWith("NOT CHECKED: test, 1 passed, 0 failed, 1 skipped."));
        Assert.That(JUnitReport.Write(record), Does.Contain("failures=\"1\""));
    }

    [Test]
    public void A_silent_device_fails_its_step_and_the_run_goes_on() => Assert.That(
        Outcomes(RunAll(Throwing(new DeviceException("Silent.")), Good)), Is.EqualTo("Fail Pass"));

    [Test]
    public void A_bench_failure_stops_the_run() => Assert.That(
        Outcomes(RunAll(Good, Throwing(new BenchException("Unplugged.")), Good)), Is.EqualTo("Pass Error Aborted"));

    [Test]
    public void A_plan_can_stop_at_a_failure() => Assert.That(
        Outcomes(RunAll(Doing(_ => { }) with { StopOnFail = true }, Good)), Is.EqualTo("Fail Skipped"));

    [Test]
    public void Every_wait_ends_at_the_steps_deadline([Values("sleep", "read", "write", "poll")] string wait)
    {
        var record = RunAll(Good, Doing(Waits[wait]) with { Timeout = TimeSpan.FromSeconds(5) }, Good, Good, Good);

        Assert.That(Outcomes(record), Is.EqualTo("Pass Fail Pass Pass Pass"));
        Assert.That(record.Steps[1].DurationS, Is.EqualTo(5));
        string[] reports = [RecordJson.Write(record), JUnitReport.Write(record), Summary.Of(record),
            Rig.Reports.Html.HtmlReport.Write(record)];
        Assert.That(reports, Has.All.Contain("Timeout: not finished within 5 s"));
    }

    [Test]
    public void Time_spent_past_the_bounded_clock_counts_toward_the_timeout()
    {
        var record = RunAll(Doing(step =>
        {
            step.Bench.Clock.Sleep(61 * Ns.Second);
            step.Measure(Volts, 1);
        }));

        Assert.That(record.Cause, Is.EqualTo(Cause.Timeout));
    }

    [Test]
    public void A_step_can_extend_its_own_timeout_but_not_the_plans()
    {
        var slow = Doing(step =>
        {
            step.Allow(100 * Ns.Second);
            step.Clock.Sleep(100 * Ns.Second);
            step.Measure(Volts, 1);
        });

        Assert.That(Outcomes(RunAll(slow, slow with { Timeout = TimeSpan.FromSeconds(99) })), Is.EqualTo("Pass Fail"));
    }

    [Test]
    public void A_step_that_hangs_outside_the_clock_is_abandoned_and_all_five_are_listed()
    {
        var release = new TaskCompletionSource();
        var woke = new TaskCompletionSource<Exception?>();
        using var bench = new StubBench();
        var hang = Doing(step =>
        {
            release.Task.Wait();
            woke.SetResult(Watchdog.Catch(() => step.Clock.Sleep(1)));
        });
        var plan = new Plan("test", Good, hang, Good, Good, Good) { Teardown = [Good] };

        var record = PlanRunner.Run(plan, bench, new() { StallLimit = TimeSpan.FromSeconds(1) });
        release.SetResult();

        Assert.That(Outcomes(record), Is.EqualTo("Pass Error Aborted Aborted Aborted Pass"));
        Assert.That(record.Cause, Is.EqualTo(Cause.Timeout));
        Assert.That(bench.IsOn, Is.False);
        Assert.That(woke.Task.Result, Is.InstanceOf<OperationCanceledException>(), "It may not touch the bench again.");
    }

    [Test]
    public void An_abort_at_any_step_undoes_it_runs_teardown_and_cuts_the_power([Range(0, 3)] int at)
    {
        using var interrupt = new CancellationTokenSource();
        using var bench = new StubBench();
        int started = 0;
        bool shaking = false;
        var shake = Doing(step =>
        {
            shaking = true;
            step.Defer(() =>
            {
                step.Clock.Sleep(Ns.Second);
                shaking = false;
            });
            if (started++ == at)
            {
                interrupt.Cancel();
            }

            step.Clock.Sleep(Ns.Second);
            step.Measure(Volts, 1);
        });
        var plan = new Plan("test", shake, shake, shake, shake) { Teardown = [shake] };

        var record = PlanRunner.Run(plan, bench, new() { Cancellation = interrupt.Token });

        Assert.That(record.Outcome, Is.EqualTo(Outcome.Aborted));
        Assert.That(record.Counts, Is.EqualTo(new Counts(at + 1, 0, 0, 0, 4 - at)));
        Assert.That((shaking, bench.IsOn), Is.EqualTo((false, false)));
    }

    [Test]
    public void A_teardown_that_throws_does_not_stop_the_next()
    {
        using var bench = new StubBench();
        var plan = new Plan("test", Good) { Teardown = [Throwing(new InvalidOperationException("Oops.")), Good] };

        var record = PlanRunner.Run(plan, bench);

        Assert.That(Outcomes(record), Is.EqualTo("Pass Error Pass"));
        Assert.That((record.Outcome, bench.IsOn), Is.EqualTo((Outcome.Error, false)));
    }

    [Test]
    public void A_clean_up_that_throws_spoils_the_step_but_not_the_other_clean_ups()
    {
        bool undone = false;
        var record = RunAll(Doing(step =>
        {
            step.Defer(() => undone = true);
            step.Defer(() => throw new BenchException("Stuck."));
            step.Measure(Volts, 1);
        }));

        Assert.That((record.Outcome, undone), Is.EqualTo((Outcome.Error, true)));
    }

    [Test]
    public void Shared_state_is_made_once_a_run_and_disposed_of()
    {
        List<MemoryStream> seen = [];
        var use = Doing(step => seen.Add(step.Shared(() => new MemoryStream())));

        RunAll(use, use);
        RunAll(use);

        Assert.That(seen.Distinct().Select(stream => stream.CanRead), Is.EqualTo(new[] { false, false }));
    }

    [Test]
    public void One_plan_runs_on_many_threads_without_mixing_results()
    {
        var plan = new Plan("test", Doing(step => step.Measure(Volts, step.Clock.NowNs)));

        var values = Enumerable.Range(0, 200).AsParallel().AsOrdered()
            .Select(i => PlanRunner.Run(plan, new StubBench { NowNs = i }).Steps[0].Measurements[0].Value);

        Assert.That(values.ToList(), Is.EqualTo(Enumerable.Range(0, 200)));
    }

    [Test]
    public void A_firmware_bench_explains_failures_and_leaves_passes_alone()
    {
        using var bench = new StubBench();
        bench.Offer<IFirmwareDebugger>(new Debugger());
        var silent = Throwing(new DeviceException("Timeout: The guardian on x is silent."));

        var steps = PlanRunner.Run(new Plan("test", silent, Doing(Waits["sleep"]), Doing(_ => { }), Good), bench).Steps;

        Assert.That(steps[0].Reason, Does.EndWith("is silent. Guardian loops."));
        Assert.That(steps[1].Reason, Does.EndWith("Pet loops. Guardian loops."));
        Assert.That(steps[2].Notes, Is.EqualTo(new[] { "Pet errs.", "Guardian errs." }));
        Assert.That(steps[3].Notes, Is.Empty);
    }

    private static string Outcomes(RunRecord record) => string.Join(' ', record.Steps.Select(step => step.Outcome));

    private sealed class Debugger : IFirmwareDebugger
    {
        public string? Explain(ModuleRole role) => $"{role} loops.";

        public IReadOnlyList<string> Warnings(ModuleRole role) => [$"{role} errs."];

        public IReadOnlyList<FirmwareCrash> TakeCrashes() => [];

        public bool Revive() => false;
    }
}
