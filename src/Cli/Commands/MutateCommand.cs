using System.CommandLine;
using CollarRig.Benches;
using CollarRig.Cli.Options;
using CollarRig.Emulator;
using CollarRig.Files;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;
using CollarRig.Rig.Reports;
using CollarRig.Rig.Sweeps;
using CollarRig.Testing;

namespace CollarRig.Cli.Commands;

internal sealed class MutateCommand() : CliCommand(
    "mutate",
    "Change an image one instruction at a time, and count the changes that a plan catches.",
    "collarrig mutate acceptance --pet-firmware pet.elf --mutants 200")
{
    private const int MaxMutants = 1_000_000;

    private readonly Argument<string> _plan = new("PLAN")
    {
        Description = $"A plan file, or a shipped plan: {string.Join(", ", ShippedPlans.Names)}.",
    };

    private readonly Option<int> _mutants = new("--mutants", "--count")
    {
        Description = "How many changes to try. --seed draws them.",
        HelpName = "N",
        DefaultValueFactory = _ => 100,
    };

    private readonly Option<string> _within = new("--within")
    {
        Description = "Change only the code of this source folder, file or line, such as uplink.c:91.",
        HelpName = "SOURCE",
    };

    private readonly Option<double?> _minScore = new("--min-score")
    {
        Description = "Exit with 1 if the plan catches less than this share.",
        HelpName = "PERCENT",
    };

    private readonly ModuleOption _module = new("--module", "Change only this module's image. The default is both.");
    private readonly Option<bool> _inject = RunCommand.Inject();
    private readonly Option<bool> _strict = RunCommand.Strict();
    private readonly JobsOption _jobs = new("Mutants to run at once.");
    private readonly RunOutput _output = new();
    private readonly PluginOption _plugins = new();
    private readonly BenchOptions _bench = new();
    private readonly CollarOptions _collar = new();

    public override void Declare(Command command)
    {
        command.Add(_plan);
        command.Add(_mutants);
        _module.Declare(command);
        command.Add(_within);
        command.Add(_minScore);
        _jobs.Declare(command);
        _output.Declare(command);
        _plugins.Declare(command);
        _bench.Declare(command);
        _collar.Declare(command);
        command.Add(_inject);
        command.Add(_strict);
    }

    public override ExitCode Run(CommandContext context)
    {
        var plan = PlanFile.Load(context.Get(_plan), _plugins.Catalog(context));
        var bench = _bench.Emulated(context);
        var modules = _module.WithImage(context, bench.Options) is [_, ..] some
            ? some
            : throw new InputException("There is no image to change. Give --pet-firmware or --guardian-firmware.");
        if (modules.Select(role => bench.Options.FirmwareOf(role)!.Image).FirstOrDefault(image => image.Chip.IsNrf52)
            is { } other)
        {
            throw InputException.In(
                other.Path, $"mutate can change only Cortex-M0 code, and the {other.Chip.Name} has a Cortex-M4.");
        }

        var dog = _collar.Dog(context, plan.Dog);
        var settings = new RunSettings
        {
            Command = Name,
            Dog = dog,
            Algorithm = dog.Parameters(_collar.Algorithm(context) ?? plan.Algorithm),
            Inject = context.Get(_inject),
            Strict = context.Get(_strict),
            Cancellation = context.Cancellation,
        };
        double minScore = context.Get(_minScore) is (null or (>= 0 and <= 100)) and var given
            ? given ?? 0
            : throw InputException.In(_minScore.Name, "give a number from 0 to 100.");
        var (count, threads) = (context.Within(_mutants, MaxMutants), _jobs.Get(context));
        string? source = context.Get(_within);

        using var folder = _output.Open(context);
        using var progress = Progress.Start(context, "Mutating");
        var (unchanged, score) = new MutationRun(plan, settings, mutation => Open(bench, mutation))
        {
            Count = count,
            Threads = threads,
            Filter = mutation => modules.Contains(mutation.Module) && (source is null || mutation.IsWithin(source)),
            Progress = progress.Report,
        }.Run();
        progress.Dispose();
        if (score is null)
        {
            context.Error.WriteLine("There is no score, as the plan did not pass on the unchanged image.");
            folder?.Save(unchanged);
            return RunOutput.Finish(context, unchanged, folder);
        }

        return Finish(context, score, minScore, folder);
    }

    private static EmulatedBench Open(Emulation bench, Mutation? mutation)
    {
        var options = bench.Options.WithFirmware((role, firmware) =>
            mutation is null ? firmware with { IsCounted = true }
            : mutation.Module == role ? firmware.With(mutation)
            : firmware);
        return (bench with { Options = options }).Open();
    }

    private static ExitCode Finish(CommandContext context, MutationScore score, double minScore, RunFolder? folder)
    {
        context.Out.WriteLine(context.Json
            ? RecordJson.Write(score)
            : string.Join('\n', MutationReport.Lines(score).Select(Shown.Printable)));
        string? shortfall = score.Complete && 100.0 * score.Caught < minScore * score.Tried
            ? $"The score is below the {Shown.Number(minScore)} % of --min-score."
            : null;
        var outcome = !score.Complete ? Outcome.Aborted : shortfall is null ? Outcome.Pass : Outcome.Fail;
        var record = MutationReport.ToRecord(score, outcome, shortfall);
        if (shortfall is not null)
        {
            context.Error.WriteLine(shortfall);
        }

        folder?.WriteJson(MutationScore.FileName, score);
        folder?.Save(record);
        RunOutput.PointToReport(context, folder);
        return RunOutput.ExitCodeOf(record);
    }
}
