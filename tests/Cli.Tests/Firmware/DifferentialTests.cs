using System.Text.Json;

namespace CollarRig.Cli.Tests.Firmware;

[Parallelizable(ParallelScope.All)]
internal sealed class DifferentialTests
{
    [Test]
    public void A_rare_bug_is_found_on_other_seeds_too(
        [Values("evidence-shift:random-motion", "divides-by-zero:random-motion", "constant-back-off:back-off")]
        string bugAndCheck,
        [Values("20", "987654321")] string seed)
    {
        string[] names = bugAndCheck.Split(':');
        string image = MutantTests.Image($"pet/{names[0]}");

        var run = Tool.Run("run", "acceptance", "--step", names[1], "--seed", seed, "--pet-firmware", image);

        Assert.That(run.ExitCode, Is.EqualTo(1), run.Out);
    }

    [Test]
    public void The_printed_command_gives_the_same_difference()
    {
        using var folder = new TempFolder();
        string plan = folder.Write("plan.yaml", "version: 1\nsteps: [levels, random-commands, random-frames]\n");
        string image = MutantTests.Image("guardian/passes-repeats");
        static JsonElement Failure(CommandResult run) => run.Json.GetProperty("steps").EnumerateArray()
            .Single(step => step.GetProperty("outcome").GetString() == "fail");

        var first = Failure(Tool.Run("run", plan, "--seed", "2", "--guardian-firmware", image, "--json"));
        string[] command = first.GetProperty("notes")[0].GetString()!.Split("To repeat it: collarrig ")[1].Split(' ');
        var again = Failure(Tool.Run([.. command, "--json"]));

        Assert.That(again.GetProperty("reason").GetString(), Is.EqualTo(first.GetProperty("reason").GetString()));
        Assert.That(again.GetProperty("notes").ToString(), Is.EqualTo(first.GetProperty("notes").ToString()));
    }

    [Test]
    public void A_step_that_the_plan_lacks_is_bad_input()
    {
        var run = Tool.Run("run", "acceptance", "--step", "random-frame");

        Assert.That(run.ExitCode, Is.EqualTo(2));
        Assert.That(run.Error, Does.Contain("random-frames"));
    }
}
