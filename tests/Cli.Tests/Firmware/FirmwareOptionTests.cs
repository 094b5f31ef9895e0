
namespace CollarRig.Cli.Tests.Firmware;

internal sealed class FirmwareOptionTests
{
    private const string Emulated = "version: 1\nkind: emulated\n";

    private TempFolder _folder;

    [SetUp]
    public void SetUp()
    {
        _folder = new TempFolder();
        Tool.Run("simulate", "--script", "walk:20,trot:20", "--out", _folder["walk.csv"]).Succeeded();
    }

    [TearDown]
    public void TearDown() => _folder?.Dispose();

    [TestCase("pet.elf", null)]
    [TestCase(null, "guardian.elf")]
    [TestCase("pet.hex", "guardian.hex")]
    public void Images_alone_or_together_give_the_models_digest(string? pet, string? guardian)
    {
        string[] options =
        [
            .. pet is null ? [] : new[] { "--pet-firmware", FirmwareBuild.Image(pet) },
            .. guardian is null ? [] : new[] { "--guardian-firmware", FirmwareBuild.Image(guardian) },
        ];

        Assert.That(Digest(Replay(options)), Is.EqualTo(Digest(Replay())));
    }

    [Test]
    public void Emulate_does_not_serve_an_image_that_crashes_as_it_boots()
    {
        // A vector table, and a branch to itself.
        string image = _folder.Write("loop.hex", ":0A0000000040002009000000FEE7A8\n:00000001FF\n");

        var result = Tool.Run("emulate", "--links", _folder["links"], "--pet-firmware", image, "--for", "1s");

        Assert.That((result.ExitCode, result.Out), Is.EqualTo((1, "")));
        Assert.That(result.Error, Does.Contain("endless loop at 0x00000008"));
    }

    [Test]
    public void A_bench_file_names_an_image_and_its_pins()
    {
        File.Copy(FirmwareBuild.Pet, _folder["pet.elf"]);
        string bench = _folder.Write("bench.yaml", Emulated + "pet:\n  firmware: pet.elf\n  pins: {tx: 9}\n");

        var result = Replay("--bench", bench);

        Assert.That(result.ExitCode, Is.EqualTo(1));
        Assert.That(result.Out + result.Error, Does.Contain("The UART transmits on P0.24, but that wire is on P0.9."));
    }

    [TestCase("pet:\n  pins: {tx: 25}\n", "line 4: P0.25 is used for both tx and rx")]
    [TestCase("pet:\n  pins: {tx: 32}\n", "must be from 0 to 31")]
    [TestCase("guardian:\n  pins: {sda: 3}\n", "unknown key")]
    [TestCase("guardian:\n  firmware: absent.elf\n", "there is no file")]
    public void A_bad_module_in_a_bench_file_is_refused(string keys, string cause)
    {
        var result = Replay("--bench", _folder.Write("bench.yaml", Emulated + keys));

        Assert.That(result.ExitCode, Is.EqualTo(2));
        Assert.That(result.Error, Does.Contain(cause));
    }

    [Test]
    public void A_file_that_is_no_image_is_bad_input()
    {
        var result = Replay("--guardian-firmware", _folder["walk.csv"]);

        Assert.That(result.ExitCode, Is.EqualTo(2));
        Assert.That(result.Error, Does.Contain("walk.csv: this is neither ELF nor Intel HEX"));
    }

    [Test]
    public void Without_Unicorn_an_nRF52_image_says_what_to_install_and_an_nRF51_image_runs()
    {
        CommandResult Run(params string[] options)
        {
            // The loader finds this empty file first, and gives up.
            _folder.Write("libunicorn.so.2", "");
            var start = Tool.StartInfo(["replay", _folder["walk.csv"], .. options]);
            start.Environment["LD_LIBRARY_PATH"] = _folder.Path;
            return CommandResult.Of(start);
        }

        var refused = Run("--pet-firmware", FirmwareBuild.Nrf52Image("pet.elf"));

        Assert.That(refused.ExitCode, Is.EqualTo(2));
        Assert.That(refused.Error, Does.Contain("apt install libunicorn2"));
        Run("--pet-firmware", FirmwareBuild.Pet).Succeeded();
    }

    private static string? Digest(CommandResult result) => result.Succeeded().Json.GetProperty("digest").GetString();

    private CommandResult Replay(params string[] options) =>
        Tool.Run(["replay", _folder["walk.csv"], "--json", .. options]);
}
