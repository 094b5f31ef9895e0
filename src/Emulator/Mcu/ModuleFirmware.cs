using CollarRig.Benches;
using CollarRig.Emulator.Mcu.Gdb;
using CollarRig.Emulator.Mcu.Images;
using CollarRig.Emulator.Mcu.Mutating;
using CollarRig.Emulator.Modules;

namespace CollarRig.Emulator.Mcu;

/// <summary>A firmware image that takes a C# model's place.</summary>
internal sealed record ModuleFirmware(FirmwareImage Image, BoardPins Pins)
{
    /// <summary>SHA-256 of the file, in hex.</summary>
    public string Hash => Image.Hash;

    /// <summary>Count the instructions that run, for <see cref="IFirmwareCoverage"/>.</summary>
    public bool IsCounted { get; init; }

    /// <summary>A debugger, for which the processor waits at its first instruction.</summary>
    public IGdbConnection? Debugger { get; init; }

    /// <summary>Unicorn runs it though it is for a Cortex-M0, to compare the engines.</summary>
    public bool OnUnicorn { get; init; }

    public ModuleFirmware With(Mutation mutation) => this with { Image = ImageMutations.Apply(Image, mutation) };

    /// <summary>Builds the module on a board. It is called once for each bench, on any thread.</summary>
    public IEmulatedModule Start(ModuleBoard board)
    {
        var chip = new NrfChip(board, Image, Pins, OnUnicorn);
        if (IsCounted)
        {
            chip.Core.CountExecutions();
        }

        if (Debugger is not null)
        {
            chip.Core.Attach(new GdbStub(chip.Core, Debugger));
        }

        return FirmwareMonitor.Attach(chip);
    }
}
