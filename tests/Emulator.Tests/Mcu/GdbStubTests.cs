using System.Text;
using System.Text.RegularExpressions;
using CollarRig.Emulator.Mcu;
using CollarRig.Emulator.Mcu.Gdb;
using CollarRig.Emulator.Mcu.Images;
using CollarRig.Protocol;

namespace CollarRig.Emulator.Tests.Mcu;

// Sessions of the real debugger are among the command line's tests.
internal sealed partial class GdbStubTests
{
    private static readonly Lazy<FirmwareImage> Counter = new(() => FirmwareImage.Parse(
        "tiny.elf", TinyImage.Compile("for (;;) R(0x20000100) += 1 + (micros() >> 31);")));

    [TestCase("m0,4", "00080020")]
    [TestCase("m1,2", "0800")]
    [TestCase("m3fffe,8", "ffff")]
    [TestCase("me000ed00,4", "00c20c41")]
    [TestCase("m30000000,4", "E01")]
    [TestCase("mzz,4", "E01")]
    [TestCase("M0,2:0000", "E01")]
    [TestCase("M20003fff,2:0000", "E01")]
    [TestCase("M20000000,2:00", "E01")]
    [TestCase("P63=00000000", "E01")]
    [TestCase("Z0,", "E01")]
    [TestCase("Z9,0,0", "")]
    [TestCase("qXfer:features:read:target.xml:ffffffff,ff", "l")]
    [TestCase("vUnknown", "")]
    public void A_request_is_answered_or_refused(string request, string reply)
    {
        var script = new Script(Packet(request));
        using var bench = Open(script);

        Assert.That(script.Replies, Is.EqualTo([reply]));
    }

    // The program in RAM is MOVS R0, #1; ADDS R0, #2; B to itself. It is stopped at the ADDS, whose 2 becomes 16.
    [Test]
    public void Code_that_is_patched_at_a_breakpoint_runs_at_once()
    {
        string[] requests =
        [
            "M20001000,6:01200230fee7", "P0f=00100020", "Z1,20001002,2", "Z1,20001004,2", "c",
            "M20001002,2:1030", "z1,20001002,2", "c", "g",
        ];
        var script = new Script(string.Concat(requests.Select(Packet)));
        using var bench = Open(script);

        Assert.That(script.Replies[^1], Does.StartWith("11000000"));
    }

    [Test]
    public void A_damaged_or_oversized_packet_is_passed_over()
    {
        var script = new Script("noise$m0,4#00" + Packet(new string('m', 9000)) + Packet("?"));
        using var bench = Open(script);

        Assert.That(script.Sent, Is.EqualTo("-+" + Packet("T05")));
    }

    [Test]
    public void An_interrupt_stops_a_running_program_and_a_lost_debugger_lets_it_go_on()
    {
        var script = new Script(Packet("c") + "\u0003" + Packet("m20000100,4"));
        using var bench = Open(script);
        bench.Time.Sleep(10 * Ns.Millisecond);
        uint last = BitConverter.ToUInt32(((NrfChip)bench.PetModule).Core.Memory.Ram[0x100..]);

        Assert.That(script.Replies, Has.Length.EqualTo(2).And.ItemAt(0).EqualTo("T02"));
        Assert.That(BitConverter.ToUInt32(Convert.FromHexString(script.Replies[1])), Is.InRange(1, last / 2));
    }

    private static string Packet(string text) => $"${text}#{(byte)text.Sum(c => c):x2}";

    private static EmulatedBench Open(Script script)
    {
        var firmware = EmulatedFirmware.Of(Counter.Value) with { Debugger = script };
        return new(new EmulatedBenchOptions { PetFirmware = firmware });
    }

    [GeneratedRegex(@"\$([^#]*)#")]
    private static partial Regex Reply();

    private sealed class Script(string text) : IGdbConnection
    {
        private readonly Queue<char> _left = new(text);

        public string Sent { get; private set; } = "";

        public string[] Replies => [.. Reply().Matches(Sent).Select(match => match.Groups[1].Value)];

        public bool IsReadable => true;

        public int ReadByte() => _left.TryDequeue(out char next) ? next : -1;

        public void Write(ReadOnlySpan<byte> bytes) => Sent += Encoding.ASCII.GetString(bytes);
    }
}
