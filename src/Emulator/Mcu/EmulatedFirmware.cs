using CollarRig.Emulator.Mcu.Chips;
using CollarRig.Emulator.Mcu.Cpu;
using CollarRig.Emulator.Mcu.Images;
using CollarRig.Files;

namespace CollarRig.Emulator.Mcu;

/// <summary>Turns an image file into a module for <see cref="EmulatedBenchOptions"/>.</summary>
internal static class EmulatedFirmware
{
    /// <summary>The result can start any number of benches, on any threads.</summary>
    /// <exception cref="InputException">It is no image for the chip, or needs Unicorn and lacks it.</exception>
    public static ModuleFirmware Load(string path, BoardPins? pins = null, ChipModel? chip = null)
    {
        var image = FirmwareImage.Load(path, chip);
        return !image.Chip.IsNrf52 || Unicorn.IsInstalled
            ? Of(image, pins)
            : throw InputException.In(path, $"cannot be run. {Unicorn.Remedy}");
    }

    public static ModuleFirmware Of(FirmwareImage image, BoardPins? pins = null) => new(image, pins ?? new BoardPins());
}
