using System.Runtime.InteropServices;
using System.Text;
using CollarRig.Benches;
using CollarRig.Emulator.Mcu;
using CollarRig.Emulator.Mcu.Chips;
using CollarRig.Emulator.Mcu.Cpu;
using CollarRig.Emulator.Mcu.Images;
using CollarRig.Emulator.Sensor;
using CollarRig.Emulator.Sensor.Lis;
using CollarRig.Protocol;
using CollarRig.Protocol.TestPort;

namespace CollarRig.Emulator.Tests.Mcu;

/// <summary>A bench whose pet is a tiny program. Like any bench, it has run for 100 ms when it is made.</summary>
internal sealed class TinyChip(
    string body,
    string functions = "",
    string? guardian = null,
    string flags = "",
    ChipModel? model = null,
    BoardPins? pins = null,
    Lis2dh12Wiring? lis2dh12 = null)
    : IDisposable
{
    public EmulatedBench Bench { get; } = new(new EmulatedBenchOptions
    {
        Sensor = SensorOptions.Ideal,
        Lis2dh12 = lis2dh12,
        PetFirmware = Firmware(body, functions, flags, model) with { Pins = pins ?? new BoardPins() },
        GuardianFirmware = guardian is null ? null : Firmware(guardian, functions, flags, model),
    });

    /// <summary>What the pet's program has passed to <c>report</c>.</summary>
    public uint[] Reports => ReportsOf(Bench.PetModule);

    public uint[] GuardianReports => ReportsOf(Bench.GuardianModule);

    public FirmwareUsage Usage => Bench.Find<IFirmwareMeter>()!.Read(ModuleRole.Pet)!;

    public string Explanation => Bench.Find<IFirmwareDebugger>()!.Explain(ModuleRole.Pet)!;

    /// <summary>What the rig is told when it speaks to a pet that has crashed.</summary>
    public string Crash => Assert.Throws<DeviceException>(() => Send("?"))!.Message;

    public static void RequireUnicorn()
    {
        if (!Unicorn.IsInstalled)
        {
            Assert.Ignore(Unicorn.Remedy);
        }
    }

    public static uint[] Run(string body, string functions = "")
    {
        using var chip = new TinyChip(body, functions);
        Assert.That(chip.Explanation, Does.Contain("asleep at").And.Contain("in start"));
        return chip.Reports;
    }

    public TinyChip Wait(double seconds)
    {
        Bench.Time.Sleep(Ns.FromSeconds(seconds));
        return this;
    }

    public void Send(string text) => Bench.Pet.Write(Encoding.ASCII.GetBytes(text), long.MaxValue);

    public string Received()
    {
        var buffer = new byte[4096];
        return Encoding.ASCII.GetString(buffer, 0, Bench.Pet.Read(buffer, 0));
    }

    public void CyclePower()
    {
        Bench.PetSupply.TurnOff();
        Bench.PetSupply.TurnOn();
    }

    public void Dispose() => Bench.Dispose();

    private static ModuleFirmware Firmware(string body, string functions, string flags, ChipModel? model)
    {
        if (model is { IsNrf52: true })
        {
            RequireUnicorn();
        }

        byte[] file = TinyImage.Compile(body, functions, model is { IsNrf52: true } ? "cortex-m4" : "cortex-m0", flags);
        return EmulatedFirmware.Of(FirmwareImage.Parse("tiny.elf", file, model));
    }

    private static uint[] ReportsOf(object module)
    {
        var log = MemoryMarshal.Cast<byte, uint>(((NrfChip)module).Core.Memory.Ram[TinyImage.LogOffset..]);
        return log.Slice(1, (int)log[0]).ToArray();
    }
}
