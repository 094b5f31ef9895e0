using CollarRig.Emulator;
using CollarRig.Emulator.Mcu;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Reports;

namespace CollarRig.Cli.Tests.Firmware;

/// <summary>Builds that differ from the reference and have no bug. They share three long runs.</summary>
[Parallelizable(ParallelScope.All)]
internal sealed class HarmlessTests
{
    private static readonly string Patches = Path.Combine(FirmwareBuild.Folder, "harmless");
    private static readonly BoardPins OtherPins = new() { Scl = 7, Tx = 9, Rx = 11, Int1 = 3, Sda = 5 };

    private static readonly string[][] Builds =
    [
        ["-O0", "other-pins other-back-off"],
        ["-Os", "slow-i2c late-acknowledgement"],
        ["-O3", "polls-fifo"],
    ];

    [Test]
    public void Each_patch_is_in_a_build() => Assert.That(
        Builds.SelectMany(build => build[1].Split(' ')),
        Is.EquivalentTo(Directory.GetFiles(Patches).Select(Path.GetFileNameWithoutExtension)));

    [TestCaseSource(nameof(Builds))]
    public void A_harmless_build_passes_acceptance(string optimisation, string patches)
    {
        Repository.Tool("arm-none-eabi-gcc");
        using var folder = new TempFolder();
        string[] sources = ["core", "nrf51", "Makefile"];
        CommandResult.Of("cp", ["-r", .. sources.Select(name => Path.Combine(FirmwareBuild.Folder, name)), folder.Path])
            .Succeeded();
        foreach (string patch in patches.Split(' ').Select(name => Path.Combine(Patches, $"{name}.patch")))
        {
            CommandResult.Of(Repository.Tool("patch"), "--fuzz=0", "-p1", "-d", folder.Path, "-i", patch).Succeeded();
        }

        CommandResult.Of(Repository.Tool("make"), "-s", "-C", folder.Path, $"OPTIMIZE={optimisation}").Succeeded();
        var pins = patches.Contains("other-pins", StringComparison.Ordinal) ? OtherPins : null;
        using var bench = new EmulatedBench(new EmulatedBenchOptions
        {
            PetFirmware = EmulatedFirmware.Load(folder["build/pet.elf"], pins),
            GuardianFirmware = EmulatedFirmware.Load(folder["build/guardian.elf"], pins),
        });

        var record = PlanRunner.Run(Plan.Load("acceptance"), bench);

        Assert.That(record.Steps.Select(step => step.Outcome), Is.All.EqualTo(Outcome.Pass), Summary.Of(record));
    }
}
