using CollarRig.Benches;
using CollarRig.Emulator.Mcu;
using CollarRig.Emulator.Mcu.Debugging;
using CollarRig.Emulator.Mcu.Images;
using CollarRig.Protocol;
using CollarRig.Protocol.TestPort;

namespace CollarRig.Emulator.Tests.Mcu;

internal sealed class CoverageTests
{
    private const string Program = """
        #line 1 "app.c"
        static inline __attribute__((always_inline)) void rare(u32 x) { report(x * 77); }
        FUNCTION void never(void) { report(9); }
        FUNCTION void choose(u32 x) {
            if (x > 100)
                rare(x);
            if (x & 1)
                R(0x20000100) = x;
            if (x == 200)
                never();
        }
        FUNCTION void crash(u32 at) {
            R(0x20000104) = R(at);
            R(0x20000108) = 1;
        }
        #line 1 "other.c"
        """;

    [TestCase("-O0")]
    [TestCase("-O2")]
    [TestCase("-Os -gdwarf-4")]
    public void Lines_and_functions_are_counted_as_often_as_they_ran(string flags)
    {
        using var bench = Open(Image("for (u32 i = 0; i < 10; i++) choose(i); crash(0x20000001);", $"-g {flags}"));
        var file = bench.Find<IFirmwareCoverage>()!.Lines(ModuleRole.Pet)!.Single(one => one.Name == "app.c");
        var counts = file.Lines.ToDictionary(line => line.Line, line => line.Count);

        Assert.That(
            ((int[])[1, 2, 4, 7, 9, 12, 13]).Select(line => counts[line]), Is.EqualTo(new[] { 0, 0, 10, 5, 0, 1, 0 }));
        Assert.That(
            file.Functions.Select(function => $"{function.Name}:{function.Line}={function.Count}"),
            Is.EqualTo(["rare:1=0", "never:2=0", "choose:3=10", "crash:11=1"]));
    }

    [Test]
    public void Counting_changes_nothing_and_leaves_out_the_compilers_library()
    {
        var image = FirmwareImage.Load(FirmwareBuild.Pet);
        using var counted = Open(image);
        using var plain = Open(image, isCounted: false);
        counted.Time.Sleep(20 * Ns.Second);
        plain.Time.Sleep(20 * Ns.Second);
        var files = counted.Find<IFirmwareCoverage>()!.Lines(ModuleRole.Pet)!;

        Assert.That(Usage(counted), Is.EqualTo(Usage(plain)));
        Assert.That(plain.Find<IFirmwareCoverage>(), Is.Null);
        Assert.That(files.Select(file => file.Path), Is.Not.Empty.And.All.StartWith(FirmwareBuild.Folder));
    }

    [Test]
    public void An_image_without_lines_says_so()
    {
        Assert.That(SourceCoverage.Obstacle(Image("report(99 / micros());", "")), Does.Contain("which line"));
        Assert.That(SourceCoverage.Obstacle(Image("", "-g")), Is.Null);
    }

    private static (long, long, long) Usage(EmulatedBench bench) =>
        bench.Find<IFirmwareMeter>()!.Read(ModuleRole.Pet) is { } usage
            ? (usage.Instructions, usage.AwakeNs, usage.WakeUps)
            : throw new InvalidOperationException();

    private static FirmwareImage Image(string body, string flags) =>
        FirmwareImage.Parse("tiny.elf", TinyImage.Compile(body, Program, flags: flags));

    private static EmulatedBench Open(FirmwareImage image, bool isCounted = true)
    {
        var firmware = EmulatedFirmware.Of(image) with { IsCounted = isCounted };
        return new(new EmulatedBenchOptions { PetFirmware = firmware });
    }
}
