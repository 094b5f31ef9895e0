using System.Text;
using CollarRig.Benches;
using CollarRig.Emulator.Mcu;
using CollarRig.Emulator.Mcu.Images;
using CollarRig.Files;
using CollarRig.Motion;
using CollarRig.Protocol;

namespace CollarRig.Emulator.Tests.Mcu;

internal sealed class ImageTests
{
    // A stack at the top of RAM, a reset vector, and WFI in a loop.
    private const string Vectors = ":0C000000004000200900000030BFFDE7B8\n";
    private const string End = ":00000001FF\n";

    [Test]
    public void ELF_and_objcopys_HEX_give_the_same_flash()
    {
        var elf = FirmwareImage.Load(FirmwareBuild.Pet);
        var hex = FirmwareImage.Load(FirmwareBuild.Image("pet.hex"));

        Assert.That(elf.Contents.Flash.SequenceEqual(hex.Contents.Flash));
        Assert.That(elf.Contents.FlashBytes, Is.EqualTo(hex.Contents.FlashBytes));
        Assert.That((hex.RamBytes, hex.StackLimit), Is.EqualTo(((int?)null, (uint?)null)));
    }

    [Test]
    public void A_raw_image_loads_at_address_0()
    {
        var elf = FirmwareImage.Load(FirmwareBuild.Pet).Contents;
        byte[] raw = elf.Flash[..elf.FlashBytes].ToArray();

        Assert.That(FirmwareImage.Parse("pet.bin", raw).Contents.Flash.SequenceEqual(elf.Flash));
        Assert.That(Refusal(raw[..64]), Does.Contain("beyond the file's 64 bytes"));
        Assert.That(Refusal([.. raw, .. new byte[256 * 1024]]), Does.Contain("outside the nRF51822's 256 KiB"));
    }

    [Test]
    public void HEX_is_read_however_an_editor_saved_it()
    {
        const string Text = Vectors + ":020000021000EC\n:01000400AA51\n:020000041000EA\n:01108000BBB4\n" + End;
        byte[][] files =
        [
            Encoding.ASCII.GetBytes(Text),
            Encoding.ASCII.GetBytes(Text.ToLowerInvariant().ReplaceLineEndings(" \r\n\r\n") + "\u001A"),
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Text)],
        ];

        foreach (var contents in files.Select(file => FirmwareImage.Parse("a.hex", file).Contents))
        {
            Assert.That(contents.FlashBytes, Is.EqualTo(13));
            Assert.That((contents.Flash[0x10004], contents.Uicr[0x80]), Is.EqualTo((0xAA, 0xBB)));
        }
    }

    [TestCase("", "a.hex: the file is empty")]
    [TestCase("hello", "neither ELF nor Intel HEX")]
    [TestCase(Vectors, "truncated: it has no end-of-file record")]
    [TestCase(Vectors + ":0C0000000040", "line 2: the record is truncated")]
    [TestCase(Vectors + ":01000400AA52\n" + End, "line 2: the checksum is wrong")]
    [TestCase(Vectors + ":01000400AA51\n" + End, "line 2: address 0x00000004 is given two different values")]
    [TestCase(Vectors + ":020000040004F6\n:01000400AA51\n" + End, "line 3: there is data for 0x00040004, outside")]
    [TestCase(Vectors + ":0400000A9900C0DEBB\n" + End, "universal")]
    [TestCase(Vectors + End + Vectors, "line 3: there is more after the end-of-file record")]
    [TestCase(":01100000AA45\n" + End, "no vector table at address 0")]
    [TestCase(":0C000000008000200900000030BFFDE778\n" + End, "stack pointer, 0x20008000, is not in")]
    [TestCase(":0C000000004000200800000030BFFDE7B9\n" + End, "reset vector, 0x00000008, does not point")]
    public void A_bad_HEX_file_is_refused_with_its_cause(string text, string cause) =>
        Assert.That(Refusal(Encoding.ASCII.GetBytes(text)), Does.Contain(cause));

    [TestCase("cortex-m3", "built for ARMv7,")]
    [TestCase("cortex-m4", "built for ARMv7E-M")]
    public void An_image_for_a_larger_Cortex_is_refused(string cpu, string cause) =>
        Assert.That(Refusal(TinyImage.Compile("", cpu: cpu)), Does.Contain(cause));

    [TestCase(18, 62, "is for x86-64")]
    [TestCase(18, 243, "is for RISC-V")]
    [TestCase(4, 2, "64-bit ARM")]
    [TestCase(16, 1, "object file")]
    public void An_ELF_file_of_another_kind_is_refused(int offset, byte value, string cause)
    {
        byte[] file = File.ReadAllBytes(FirmwareBuild.Pet);
        file[offset] = value;

        Assert.That(Refusal(file), Does.Contain(cause));
    }

    [TestCase("pet.elf")]
    [TestCase("pet.hex")]
    public void Every_truncation_is_refused(string name)
    {
        byte[] file = File.ReadAllBytes(FirmwareBuild.Image(name));
        var random = new SeededRandom(1);
        int longest = file.Length - 3;
        var lengths = Enumerable.Range(0, 160).Select(i => i < 60 ? i : random.Below(longest)).Append(longest);

        Assert.That(lengths.Select(length => Refusal(file[..length])), Has.All.StartWith("a.hex"));
    }

    [Test]
    public void A_damaged_file_is_read_or_refused_and_nothing_else()
    {
        byte[][] originals = [TinyImage.Compile("report(1);"), Encoding.ASCII.GetBytes(Vectors + End)];
        var random = new SeededRandom(2);
        int refused = 0;
        for (int i = 0; i < 4000; i++)
        {
            byte[] file = [.. originals[i % 4 / 3]];
            for (int changes = 1 + random.Below(6); changes > 0; changes--)
            {
                file[random.Below(file.Length)] = (byte)(random.Chance(0.3) ? 0xFF : random.Next());
            }

            try
            {
                FirmwareImage.Parse("a", file).Functions.Describe(0xC4);
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.That(refused, Is.InRange(1000, 3900));
    }

    [Test]
    public void Firmware_with_damaged_code_can_only_fail_as_a_device()
    {
        byte[] original = File.ReadAllBytes(FirmwareBuild.Pet);
        var flash = FirmwareImage.Parse("a", original).Contents;
        int start = original.AsSpan().IndexOf(flash.Flash[..64]);
        var random = new SeededRandom(3);
        int crashed = 0;
        for (int i = 0; i < 100; i++)
        {
            byte[] file = [.. original];
            for (int changes = 0; changes < 40; changes++)
            {
                file[start + 8 + random.Below(flash.FlashBytes - 8)] = (byte)random.Next();
            }

            var firmware = EmulatedFirmware.Of(FirmwareImage.Parse("a", file));
            using var bench = new EmulatedBench(new EmulatedBenchOptions { PetFirmware = firmware });
            try
            {
                bench.Time.Sleep(100 * Ns.Millisecond);
                bench.Pet.Write([0], long.MaxValue);
            }
            catch (DeviceException)
            {
                crashed++;
            }
        }

        Assert.That(crashed, Is.InRange(10, 99));
    }

    private static string Refusal(byte[] file) =>
        Assert.Throws<InputException>(() => FirmwareImage.Parse("a.hex", file))!.Message;
}
