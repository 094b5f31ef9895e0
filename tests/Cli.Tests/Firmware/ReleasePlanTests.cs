using CollarRig.Rig.Plans;
using CollarRig.Rig.Reports;

namespace CollarRig.Cli.Tests.Firmware;

[Parallelizable(ParallelScope.All)]
internal sealed class ReleasePlanTests
{
    [Test]
    public void It_is_the_acceptance_plan_with_the_long_runs_added()
    {
        static List<string> Steps(string name) =>
            [.. Plan.Load(name).Steps.Concat(Plan.Load(name).Teardown).Select(step => step.Name)];
        string[] added =
        [
            "counter-wraps", "endurance-after-wraps", "endurance-37h", "flash-wear-after-37h",
            "flash-power-cut-after-37h", "epoch-wrap",
        ];

        Assert.That(
            Steps("release").SkipWhile(step => step != added[0]).Take(7), Is.EqualTo(added.Append("flash-wear")));
        Assert.That(Steps("release").Where(step => !added.Contains(step)), Is.EqualTo(Steps("acceptance")));
    }

    [Test]
    public void The_checks_of_flash_follow_each_long_run_on_its_own_bench(
        [Values("counter-wraps", "endurance-37h")] string longRun)
    {
        var onwards = Plan.Load("release").Steps.SkipWhile(step => step.Name != longRun).ToList();

        Assert.That(
            onwards.Where(step => step.Lane == onwards[0].Lane).Select(step => step.Kind.Name),
            Does.Contain("flash-wear").And.Contain("flash-power-cut"));
    }

    [Test]
    public void The_images_pass_the_wraps_of_their_first_two_days()
    {
        using var bench = FirmwareBench.With(FirmwareBuild.Pet, FirmwareBuild.Guardian);
        var plan = Plan.Parse("version: 1\nsteps: [{ step: counter-wraps, with: { duration: 2d } }]");

        var record = PlanRunner.Run(plan, bench);

        Assert.That(record.Outcome, Is.EqualTo(Outcome.Pass), Summary.Of(record));
    }
}
