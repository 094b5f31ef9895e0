using System.Text.Json;

namespace CollarRig.Cli.Tests.Firmware;

[Parallelizable(ParallelScope.All)]
internal sealed class AcceptanceTests
{
    [TestCase("pet.elf", "guardian.elf", "")]
    [TestCase("pet.hex", null, "guardian-budget")]
    [TestCase(
        null,
        "guardian.hex",
        "pet-budget clock-current bus-clear rc-oscillator flash-wear flash-power-cut sample-sweep")]
    public void The_acceptance_plan_passes_on_the_images(string? pet, string? guardian, string skipped)
    {
        var run = Tool.Run(["run", "acceptance", "--json", .. Option("pet", pet), .. Option("guardian", guardian)]);

        var notPassed = run.Succeeded().Json.GetProperty("steps").EnumerateArray()
            .Where(step => Text(step, "outcome") != "pass");
        Assert.That(string.Join(' ', notPassed.Select(step => Text(step, "name"))), Is.EqualTo(skipped));
    }

    [Test]
    public void The_images_come_through_a_soak()
    {
        string[] images = [.. Option("pet", "pet.elf"), .. Option("guardian", "guardian.elf")];

        Tool.Run(["sweep", "soak", "--seeds", "2", .. images]).Succeeded();
    }

    [Test]
    public void The_images_carry_the_projects_version()
    {
        using var bench = FirmwareBench.With(FirmwareBuild.Pet);
        string version = typeof(CommandLine).Assembly.GetName().Version!.ToString(3);

        Assert.That(bench.PetPort().Identify().FirmwareVersion, Is.EqualTo(version));
    }

    [Test]
    public void Compare_shows_what_another_version_costs_and_that_its_results_are_the_same()
    {
        using var folder = new TempFolder();
        FirmwareBuild.Make($"BUILD={folder["small"]}", "VERSION=0.1.0-small", "OPTIMIZE=-Os", folder["small/pet.elf"])
            .Succeeded();
        string plan = folder.Write("plan.yaml", "version: 1\nsteps: [levels, pet-budget]\n");
        Tool.Run("run", plan, "--pet-firmware", FirmwareBuild.Pet, "--out", folder["a"]).Succeeded();
        Tool.Run("run", plan, "--pet-firmware", folder["small/pet.elf"], "--out", folder["b"]).Succeeded();

        var changes = Tool.Run("compare", folder["a"], folder["b"], "--json").Succeeded()
            .Json.GetProperty("measurements");

        double Change(string name) =>
            changes.EnumerateArray().Single(m => Text(m, "name") == name).GetProperty("change_percent").GetDouble();
        Assert.That(Change("flash"), Is.LessThan(-10));
        Assert.That(Change("instructions_per_sample_thesis"), Is.GreaterThan(5));
        Assert.That(Tool.Run("compare", folder["a"], folder["b"]).Out, Does.Contain("firmware 0.1.0-small"));
    }

    [Test]
    public void Compare_finds_the_first_window_that_another_version_gets_wrong()
    {
        using var folder = new TempFolder();
        string plan = folder.Write("plan.yaml", "version: 1\nsteps: [levels]\n");
        Tool.Run("run", plan, "--pet-firmware", FirmwareBuild.Pet, "--out", folder["a"]).Succeeded();
        Tool.Run("run", plan, "--pet-firmware", MutantTests.Image("pet/wrong-filter-tap"), "--out", folder["b"]);

        var comparison = Tool.Run("compare", folder["a"], folder["b"]);

        Assert.That(comparison.ExitCode, Is.EqualTo(1));
        Assert.That(comparison.Out, Does.Contain("DIFFERENT: first at window"));
    }

    private static string[] Option(string module, string? image) =>
        image is null ? [] : [$"--{module}-firmware", FirmwareBuild.Image(image)];

    private static string? Text(JsonElement element, string member) => element.GetProperty(member).GetString();
}
