using CollarRig.Benches;
using CollarRig.Emulator.Mcu;
using CollarRig.Emulator.Mcu.Cpu;
using CollarRig.Motion;
using CollarRig.Motion.Dogs;
using CollarRig.Protocol;
using CollarRig.Protocol.TestPort;

namespace CollarRig.Emulator.Tests.Mcu;

/// <summary>Holds our Cortex-M0 to Unicorn's: in registers, RAM, accesses, cycles and crashes.</summary>
internal sealed class EngineTests
{
    [SetUp]
    public void RequireUnicorn() => TinyChip.RequireUnicorn();

    // Every operation with two choices of its operands, and more of those that differ in their low bits.
    [Test]
    public void Each_instruction_does_what_it_does_on_Unicorn()
    {
        var random = new SeededRandom(1);
        Compare(
            from top in Enumerable.Range(0, 0xE800 >> 6)
            from _ in Enumerable.Range(0, top >> 4 is 0x10 or 0x11 or 0x2D or 0x2F ? 24 : 2)
            select new[] { (ushort)((top << 6) | random.Below(64)) });
    }

    [Test]
    [Explicit("It takes minutes.")]
    public void Every_opcode_does_what_it_does_on_Unicorn() => Compare(
        from op in Enumerable.Range(0, 1 << 16)
        from second in new[] { 0x8F4F, 0xF800 | op }
        select op < 0xE800 ? new[] { (ushort)op } : [(ushort)op, (ushort)second]);

    // MOVS R0, #1; LSLS R0, #18; SUBS R0, #1; BX R0, to erased flash. Then the same, having stored F000 at RAM's end.
    [Test]
    public void An_instruction_that_runs_off_the_end_of_memory_faults_as_on_Unicorn() => Compare(
    [
        [0x2001, 0x0480, 0x3801, 0x4700],
        [0x2080, 0x0200, 0x3001, 0x0380, 0x3802, 0x21F0, 0x0209, 0x8001, 0x3001, 0x4700],
    ]);

    [Test]
    public void Random_programs_do_what_they_do_on_Unicorn() => Compare(Programs(seed: 2, count: 1500));

    [Test]
    [Explicit("It takes minutes.")]
    public void Many_random_programs_do_what_they_do_on_Unicorn() => Compare(Programs(seed: 3, count: 200_000));

    [Test]
    public void The_reference_images_run_the_same_instructions_at_the_same_times_on_both()
    {
        static FirmwareUsage?[] Run(bool onUnicorn)
        {
            using var bench = new EmulatedBench(new EmulatedBenchOptions
            {
                PetFirmware = EmulatedFirmware.Load(FirmwareBuild.Pet) with { OnUnicorn = onUnicorn },
                GuardianFirmware = EmulatedFirmware.Load(FirmwareBuild.Guardian) with { OnUnicorn = onUnicorn },
            });
            bench.Find<IMotionStage>()!.Cue(new SimulatedDog(new DogProfile(), Scenario.Endless(Behaviour.Trot), 1));
            bench.Time.Sleep(120 * Ns.Second);
            return [.. Enum.GetValues<ModuleRole>().Select(bench.Find<IFirmwareMeter>()!.Read)];
        }

        var ours = Run(onUnicorn: false);

        Assert.That(ours, Is.EqualTo(Run(onUnicorn: true)));
        Assert.That(ours[0]!.Instructions, Is.GreaterThan(1_000_000));
    }

    private static void Compare(IEnumerable<ushort[]> programs)
    {
        var (ours, unicorn) = (new BareCore(onUnicorn: false), new BareCore(onUnicorn: true));
        foreach (var (index, code) in programs.Index())
        {
            var (result, expected) = (ours.Run(code, (ulong)index), unicorn.Run(code, (ulong)index));

            // The engines may count a few cycles more or less of what is not ARMv6-M, and their clocks then differ.
            if (result != expected && (expected.Contains("an even address") || expected.Contains("does not have")))
            {
                (result, expected) = (result[..result.LastIndexOf(';')], expected[..expected.LastIndexOf(';')]);
                ours.Dispose();
                unicorn.Dispose();
                (ours, unicorn) = (new BareCore(onUnicorn: false), new BareCore(onUnicorn: true));
            }

            Assert.That(result, Is.EqualTo(expected).NoClip, string.Join(' ', code.Select(op => $"{op:X4}")));
        }

        ours.Dispose();
        unicorn.Dispose();
    }

    private static IEnumerable<ushort[]> Programs(ulong seed, int count)
    {
        var random = new SeededRandom(seed);
        return Enumerable.Range(0, count).Select(_ =>
            Enumerable.Range(0, 8 + random.Below(24)).SelectMany(_ => Instruction(random)).Select(op => (ushort)op)
                .ToArray());
    }

    // Few of them fault or leave, so that most programs run for a while.
    private static int[] Instruction(SeededRandom random)
    {
        int special = new[] { 0, 1, 2, 3, 5, 6, 7, 8, 9, 16, 17, 19, 20, 20 }[random.Below(14)];
        return random.Below(40) switch
        {
            < 20 => [random.Below(0x4400)],
            < 23 => [0x9000 | (random.Below(16) << 8) | random.Below(32)],
            < 25 => [0xB400 | (random.Below(2) << 11) | (1 + random.Below(255))],
            < 29 => [0xD000 | (random.Below(14) << 8) | (byte)(random.Below(10) - 4)],
            < 31 => [0xF3EF, 0x8000 | (random.Below(13) << 8) | special],
            31 => [0xF380 | random.Below(13), 0x8800 | special],
            32 => [0xF3BF, 0x8F4F + (16 * random.Below(3))],
            33 => [0xF000, 0xF800 | random.Below(4)],
            34 => [new[] { 0xB662, 0xB672, 0xBF00, 0xBF10, 0xBF20, 0xBF40, 0xDF00, 0xDF01 }[random.Below(8)]],
            35 => [0x4400 | random.Below(0x300)],
            _ => random.Below(0xE800) is var op && Thumb.Traits((ushort)op, 0) != BlockTraits.Illegal ? [op] : [],
        };
    }
}
