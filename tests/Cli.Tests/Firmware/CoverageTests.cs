namespace CollarRig.Cli.Tests.Firmware;

[Parallelizable(ParallelScope.All)]
internal sealed class CoverageTests
{
    [Test]
    public void Genhtml_reads_the_files_and_the_report_lists_what_never_ran()
    {
        using var folder = new TempFolder();
        string plan = folder.Write("plan.yaml", "version: 1\nsteps: [identity, step-count]");

        var run = Tool.Run(
            "run", plan, "--pet-firmware", FirmwareBuild.Pet, "--guardian-firmware", FirmwareBuild.Guardian,
            "--coverage", "--out", folder["out"], "--json").Succeeded();

        foreach (var module in run.Json.GetProperty("coverage").EnumerateArray())
        {
            string file = folder[$"out/{module.GetProperty("module")}.lcov"];
            var html = CommandResult.Of(Repository.Tool("genhtml"), "-o", folder["html"], file).Succeeded();
            Assert.That(html.Error, Is.Empty);
            Assert.That(html.Out, Does.Contain($"{module.GetProperty("lines_run")} of {module.GetProperty("lines")}"));
        }

        Assert.That(run.Json.GetProperty("coverage").GetArrayLength(), Is.EqualTo(2));
        Assert.That(File.ReadAllText(folder["out/pet.lcov"]), Does.Match(@"FNDA:[1-9]\d+,tracker_push\n"));
        Assert.That(
            File.ReadAllText(folder["out/report.html"]),
            Does.Match(@"core/algorithm/cadence.c</td><td>0 of \d+</td><td>cadence_start, .*</td><td>\d+-\d+, "));
    }

    [Test]
    public void Coverage_needs_an_image_with_lines()
    {
        var models = Tool.Run("run", "acceptance", "--coverage");
        var hex = Tool.Run("run", "acceptance", "--coverage", "--pet-firmware", FirmwareBuild.Image("pet.hex"));

        Assert.That((models.ExitCode, hex.ExitCode), Is.EqualTo((2, 2)));
        Assert.That(models.Error, Does.Contain("--pet-firmware"));
        Assert.That(hex.Error, Does.Contain("pet.hex").And.Contain("compiled with -g"));
    }
}
