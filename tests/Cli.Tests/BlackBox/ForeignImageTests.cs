using System.Security.Cryptography;
using System.Text.Json;
using CollarRig.Cli.Tests.Firmware;

namespace CollarRig.Cli.Tests.BlackBox;

/// <summary>An image that we did not write, with its profile, in each command.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class ForeignImageTests
{
    private const string MicroPython = "/usr/share/firmware-microbit-micropython/firmware.hex";

    [Test]
    public void The_example_passes_every_check_and_the_record_has_both_hashes()
    {
        using var build = new Pawprint();

        var record = build.Run("run", "black-box", "--strict", "--json").Succeeded().Json;

        var bench = record.GetProperty("bench");
        Assert.That(record.GetProperty("verdict").GetString(), Is.EqualTo("pass"));
        Assert.That(bench.GetProperty("kind").GetString(), Is.EqualTo("firmware"));
        Assert.That(bench.GetProperty("pet_firmware_hash").GetString(), Is.EqualTo(Hash(build.Image())));
        Assert.That(bench.GetProperty("profile_hash").GetString(), Is.EqualTo(Hash(build.Profile)));
    }

    [Test]
    public void A_bench_file_names_a_raw_image_and_its_profile()
    {
        using var build = new Pawprint();
        string bench = build.Folder.Write(
            "bench.yaml", "version: 1\nkind: emulated\npet: { firmware: build/pawprint.bin }\nprofile: profile.yaml");

        var run = Tool.Run("run", build.Folder["battery.yaml"], "--bench", bench).Succeeded();

        Assert.That(run.Out, Does.Contain($"profile pawprint. Unit: image {Hash(build.Image("bin"))[..8]}."));
        Assert.That(Tool.Run("probe", "--bench", bench).Succeeded().Out, Does.Contain("samples came"));
    }

    [TestCase("", "PASS")]
    [TestCase(", baud: 38400", "PASS")]
    [TestCase(", baud: 115200", "and the rig at 115200")]
    public void The_rig_follows_the_images_baud_rate_unless_the_bench_gives_one(string baud, string said)
    {
        using var build = new Pawprint("0x01D7E000", "0x009D5000");
        string bench = build.Folder.Write("b.yaml", $"version: 1\nkind: emulated\npet: {{ pins: {{ tx: 24 }}{baud} }}");

        var run = build.Run("run", build.Folder.Write("p.yaml", "version: 1\nsteps: [pet-sampling]"), "--bench", bench);

        Assert.That(run.Out, Does.Contain(said));
    }

    [TestCase("", 0)]
    [TestCase("limits: { watchdog_runs: { equals: yes } }", 1)]
    [TestCase("limits: { awake: { max: 1 } }", 1)]
    [TestCase("limits: { flash: { max: 4096 } }", 0)]
    public void Budgets_bind_only_if_the_user_sets_them(string limits, int exitCode)
    {
        using var build = new Pawprint();
        string plan = build.Folder.Write(
            "p.yaml", $"version: 1\nsteps: [pet-gravity, {{ step: pet-budget, {limits} }}]");

        Assert.That(build.Run("run", plan).ExitCode, Is.EqualTo(exitCode));
    }

    [TestCase(false, 0)]
    [TestCase(true, 1)]
    public void RAM_from_a_HEX_file_is_unjudged_and_fails_a_required_step(bool required, int exitCode)
    {
        using var folder = new TempFolder();
        string plan = folder.Write("p.yaml", $"version: 1\nsteps: [{{ step: pet-budget, required: {required} }}]");

        var run = Tool.Run("run", plan, "--pet-firmware", FirmwareBuild.Image("pet.hex"));

        Assert.That(run.ExitCode, Is.EqualTo(exitCode));
        Assert.That(run.Out, Does.Contain("ram is unjudged").And.Contain("stack_used is unjudged"));
    }

    [Test]
    public void Acceptance_moves_its_sensor_and_passes_in_part()
    {
        using var build = new Pawprint();

        var run = build.Run("run", "acceptance").Succeeded();

        Assert.That(run.Out, Does.Contain("PASS     step-count ").And.Contain("PASS     pet-budget"));
        Assert.That(run.Out, Does.Contain("\nPASS IN PART: acceptance"));
    }

    [Test]
    public void Replay_plays_a_recording_to_its_sensor_and_keeps_its_serial_log()
    {
        using var build = new Pawprint();
        string dog = build.Folder["dog.csv"];
        Tool.Run("simulate", "--script", "trot:40", "--out", dog).Succeeded();
        double truth = double.Parse(File.ReadLines(dog).Last().Split(',')[TruthColumn(dog)], provider: null);

        var replay = build.Run("replay", dog, "--json", "--out", build.Folder["out"]).Succeeded().Json;

        Assert.That(replay.GetProperty("source").GetString(), Is.EqualTo("sensor"));
        Assert.That(replay.GetProperty("steps").GetInt64(), Is.EqualTo(truth).Within(5).Percent);
        Assert.That(replay.GetProperty("windows").GetArrayLength(), Is.EqualTo(20));
        Assert.That(
            File.ReadLines(build.Folder["out/serial-pet.log"]).First(), Does.Match(@"^ +0\.1\d+ Pawprint 1.0$"));
    }

    [Test]
    public void A_sweep_runs_it_on_each_seed()
    {
        using var build = new Pawprint();
        string plan = build.Folder.Write("p.yaml", "version: 1\nsteps: [sample-values, recovery]");

        var sweep = build.Run("sweep", plan, "--seeds", "3", "--strict", "--json").Succeeded().Json;

        Assert.That(sweep.GetProperty("passed").GetInt32(), Is.EqualTo(3));
        Assert.That(
            sweep.GetProperty("setup").GetProperty("bench").GetProperty("profile_hash").GetString(),
            Is.EqualTo(Hash(build.Profile)));
    }

    [Test]
    public void Our_own_pet_passes_black_box_through_its_test_port()
    {
        var record = Tool.Run("run", "black-box", "--json").Succeeded().Json;

        Assert.That(
            record.GetProperty("unchecked_requirements").Deserialize<string[]>(), Is.EqualTo(["no-crash", "no-races"]));
    }

    [Test]
    public void MicroPython_is_given_a_script_at_its_prompt_and_judged()
    {
        if (!File.Exists(MicroPython))
        {
            Assert.Ignore("Install firmware-microbit-micropython. scripts/test does.");
        }

        using var folder = new TempFolder();
        string plan = folder.Write("p.yaml", "version: 1\nsteps: [pet-gravity, sample-values, recovery]");

        Tool.Run(
            "run", plan, "--strict", "--bench", Repository.Fixture("benches/microbit.yaml"),
            "--pet-firmware", MicroPython, "--profile", "micropython").Succeeded();
    }

    private static int TruthColumn(string csv) => Array.IndexOf(File.ReadLines(csv).First().Split(','), "true_steps");

    private static string Hash(string path) => Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path)));
}
