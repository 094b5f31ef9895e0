using CollarRig.Emulator;
using CollarRig.Emulator.Mcu;
using CollarRig.Emulator.Mcu.Cpu;
using CollarRig.Rig.Devices.TestPort;

namespace CollarRig.Cli.Tests.Firmware;

internal static class FirmwareBench
{
    /// <summary>A module without an image is the C# model.</summary>
    public static EmulatedBench With(string? pet = null, string? guardian = null)
    {
        return new EmulatedBench(new EmulatedBenchOptions
        {
            PetFirmware = pet is null ? null : EmulatedFirmware.Load(pet),
            GuardianFirmware = guardian is null ? null : EmulatedFirmware.Load(guardian),
        });
    }

    public static void NeedUnicorn()
    {
        if (!Unicorn.IsInstalled)
        {
            Assert.Ignore(Unicorn.Remedy);
        }
    }

    public static PetPort PetPort(this EmulatedBench bench) => new(bench.Pet, bench.Clock);
}
