using System.Security.Cryptography;
using System.Text.Json.Nodes;
using CollarRig.Cli.Tests.Firmware;

namespace CollarRig.Cli.Tests;

/// <summary>Plans with lanes, as the commands run them.</summary>
internal sealed class LaneRunTests
{
    private const string Mixed = "{step: identity, stop_on_fail: true}, {step: step-count, lane: dog}, pet-sampling, "
        + "{step: forward-live, lane: alone, with: {duration: [6s, 8s]}}, {step: sensor-use, lane: dog}, boot-defaults";

    private TempFolder _folder;

    private static string[] Images =>
        ["--pet-firmware", FirmwareBuild.Pet, "--guardian-firmware", FirmwareBuild.Guardian];

    [SetUp]
    public void Start() => _folder = new TempFolder();

    [TearDown]
    public void End() => _folder.Dispose();

    [Test]
    public void One_job_and_many_leave_the_same_record_and_files_of_a_pass() => AssertSameOnAnyJobs(0);

    [Test]
    public void One_job_and_many_leave_the_same_record_and_files_of_a_failure() =>
        AssertSameOnAnyJobs(1, "--defect", "miscounts-steps");

    [Test]
    public void One_job_and_many_leave_the_same_record_files_and_coverage_of_images()
    {
        FirmwareBench.NeedUnicorn();
        AssertSameOnAnyJobs(0, [.. Images, "--coverage"]);
    }

    [Test]
    public void A_lane_finds_what_a_run_of_its_steps_alone_does()
    {
        string[] options = ["--json", "--seed", "7", "--defect", "dead-axis"];
        var alone = Step(Run("pet-axes", options), 0);

        var inLane = Step(Run("pet-sampling, {step: pet-axes, lane: a}", options), 1);

        Assert.That((inLane.Remove("lane"), (string?)inLane["outcome"]), Is.EqualTo((true, "fail")));
        Assert.That(inLane.ToJsonString(), Is.EqualTo(alone.ToJsonString()));
    }

    [Test]
    public void A_check_that_looks_back_says_which_steps_it_could_not_see()
    {
        var run = Run("{step: boot, lane: a}, {step: boot, lane: a}, sensor-use", "--json").Succeeded();

        Assert.That(Step(run, 2)["notes"]!.ToJsonString(), Does.Match("own lane.*boot.* and 1 more"));
    }

    [Test]
    public void Coverage_counts_what_only_a_lane_ran()
    {
        FirmwareBench.NeedUnicorn();

        Run("{step: step-count, lane: a, with: {algorithm: cadence}}, identity",
            [.. Images, "--coverage", "--out", _folder["out"]]).Succeeded();

        Assert.That(File.ReadAllText(_folder["out/pet.lcov"]), Does.Match(@"FNDA:[1-9]\d*,cadence_start\n"));
    }

    [Test]
    public void Compare_judges_the_windows_of_every_lane()
    {
        Run(Mixed, "--out", _folder["a"]).Succeeded();
        Run(Mixed, "--out", _folder["b"]).Succeeded();
        Tool.Run("compare", _folder["a"], _folder["b"]).Succeeded();
        string[] rows = File.ReadAllLines(_folder["b/alone-5.windows.csv"]);
        rows[2] += "1";
        File.WriteAllLines(_folder["b/alone-5.windows.csv"], rows);

        var compared = Tool.Run("compare", _folder["a"], _folder["b"]);

        Assert.That(compared.Out, Does.Contain("DIFFERENT: first at window 1 (2 s) of forward-live (duration=8s)"));
    }

    [Test]
    public void A_sweep_gives_a_lane_the_faults_that_a_run_of_its_seed_does()
    {
        const string soak = "step: soak, with: {duration: 2min, random_faults: 3}";
        string plan = Plan($"{{{soak}}}, {{{soak}, lane: a}}");

        Tool.Run("run", plan, "--weight", "20", "--out", _folder["run"]);
        Tool.Run("sweep", plan, "--weight", "20", "--seeds", "1", "--out", _folder["sweep"]);

        Assert.That(Hash(_folder["sweep/seed-1/a.maze.pcapng"]), Is.EqualTo(Hash(_folder["run/a.maze.pcapng"])));
    }

    [Test]
    public void No_jobs_at_all_is_refused()
    {
        var run = Run("boot", "--jobs", "0");

        Assert.That((run.ExitCode, run.Error.Contains("from 1 to 1024")), Is.EqualTo((2, true)));
    }

    private static JsonObject Step(CommandResult run, int index) =>
        JsonNode.Parse(run.Out)!["steps"]![index]!.AsObject();

    private static string Hash(string path) => Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(path)));

    private string Plan(string steps) => _folder.Write("plan.yaml", $"version: 1\nsteps: [{steps}]\nteardown: [reset]");

    private CommandResult Run(string steps, params string[] options) => Tool.Run(["run", Plan(steps), .. options]);

    private void AssertSameOnAnyJobs(int exitCode, params string[] options)
    {
        string[] Left(string jobs)
        {
            var run = Run(Mixed, [.. options, "--jobs", jobs, "--out", _folder[jobs]]);
            Assert.That(run.ExitCode, Is.EqualTo(exitCode), run.Out + run.Error);
            var record = JsonNode.Parse(File.ReadAllText(_folder[$"{jobs}/result.json"]))!.AsObject();
            record.Remove("started_at");

            // These hold wall times, or list events as they came.
            var files = new DirectoryInfo(_folder[jobs]).GetFiles().ExceptBy(
                ["result.json", "report.html", "junit.xml", "run.log", ".collarrig-files"], file => file.Name);
            return [run.Out, record.ToJsonString(), .. files.Select(f => $"{f.Name} {Hash(f.FullName)}").Order()];
        }

        string[] serial = Left("1");

        Assert.That(serial, Has.Some.StartsWith("dog.maze.pcapng").And.Some.StartsWith("alone-4.serial-pet.bin"));
        Assert.That(Left("4"), Is.EqualTo(serial));
    }
}
