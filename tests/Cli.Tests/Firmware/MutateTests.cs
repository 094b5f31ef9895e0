using System.Text.Json;
using CollarRig.Cli.Tests.BlackBox;
using CollarRig.Rig.Sweeps;

namespace CollarRig.Cli.Tests.Firmware;

internal sealed class MutateTests
{
    private const string Weak = "{ step: pet-gravity }";
    private const string Strong = "{ step: pet-gravity }, { step: rest-steps }, { step: gait-steps }";

    private Pawprint _pet = null!;

    [OneTimeSetUp]
    public void Build() => _pet = new Pawprint("algorithm: { kind: own,", "algorithm: { dogs_kg: [18], kind: own,");

    [OneTimeTearDown]
    public void Remove() => _pet?.Dispose();

    [Test]
    public void A_plan_that_checks_the_steps_catches_what_one_that_does_not_lets_through()
    {
        string[] options = ["--within", "pedometer.c:32", "--json"];
        var weak = Mutate(Weak, options).Succeeded().Json;
        var strong = Mutate(Strong, options).Succeeded().Json;

        Assert.That(Fates(weak), Is.Not.Empty.And.All.EqualTo("never_ran"));
        Assert.That(Fates(strong), Has.Length.EqualTo(Fates(weak).Length).And.All.EqualTo("caught"));
        Assert.That(strong.GetProperty("low_percent").GetDouble(), Is.EqualTo(100));
        Assert.That(strong.GetProperty("mutants")[0].GetProperty("step").GetString(), Does.EndWith("-steps"));
    }

    [Test]
    public void Code_that_only_a_lane_runs_is_tried_there()
    {
        var score = Mutate(
            "{ step: pet-gravity }, { step: rest-steps, lane: dog }, { step: gait-steps, lane: dog }",
            "--within", "pedometer.c:32", "--mutants", "1", "--json").Succeeded().Json;

        Assert.That(Fates(score), Is.EqualTo((string[])["caught"]));
    }

    [Test]
    public void A_seed_gives_the_same_result_on_any_number_of_threads()
    {
        string Run(string seed, string jobs) =>
            Mutate(Weak, "--mutants", "12", "--seed", seed, "--jobs", jobs, "--json").Succeeded().Json
                .GetProperty("mutants").GetRawText();
        string first = Run("5", "1");

        Assert.That(first, Does.Contain("\"caught\"").And.Contain("\"survived\""));
        Assert.That(Run("5", "3"), Is.EqualTo(first));
        Assert.That(Run("6", "3"), Is.Not.EqualTo(first));
    }

    [Test]
    public void Survivors_are_listed_by_line_and_a_low_score_can_fail()
    {
        var run = Mutate(
            Weak, "--within", "pedometer.c", "--mutants", "6", "--min-score", "90", "--out", _pet.Folder["o"]);

        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(run.Out, Does.Match(@"pet  pedometer.c:\d+  pedometer_feed  0x\w{8}  \w+ "));
        Assert.That(run.Out, Does.Match(@"caught \d of 6 mutants: [\d.]+ % \(95 % interval [\d.]+ to [\d.]+ %"));
        Assert.That(File.ReadAllText(_pet.Folder["o/report.html"]), Does.Contain("<td>pedometer.c:"));
        Assert.That(File.ReadAllText(_pet.Folder["o/mutants.json"]), Does.Contain("\"tried\": 6"));
    }

    [Test]
    public void An_image_without_symbols_is_changed_where_it_ran()
    {
        var run = Tool.Run(
            "mutate", Plan(Weak), "--pet-firmware", _pet.Image("hex"), "--profile", _pet.Profile,
            "--mutants", "8", "--json").Succeeded();

        Assert.That(Fates(run.Json), Has.Length.EqualTo(8).And.Contain("caught").And.No.Member("never_ran"));
    }

    [Test]
    public void A_plan_that_fails_anyway_has_no_score()
    {
        var run = Mutate("{ step: pet-budget, limits: { flash: { max: 1 } } }");

        Assert.That(run.ExitCode, Is.EqualTo(1));
        Assert.That(run.Error, Does.Contain("no score"));
        Assert.That(run.Out, Does.Contain("flash is").And.Not.Contain("mutants"));
    }

    [TestCase("--mutants", "0", "from 1 to")]
    [TestCase("--min-score", "101", "from 0 to 100")]
    [TestCase("--module", "guardian", "runs no image")]
    [TestCase("--module", "pat", "pet")]
    [TestCase("--within", "meter.c", "no instruction")]
    public void Bad_options_are_refused(string option, string value, string message)
    {
        var run = Mutate(Weak, option, value);

        Assert.That((run.ExitCode, run.Out), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.Contain(message));
    }

    [TestCase(81, 263, 0.2553, 0.3662)]
    [TestCase(15, 148, 0.0624, 0.1605)]
    [TestCase(0, 20, 0, 0.1611)]
    [TestCase(1, 29, 0.0061, 0.1718)]
    public void The_interval_is_wilsons(int caught, int tried, double low, double high) =>
        Assert.That(MutationScore.Wilson(caught, tried), Is.EqualTo((low, high)).Within(0.00005));

    private static string[] Fates(JsonElement score) =>
        [.. score.GetProperty("mutants").EnumerateArray().Select(mutant => mutant.GetProperty("fate").GetString()!)];

    private string Plan(string steps) => _pet.Folder.Write("plan.yaml", $"version: 1\nsteps: [{steps}]");

    private CommandResult Mutate(string steps, params string[] options) =>
        _pet.Run(["mutate", Plan(steps), .. options]);
}
