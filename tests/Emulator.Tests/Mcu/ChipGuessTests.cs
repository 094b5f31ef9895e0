using CollarRig.Benches;
using CollarRig.Emulator.Mcu;
using CollarRig.Emulator.Mcu.Chips;
using CollarRig.Emulator.Mcu.Images;
using CollarRig.Files;
using CollarRig.Protocol.TestPort;

namespace CollarRig.Emulator.Tests.Mcu;

internal sealed class ChipGuessTests
{
    [TestCase(0x2000_4000u, 0, "nrf51822")]
    [TestCase(0x2001_0000u, 0, "nrf52832")]
    [TestCase(0x2001_0008u, 0, "nrf52840")]
    [TestCase(0x2000_4000u, 600_000, "nrf52840")]
    public void The_memory_that_an_image_needs_tells_its_chip(uint stackTop, int padding, string chip) => Assert.That(
        FirmwareImage.Parse("a.bin", [.. Raw(stackTop, 0xBF30, 0xE7FD), .. new byte[padding]]).Chip.Key,
        Is.EqualTo(chip));

    [TestCase("int soc_nrf52832;", "nrf52832")]
    [TestCase("int SOC_NRF52840;", "nrf52840")]
    [TestCase("int soc_nrf52832, soc_nrf52840;", null)]
    [TestCase("", null)]
    public void A_Cortex_M4_image_must_name_one_chip(string symbols, string? chip)
    {
        byte[] file = TinyImage.Compile("", symbols, cpu: "cortex-m4");

        Assert.That(
            () => FirmwareImage.Parse("a.elf", file).Chip.Key,
            chip is null ? Throws.TypeOf<InputException>().With.Message.Contain("--chip") : Is.EqualTo(chip));
        Assert.That(() => FirmwareImage.Parse("a.elf", file, ChipModel.Nrf51822), Throws.TypeOf<InputException>());
    }

    // MOVS R0, #0x20; LSLS R0, #24; ADDS R0, #0x80; MSR MSP, R0; PUSH {R0}; WFI; B back.
    [Test]
    public void A_stack_pointer_that_the_image_replaces_is_only_a_warning()
    {
        byte[] file = Raw(0x2000_8000, 0x2020, 0x0600, 0x3080, 0xF380, 0x8808, 0xB401, 0xBF30, 0xE7FD);
        var firmware = EmulatedFirmware.Of(FirmwareImage.Parse("a.bin", file));

        using var bench = new EmulatedBench(new EmulatedBenchOptions { PetFirmware = firmware });

        Assert.That(
            bench.Find<IFirmwareDebugger>()!.Explain(ModuleRole.Pet),
            Does.Contain("is asleep").And.Contain("stack pointer, 0x20008000, is not in"));
    }

    private static byte[] Raw(uint stackTop, params ushort[] code) =>
        [.. BitConverter.GetBytes(stackTop), .. BitConverter.GetBytes(9), .. code.SelectMany(BitConverter.GetBytes)];
}
