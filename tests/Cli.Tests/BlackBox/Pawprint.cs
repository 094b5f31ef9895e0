using CollarRig.Cli.Tests.Firmware;

namespace CollarRig.Cli.Tests.BlackBox;

/// <summary>A build of examples/pawprint in a folder of its own, with any edits to its source or profile.</summary>
internal sealed class Pawprint : IDisposable
{
    public static readonly string Source = Path.Combine(Repository.Root, "examples", "pawprint");

    private readonly string _name;

    /// <param name="edits">Pairs of a text that stands exactly once in the example, and its replacement.</param>
    public Pawprint(params string[] edits)
        : this("pawprint", [Source], [], edits)
    {
    }

    private Pawprint(string name, string[] folders, string[] variables, string[] edits)
    {
        _name = name;
        Repository.Tool("arm-none-eabi-gcc");
        var files = folders.SelectMany(Directory.GetFiles).DistinctBy(Path.GetFileName)
            .ToDictionary(path => Path.GetFileName(path), File.ReadAllText);
        foreach (string[] edit in edits.Chunk(2))
        {
            string file = files.Keys.Single(file => files[file].Contains(edit[0], StringComparison.Ordinal));
            Assert.That(files[file].Split(edit[0]), Has.Length.EqualTo(2), edit[0]);
            files[file] = files[file].Replace(edit[0], edit[1], StringComparison.Ordinal);
        }

        foreach (var (file, text) in files)
        {
            Folder.Write(file, text.Replace("-Werror", edits is [] ? "-Werror" : "-w", StringComparison.Ordinal));
        }

        CommandResult.Of(Repository.Tool("make"), ["--silent", "-C", Folder.Path, .. variables]).Succeeded();
    }

    public TempFolder Folder { get; } = new();

    public string Profile => Folder["profile.yaml"];

    /// <summary>A build of examples/pawprint-ble, whose edits may also be to its Bluetooth.</summary>
    public static Pawprint OverBluetooth(params string[] edits)
    {
        string firmware = Path.Combine(Repository.Root, "hardware", "firmware");
        return new Pawprint(
            "pawprint-ble",
            [$"{Source}-ble", Path.Combine(firmware, "ble")],
            [$"PAWPRINT={Source}", $"FIRMWARE={firmware}", "BLE=."],
            edits);
    }

    public string Image(string extension = "elf") => Folder[$"build/{_name}.{extension}"];

    public CommandResult Run(params string[] args) =>
        Tool.Run([.. args, "--pet-firmware", Image(), "--profile", Profile]);

    public void Dispose() => Folder.Dispose();
}
