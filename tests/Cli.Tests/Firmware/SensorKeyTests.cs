namespace CollarRig.Cli.Tests.Firmware;

/// <summary>How an emulated bench's file chooses and wires the pet's sensor.</summary>
internal sealed class SensorKeyTests
{
    private const string Emulated = "version: 1\nkind: emulated\n";

    [TestCase("sensor: { variant: lis2dh12 }", "line 3: the C# pet has no driver for an LIS2DH12")]
    [TestCase("sensor: { variant: lis2dh }", "lis2dh12")]
    [TestCase("sensor: { bus: spi }", "line 3: an MMA865x is always on I2C")]
    [TestCase("sensor: { variant: lis2dh12, address: 0x1D }", "0x18 or 0x19")]
    [TestCase("sensor: { variant: lis2dh12, bus: spi, address: 0x18 }", "on SPI has no address")]
    [TestCase("pet: { pins: { cs: 3 } }", "the sensor's bus is i2c, which has no cs")]
    [TestCase("sensor: { variant: lis2dh12, bus: spi }\npet: { pins: { cs: 23 } }", "line 4: P0.23 is used for both")]
    public void A_wiring_that_cannot_be_is_refused(string keys, string cause)
    {
        using var folder = new TempFolder();

        var run = Tool.Run("run", "acceptance", "--bench", folder.Write("bench.yaml", Emulated + keys));

        Assert.That(run.ExitCode, Is.EqualTo(2));
        Assert.That(run.Error, Does.Contain(cause));
    }

    [Test]
    public void Checks_of_the_MMA8652s_registers_are_skipped_for_an_LIS2DH12()
    {
        using var folder = new TempFolder();
        string bench = folder.Write("bench.yaml", Emulated + "sensor: { variant: lis2dh12, address: 0x18 }");
        string plan = folder.Write("plan.yaml", "version: 1\nsteps: [pet-sensor-identity, pet-self-test]");

        var run = Tool.Run("run", plan, "--bench", bench, "--pet-firmware", FirmwareBuild.Pet);

        Assert.That(run.Out, Does.Contain("the pet's sensor is an LIS2DH12").And.Contain("2 skipped"));
    }
}
