using CollarRig.Emulator.Mcu;
using CollarRig.Emulator.Mcu.Images;

namespace CollarRig.Emulator.Tests.Mcu;

[Parallelizable(ParallelScope.All)]
internal sealed class MemoryCheckTests
{
    private const string Threads = """
        u32 lower[48] __attribute__((aligned(8))), upper[48] __attribute__((aligned(8)));
        FUNCTION u32 recurse(u32 n) { return n ? recurse(n - 1) * 3 ^ n : 0; }
        __attribute__((naked)) void run_on(u32 *top, u32 depth) {
            ASM("push {lr}\n msr psp, r0\n movs r0, #2\n msr control, r0\n isb\n movs r0, r1\n bl recurse\n"
                "movs r0, #0\n msr control, r0\n isb\n pop {pc}");
        }
        static void thread(u32 depth) { report(recurse(depth)); for (;;) ASM("wfi"); }
        __attribute__((naked)) void svc(void) { ASM("msr psp, r0\n ldr r0, =0xFFFFFFFD\n bx r0"); }
        FUNCTION void schedule(u32 *top, u32 depth) {
            u32 *frame = top - 8;
            frame[0] = depth; frame[6] = (u32)thread; frame[7] = 1 << 24;
            register u32 *r0 __asm__("r0") = frame;
            __asm__ volatile("svc 0" : : "r"(r0) : "memory");
        }
        """;

    private const string Radio = """
        unsigned char packet[16];
        static void set_up(void) {
            CLOCK(0) = 1; AWAIT(CLOCK(0x100));
            RADIO(0x200) = 1; RADIO(0x510) = 2; RADIO(0x514) = 8; RADIO(0x504) = (u32)packet;
        }
        """;

    [Test]
    public void A_division_by_zero_names_its_caller(
        [Values("int", "unsigned", "long long", "unsigned long long")] string type, [Values("/", "%")] string sign)
    {
        using var chip = new TinyChip(
            "report(divide(7, 2)); report(divide(0, 7)); report(divide(7, 0));",
            $"FUNCTION u32 divide({type} a, {type} b) {{ return 1 + a {sign} b; }}");

        Assert.That(chip.Reports, Has.Length.EqualTo(2));
        Assert.That(chip.Crash, Does.Match(@"a division by zero, at 0x\w+ in divide"));
    }

    [Test]
    public void A_division_by_zero_is_found_without_symbols([Values("int", "unsigned long long")] string type)
    {
        byte[] elf = TinyImage.Compile($"volatile {type} zero = 0, seven = 7; report(seven / zero);");
        var bare = new FirmwareImage(FirmwareImage.Parse("tiny.elf", elf).Contents);
        using var bench = new EmulatedBench(new EmulatedBenchOptions { PetFirmware = EmulatedFirmware.Of(bare) });

        Assert.That(bench.BootCrash?.Message, Does.Contain("a division by zero, at 0x"));
    }

    [Test]
    public void A_division_by_zero_is_found_across_the_end_of_a_page([Values(2, 4, 6)] int bytesBefore)
    {
        using var chip = new TinyChip("trap();", $$"""
            void trap(void);
            __asm__(".syntax unified\n .balign 4096\n 1: bx lr\n .space 4094 - {{bytesBefore}}\n .thumb_func\n"
                    "trap: push {r0, lr}\n movs r0, #0\n bl 1b\n pop {r1, pc}");
            """);

        Assert.That(chip.Crash, Does.Match(@"a division by zero, at 0x\w+ in test"));
    }

    [Test]
    public void Another_library_is_known_by_its_call_of_the_ABI_handler()
    {
        using var chip = new TinyChip("report(__aeabi_idiv0(1));", "FUNCTION int __aeabi_idiv0(int r) { return r; }");

        Assert.That(chip.Crash, Does.Match(@"a division by zero, at 0x\w+ in test"));
    }

    [TestCase("run_on(upper + 48, 40);", "upper")]
    [TestCase("run_on(upper + 48, 5); run_on(lower + 48, 40);", "lower")]
    [TestCase("schedule(upper + 48, 40);", "upper")]
    [TestCase("run_on((u32 *)0x20000900, 40);", "its floor at 0x20000800")]
    public void A_process_stack_may_not_leave_its_array(string body, string floor)
    {
        using var chip = new TinyChip(body, Threads);

        Assert.That(chip.Crash, Does.Match($@"process stack overflow, \d+ bytes below {floor}, at 0x\w+ in recurse"));
    }

    [Test]
    public void Threads_that_keep_to_their_stacks_run()
    {
        using var chip = new TinyChip(
            "run_on(upper + 48, 9); run_on(lower + 48, 9); schedule(upper + 48, 9);", Threads);

        Assert.That(chip.Reports, Has.Length.EqualTo(1));
    }

    [TestCase("RADIO(0x518) = 3 << 16 | 15; RADIO(4) = 1;", null)]
    [TestCase("RADIO(0x518) = 3 << 16 | 16; RADIO(4) = 1;", "packet. The RADIO may write a packet of 17 bytes")]
    [TestCase("RADIO(0x518) = 3 << 16 | 15; RADIO(0x504) += 1; RADIO(4) = 1;", "there is room for 15")]
    [TestCase("RADIO(0x518) = 3 << 16 | 15; RADIO(0x514) |= 256; RADIO(4) = 1;", "a packet of 17 bytes")]
    [TestCase("RADIO(0x518) = 3 << 16 | 16 << 8 | 255; RADIO(0x514) = 0; RADIO(4) = 1;", null)]
    [TestCase("RADIO(0x518) = 3 << 16 | 15; RADIO(0x504) = 0x20003FF8; RADIO(4) = 1;", "past the end of RAM")]
    [TestCase("RADIO(0x518) = 3 << 16 | 255; packet[0] = 15; RADIO(0) = 1;", null)]
    [TestCase("RADIO(0x518) = 3 << 16 | 255; packet[0] = 16; RADIO(0) = 1;", "reads a packet of 17 bytes")]
    public void The_radio_may_not_reach_past_its_buffer(string body, string? crash)
    {
        using var chip = new TinyChip("set_up();" + body, Radio);

        Assert.That(chip.Usage.FirstCrash, crash is null ? Is.Null : Does.Contain("DMA past").And.Contain(crash));
    }
}
