using System.CommandLine;
using CollarRig.Benches;
using CollarRig.Testing;

namespace CollarRig.Cli.Options;

/// <summary>The options that choose a bench.</summary>
internal sealed class BenchOptions
{
    private readonly ProfileOption _profile = new();
    private readonly Option<string> _pet = Firmware("pet");
    private readonly Option<string> _guardian = Firmware("guardian");

    private readonly Option<string[]> _defects = new("--defect")
    {
        Description = "Build the emulated collar with a defect, such as miscounts-steps or dead-axis. May be repeated.",
        HelpName = "NAME",
    };

    private readonly Option<string> _file = new("--bench")
    {
        Description = "A bench file. Without one, the bench is emulated.",
        HelpName = "FILE",
    };

    private readonly Option<string> _chip = new("--chip")
    {
        Description = $"The chip that runs the images: {string.Join(", ", ModuleImage.Chips)}. "
            + "By default it is told from each image.",
        HelpName = "CHIP",
    };

    public Option<ulong> Seed { get; } = new("--seed")
    {
        Description = "Chooses the simulated dogs, and the emulator's noise, sensor errors and chance events.",
        HelpName = "N",
        DefaultValueFactory = _ => 1,
    };

    public void Declare(Command command)
    {
        command.Add(_file);
        command.Add(Seed);
        _profile.Declare(command);
        command.Add(_pet);
        command.Add(_guardian);
        command.Add(_chip);
        command.Add(_defects);
    }

    /// <param name="context">The invocation.</param>
    /// <param name="exactSensorClock">Keeps an emulated sensor at 12.5 Hz, in step with a recording.</param>
    public Bench Open(CommandContext context, bool exactSensorClock = false) =>
        Setup(context, exactSensorClock).Open(context.Cancellation);

    /// <summary>
    /// Gives a way to get the bench. One that has no file is emulated, and is opened meanwhile on another core.
    /// </summary>
    public Func<Bench> OpenAhead(CommandContext context, bool exactSensorClock)
    {
        Bench OpenNow() => Open(context, exactSensorClock);
        if (context.Get(_file) is not null)
        {
            return OpenNow;
        }

        var opening = Task.Factory.StartNew(OpenNow, TaskCreationOptions.LongRunning);
        return () => opening.GetAwaiter().GetResult();
    }

    /// <summary>For a command that cannot use hardware.</summary>
    public Emulation Emulated(CommandContext context, bool exactSensorClock = false)
    {
        var setup = Setup(context, exactSensorClock);
        return setup.Emulated(setup.LoadFile());
    }

    /// <inheritdoc cref="ProfileOption.Location"/>
    public string? ProfileLocation(CommandContext context) => _profile.Location(context, Setup(context).LoadFile());

    /// <summary>The bench options that were given, but for the seed.</summary>
    public IEnumerable<string> Arguments(CommandContext context) =>
        [.. context.Get(_file) is { } path ? new[] { _file.Name, path } : [], .. Setup(context).EmulatorArguments()];

    private static Option<string> Firmware(string module) => new($"--{module}-firmware")
    {
        Description = $"Run this ELF, Intel HEX or raw .bin image as the {module}, on an emulated chip.",
        HelpName = "FILE",
    };

    private BenchSetup Setup(CommandContext context, bool exactSensorClock = false) => new()
    {
        File = context.Get(_file),
        Seed = context.Get(Seed),
        Profile = _profile.Given(context),
        PetFirmware = context.Get(_pet),
        GuardianFirmware = context.Get(_guardian),
        Chip = context.Get(_chip),
        Defects = context.Get(_defects) ?? [],
        ExactSensorClock = exactSensorClock,
    };
}
