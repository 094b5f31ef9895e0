using System.Runtime.CompilerServices;
using CollarRig.Benches;
using CollarRig.Emulator.Mcu;
using CollarRig.Protocol;
using CollarRig.Protocol.TestPort;

namespace CollarRig.Emulator.Tests.Mcu;

[TestFixture(false)]
[TestFixture(true)]
internal sealed class ManyBenchesTests(bool onUnicorn)
{
    [Test]
    public void Benches_on_many_threads_give_the_same_counts()
    {
        var options = ReferenceImages();
        var usages = new FirmwareUsage?[8];

        Parallel.For(0, usages.Length, new ParallelOptions { MaxDegreeOfParallelism = 4 }, i =>
        {
            using var bench = new EmulatedBench(options);
            bench.Time.Sleep(120 * Ns.Second);
            usages[i] = bench.Find<IFirmwareMeter>()!.Read(ModuleRole.Pet);
        });

        Assert.That(usages, Has.All.EqualTo(usages[0]));
        Assert.That(usages[0]!.TransmitNs, Is.Positive);
    }

    [Test]
    public void Disposing_a_bench_gives_back_its_translation_buffers()
    {
        // Each Unicorn reserves 1 GiB of address space, which shows through any other test's allocations.
        var options = ReferenceImages();
        long before = VirtualGibibytes();
        var kept = new List<EmulatedBench>();
        for (int i = 0; i < 20; i++)
        {
            kept.Add(new EmulatedBench(options));
            kept[^1].Dispose();
        }

        Assert.That(VirtualGibibytes() - before, Is.LessThan(10));
    }

    [Test]
    public void A_bench_that_was_never_disposed_is_collected()
    {
        var chip = Abandon(ReferenceImages());
        GC.Collect();
        GC.WaitForPendingFinalizers();

        Assert.That(chip.IsAlive, Is.False);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference Abandon(EmulatedBenchOptions options) => new(new EmulatedBench(options).PetModule);

    private static long VirtualGibibytes()
    {
        using var process = System.Diagnostics.Process.GetCurrentProcess();
        return process.VirtualMemorySize64 >> 30;
    }

    private EmulatedBenchOptions ReferenceImages()
    {
        if (onUnicorn)
        {
            TinyChip.RequireUnicorn();
        }

        return new EmulatedBenchOptions
        {
            PetFirmware = EmulatedFirmware.Load(FirmwareBuild.Pet) with { OnUnicorn = onUnicorn },
            GuardianFirmware = EmulatedFirmware.Load(FirmwareBuild.Guardian) with { OnUnicorn = onUnicorn },
        };
    }
}
