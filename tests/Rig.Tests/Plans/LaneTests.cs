using System.Collections.Concurrent;
using CollarRig.Benches;
using CollarRig.Files;
using CollarRig.Protocol;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;
using CollarRig.Rig.Reports;
using CsCheck;
using Serilog;
using static CollarRig.Rig.Tests.Plans.Scripted;

namespace CollarRig.Rig.Tests.Plans;

internal sealed class LaneTests
{
    // Only a broken runner waits this long.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(25);

    private static readonly PlanStep Failing = Throwing(new DeviceException("Silent."));
    private static readonly PlanStep Broken = Throwing(new BenchException("Unplugged."));

    private static readonly PlanStep Sleeper = Doing(step =>
    {
        step.Clock.Sleep(Ns.Second);
        step.Measure(Volts, 1.5);
    });

    [Test]
    public void Any_plan_gives_one_record_and_one_order_of_announcements_on_any_number_of_jobs()
    {
        PlanStep[] kinds = [Sleeper, Sleeper, Sleeper, Sleeper, Failing, Broken];
        string?[] lanes = [null, "a", "b", LaneNames.Alone];
        var steps = Gen.Select(
            Gen.Int[0, kinds.Length - 1],
            Gen.Int[0, lanes.Length - 1],
            Gen.Int[0, 5],
            (kind, lane, gate) => kinds[kind] with { Lane = lanes[lane], StopOnFail = gate == 0 });

        steps.Array[1, 10].Sample(
            drawn =>
            {
                var plan = new Plan("test", PlanFile.Numbered(drawn, [])) { Teardown = [Sleeper] };
                Assert.That(Story(plan, jobs: 4), Is.EqualTo(Story(plan, jobs: 1)));
            },
            seed: "0000000000a1",
            iter: 60,
            threads: 1);
    }

    [Test]
    public void Steps_of_one_lane_share_a_bench_and_no_others_do()
    {
        string?[] lanes = [null, "a", LaneNames.Alone, "a", null, LaneNames.Alone];

        var record = Run(new(), [.. lanes.Select(lane => Sleeper with { Lane = lane })]);

        Assert.That(
            string.Join(' ', record.Steps.Select(step => $"{step.Lane}@{step.StartS}")),
            Is.EqualTo("@0 a@0 alone-3@0 a@1 @1 alone-6@0"));
        Assert.That(record.DurationS, Is.EqualTo(6));
    }

    [Test]
    public void A_bench_of_which_there_is_only_one_runs_every_step_in_order()
    {
        var plan = new Plan("test", Sleeper, Sleeper with { Lane = "a" }, Broken with { Lane = "b" }, Sleeper);

        var record = PlanRunner.Run(plan, new StubBench(), new RunSettings { Jobs = 4 });

        Assert.That(Outcomes(record), Is.EqualTo("Pass Pass Error Aborted"));
        Assert.That(record.Steps[1].StartS, Is.EqualTo(1));
        Assert.That(record.Steps.Select(step => step.Lane), Is.All.Null);
    }

    [Test]
    public void As_many_lanes_run_at_once_as_there_are_jobs_and_no_more()
    {
        using var three = new Barrier(3);
        var (running, seen) = (0, new ConcurrentBag<int>());
        var meeting = Doing(step =>
        {
            seen.Add(Interlocked.Increment(ref running));
            step.Measure(Volts, three.SignalAndWait(Patience) ? 1.5 : 0);
            Interlocked.Decrement(ref running);
        });

        var record = Run(new() { Jobs = 3 }, [.. Enumerable.Repeat(meeting with { Lane = LaneNames.Alone }, 6)]);

        Assert.That((record.Outcome, seen.Max()), Is.EqualTo((Outcome.Pass, 3)));
    }

    [Test]
    public void No_lane_runs_past_a_step_that_stops_the_run()
    {
        bool ran = false;
        var later = Doing(_ => ran = true) with { Lane = "b" };

        var record = Run(new() { Jobs = 4 }, Good, Failing with { Lane = "a", StopOnFail = true }, later, Good);

        Assert.That((Outcomes(record), ran), Is.EqualTo(("Pass Fail Skipped Skipped", false)));
    }

    [TestCase(false, "Error Pass Aborted Pass")]
    [TestCase(true, "Error Pass Aborted Aborted")]
    public void An_error_ends_its_own_lane_and_what_waits_for_that(bool waits, string outcomes)
    {
        var record = Run(
            new() { Jobs = 4 }, Broken with { Lane = "a" }, Good, Good with { Lane = "a", StopOnFail = waits }, Good);

        Assert.That((record.Outcome, Outcomes(record)), Is.EqualTo((Outcome.Error, outcomes)));
    }

    [Test]
    public void A_lane_that_cannot_be_opened_is_an_error_of_the_bench()
    {
        var bench = new StubBench();
        bench.Offer(new BenchSource(() => throw new BenchException("No memory.")));

        var record = PlanRunner.Run(new Plan("test", Good with { Lane = "a" }, Good with { Lane = "a" }, Good), bench);

        Assert.That((record.Cause, Outcomes(record)), Is.EqualTo((Cause.Bench, "Error Aborted Pass")));
    }

    [Test]
    public void An_interruption_aborts_every_lane_and_the_teardown_still_runs()
    {
        using var interrupt = new CancellationTokenSource();
        using var both = new Barrier(2, _ => interrupt.Cancel());
        var waiting = Doing(step =>
        {
            both.SignalAndWait(Patience);
            step.Clock.Sleep(Ns.Second);
        });
        var plan = new Plan("test", waiting, waiting with { Lane = "a" }, Good with { Lane = "a" }, Good)
        {
            Teardown = [Good],
        };

        var record = PlanRunner.Run(plan, Copyable(), new RunSettings { Jobs = 2, Cancellation = interrupt.Token });

        Assert.That(Outcomes(record), Is.EqualTo("Aborted Aborted Aborted Aborted Pass"));
    }

    [Test]
    public void The_journal_has_a_step_that_has_ended_while_an_earlier_one_still_runs()
    {
        using var saved = new ManualResetEventSlim();
        var journal = new Journal(record =>
        {
            if (record.Steps is [{ Reason: "The run ended during this step." }, { Outcome: Outcome.Fail }])
            {
                saved.Set();
            }
        });
        var slow = Doing(step => step.Measure(Volts, saved.Wait(Patience) ? 1.5 : 0));

        var record = Run(new() { Jobs = 2, Output = journal }, slow, Failing with { Lane = "a" });

        Assert.That(Outcomes(record), Is.EqualTo("Pass Fail"));
    }

    [Test]
    public void A_lane_is_closed_as_soon_as_it_has_ended()
    {
        int closed = 0;
        var counting = Doing(step => step.Measure(Volts, closed));

        var record = Run(new() { LaneEnded = _ => closed++ }, Good with { Lane = "a" }, counting);

        Assert.That((record.Outcome, closed), Is.EqualTo((Outcome.Pass, 1)));
    }

    [Test]
    public void An_include_gives_its_lane_to_the_steps_that_name_none()
    {
        var plan = Plan.Parse(
            "version: 1\nsteps: [{ include: release, only: [boot, endurance-37h], lane: mine }, boot]");

        Assert.That(plan.Steps.Select(step => step.Lane), Is.EqualTo((string?[])["mine", "live", null]));
    }

    [TestCase("steps: [{ step: scripted, lane: ../a }]", "cannot name a lane")]
    [TestCase("steps: [{ step: scripted, lane: A }]", "cannot name a lane")]
    [TestCase("steps: [{ step: scripted, lane: '' }]", "from 1 to 40 characters")]
    [TestCase("steps: [{ step: scripted, lane: alone-2 }]", "kept for 'lane: alone'")]
    [TestCase("teardown: [{ step: scripted, lane: a }]\nsteps: [scripted]", "takes no 'lane'")]
    public void A_wrong_lane_is_refused_with_its_line(string yaml, string cause) => Assert.That(
        () => Parse($"version: 1\n{yaml}"),
        Throws.TypeOf<InputException>().With.Message.Contains("line 2").And.Message.Contains(cause));

    [Test]
    public void Too_many_lanes_are_refused() => Assert.That(
        () => Parse("version: 1\nsteps:\n"
            + string.Concat(Enumerable.Range(0, 65).Select(i => $"- {{ step: scripted, lane: l{i} }}\n"))),
        Throws.TypeOf<InputException>().With.Message.Contains("at most 64 lanes"));

    private static StubBench Copyable()
    {
        var bench = new StubBench();
        bench.Offer(new BenchSource(() => new StubBench()));
        return bench;
    }

    private static RunRecord Run(RunSettings settings, params PlanStep[] steps) =>
        PlanRunner.Run(new Plan("test", steps), Copyable(), settings);

    private static string Outcomes(RunRecord record) => string.Join(' ', record.Steps.Select(step => step.Outcome));

    private static List<string> Story(Plan plan, int jobs)
    {
        List<string> told = [];
        var record = PlanRunner.Run(plan, Copyable(), new RunSettings
        {
            Jobs = jobs,
            StepStarting = (name, number, _) => told.Add($"{number} {name}"),
            StepEnded = step => told.Add($"{step.Name} {step.Outcome}"),
        });
        return [.. told, RecordJson.Write(record with { StartedAt = default })];
    }

    private sealed class Journal(Action<RunRecord> saved) : IRunOutput
    {
        public void Save(RunRecord record) => saved(record);

        public FileStream Create(string name) => throw new NotSupportedException();

        public ILogger AlsoLogging(ILogger other) => other;
    }
}
