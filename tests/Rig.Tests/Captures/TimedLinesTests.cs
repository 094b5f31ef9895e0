using CollarRig.Rig.Captures;
using Serilog.Core;

namespace CollarRig.Rig.Tests.Captures;

internal sealed class TimedLinesTests
{
    [Test]
    public void A_line_ends_at_a_line_feed_a_zero_a_pause_or_400_bytes_and_shows_other_bytes_in_hex()
    {
        using var folder = new TempFolder();
        var file = new CaptureFile(File.Create(folder["serial.log"]), Logger.None);
        var lines = new TimedLines(file);

        lines.Write(1_000_000, "a\rb\r\n\n\\\té\0c"u8);
        lines.Write(2_000_000, "d"u8);
        lines.Write(1_000_000_000, [.. Enumerable.Repeat((byte)'e', 401)]);
        file.Close();

        Assert.That(File.ReadAllLines(folder["serial.log"]), Is.EqualTo((string[])
        [
            "      0.001000 ab",
            @"      0.001000 \x5C\x09\xC3\xA9",
            "      0.001000 cd",
            $"      1.000000 {new string('e', 400)}",
            "      1.000000 e",
        ]));
    }
}
