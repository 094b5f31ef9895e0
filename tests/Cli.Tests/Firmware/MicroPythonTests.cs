using System.Diagnostics;
using System.Globalization;
using System.IO.Ports;
using System.Text.RegularExpressions;

namespace CollarRig.Cli.Tests.Firmware;

/// <summary>Firmware that was written for the real chip, with no thought of this emulator.</summary>
internal sealed partial class MicroPythonTests
{
    private const string Image = "/usr/share/firmware-microbit-micropython/firmware.hex";
    private const string Prompt = ">>> ";
    private const double CirclePeriodS = 8;

    [Test]
    public void MicroPython_gives_its_prompt_and_follows_the_recording()
    {
        if (!File.Exists(Image))
        {
            Assert.Ignore("Install firmware-microbit-micropython. scripts/test does.");
        }

        using var folder = new TempFolder();
        var rows = Enumerable.Range(0, 50 * 1200).Select(i => FormattableString.Invariant(
            $"{i / 50.0},{Math.Cos(Angle(i / 50.0)):F3},{0.5 * Math.Sin(Angle(i / 50.0)):F3},0.75\n"));
        var start = Tool.StartInfo(
            "emulate", "--bench", Repository.Fixture("benches/microbit.yaml"), "--pet-firmware", Image,
            "--motion", folder.Write("circle.csv", $"t_s,x_g,y_g,z_g\n{string.Concat(rows)}"),
            "--links", folder["links"], "--speed", "4", "--for", "20min");
        start.RedirectStandardOutput = true;
        using var emulator = Process.Start(start)!;
        try
        {
            Assert.That(emulator.StandardOutput.ReadLine(), Does.StartWith("Serving"));
            using var port = new SerialPort(folder["links/pet"], 115_200) { ReadTimeout = 120_000 };
            port.Open();
            Assert.That(Ask(port, "\u0004", "information."), Does.Contain("micro:bit v1.0.1 with nRF51822"));
            port.ReadTo(Prompt);
            string fromFlash = Ask(port, "f=open('a','w');f.write('dog');f.close();open('a').read()\r");
            Assert.That(fromFlash, Does.Contain("\n'dog'"));

            var readings = Enumerable.Range(0, 12).Select(_ => Read(port)).ToList();

            // The library negates x and y, and gives eight bits of each axis: 1024 to a g, in steps of 16.
            double originS = Math.Atan2(-2.0 * readings[0].Y, -readings[0].X) / Angle(1);
            foreach (var (timeMs, x, y, z) in readings)
            {
                double angle = Angle(originS + ((timeMs - readings[0].TimeMs) / 1000.0));
                double[] expected = [-1024 * Math.Cos(angle), -512 * Math.Sin(angle), 768];
                Assert.That(new double[] { x, y, z }, Is.EqualTo(expected).Within(130), $"at {timeMs} ms");
            }
        }
        finally
        {
            emulator.Kill();
            emulator.WaitForExit();
        }
    }

    private static double Angle(double timeS) => 2 * Math.PI * timeS / CirclePeriodS;

    private static string Ask(SerialPort port, string line, string until = Prompt)
    {
        port.Write(line);
        string answer = port.ReadTo(line[^1] == '\r' ? line[..^1] : "soft reboot");
        return answer + port.ReadTo(until);
    }

    private static (int TimeMs, int X, int Y, int Z) Read(SerialPort port)
    {
        string answer = Ask(port, "sleep(700);running_time(),accelerometer.get_values()\r");
        int[] numbers = [.. Number().Matches(answer).Select(m => int.Parse(m.Value, CultureInfo.InvariantCulture))];
        Assert.That(numbers, Has.Length.EqualTo(4), answer);
        return (numbers[0], numbers[1], numbers[2], numbers[3]);
    }

    [GeneratedRegex(@"-?\d+")]
    private static partial Regex Number();
}
