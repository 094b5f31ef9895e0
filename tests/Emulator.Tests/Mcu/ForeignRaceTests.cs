using System.Text;
using CollarRig.Benches;
using CollarRig.Emulator.Mcu;
using CollarRig.Emulator.Sensor;
using CollarRig.Protocol;
using CollarRig.Sensors;

namespace CollarRig.Emulator.Tests.Mcu;

/// <summary>The search on firmware that was written with no thought of it.</summary>
internal sealed class ForeignRaceTests
{
    private const string Image = "/usr/share/firmware-microbit-micropython/firmware.hex";

    // Its disassembly bears these out. The thread and TIMER1's handler both add to a 64-bit time with no mask, and the
    // count of that timer's overflows is read once, after the capture.
    [Test]
    public void MicroPython_races_on_its_clock_and_nothing_else()
    {
        Assume.That(File.Exists(Image), "Install firmware-microbit-micropython. scripts/test does.");
        var firmware = EmulatedFirmware.Load(Image, new BoardPins { PulledUp = 1 << 17 | 1 << 19 | 1 << 26 });
        var sensor = new SensorOptions { Variant = Mma865xVariant.Mma8653 };
        using var bench = new EmulatedBench(new EmulatedBenchOptions { PetFirmware = firmware, Sensor = sensor });
        bench.Time.Sleep(2 * Ns.Second);

        using var search = bench.Find<IRaceFinder>()!.Start(Ns.Second);
        for (int i = 0; i < 30; i++)
        {
            bench.Pet.Write("sleep(50);running_time(),accelerometer.get_values()\r"u8, long.MaxValue);
            bench.Time.Sleep(Ns.Second);
        }

        var answer = new byte[4096];
        string text = Encoding.ASCII.GetString(answer, 0, bench.Pet.Read(answer, 0));
        Assert.That(text, Does.Match(@"\(\d+, \(-?\d+, -?\d+, -?\d+\)\)"));
        var harmful = search.Races
            .Where(race => race is not { Kind: RaceKind.LostWakeUp, OversleptNs: < 7 * Ns.Millisecond })
            .Select(race => race.Account);
        Assert.That(harmful, Has.Some.Contain("lost an update").And.Some.Contain("TIMER1's register 0x548"));
        Assert.That(harmful, Has.All.Contain("by the TIMER1 interrupt"));
    }
}
