using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using CollarRig.Benches;
using CollarRig.Cli.Options;
using CollarRig.Files;
using CollarRig.Motion.Dogs;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;
using CollarRig.Rig.Reports;
using CollarRig.Rig.Sweeps;
using CollarRig.Testing;

namespace CollarRig.Cli.Commands;

internal sealed class SweepCommand() : CliCommand(
    "sweep",
    "Run a plan over many seeds, dogs and fault schedules, and shrink what fails.",
    "collarrig sweep soak --seeds 1000 --out out")
{
    private static readonly string[] OfTheSweepAlone =
        ["--seed", "--seeds", "--shard", "--jobs", "--out", "--json", "--verbose"];

    private readonly Argument<string> _plan =
        new("PLAN") { Description = "A plan file, or a shipped plan such as soak." };

    private readonly Option<int> _seeds = new("--seeds")
    {
        Description = "How many seeds, counting up from --seed. Each has its own dog, unless one is given.",
        HelpName = "N",
        DefaultValueFactory = _ => 100,
    };

    private readonly Option<string> _shard = new("--shard")
    {
        Description = "Run only share i of n, numbered from 0 or from 1. 'collarrig merge' joins the shares.",
        HelpName = "i/n",
    };

    private readonly Option<string> _onlyFaults = new("--only-faults")
    {
        Description = "Keep only the faults with these numbers, or none. A failure's report gives them.",
        HelpName = "3,7|none",
    };

    private readonly Option<bool> _strict = RunCommand.Strict();
    private readonly PlanOptions _part = new();
    private readonly JobsOption _jobs = new("Seeds to run at once.");
    private readonly RunOutput _output = new();
    private readonly PluginOption _plugins = new();
    private readonly BenchOptions _bench = new();
    private readonly CollarOptions _collar = new();

    public override void Declare(Command command)
    {
        command.Add(_plan);
        command.Add(_seeds);
        command.Add(_shard);
        _jobs.Declare(command);
        command.Add(_onlyFaults);
        command.Add(_strict);
        _part.Declare(command);
        _output.Declare(command);
        _plugins.Declare(command);
        _bench.Declare(command);
        _collar.Declare(command);
    }

    public override ExitCode Run(CommandContext context)
    {
        var plan = PlanFile.Load(context.Get(_plan), _plugins.Catalog(context));
        plan = _part.Apply(context, plan, context.Get(_bench.Seed));
        var bench = _bench.Emulated(context);
        var algorithm = _collar.Algorithm(context) ?? plan.Algorithm;
        var givenDog = _collar.Dog(context, plan.Dog);
        bool oneDog = givenDog != new DogProfile() || Given(context).Any(o => o.Option.Name is "--dog" or "--weight");

        RunRecord RunSeed(ulong seed, FaultSelection faults, RunFolder? folder = null)
        {
            var dog = oneDog ? givenDog : DogProfile.Random(seed);
            using var emulated = bench.Open(seed);
            return PlanRunner.Run(plan, emulated, new RunSettings
            {
                Dog = dog,
                Algorithm = dog.Parameters(algorithm),
                Shared = [faults],
                Output = folder,
                Strict = context.Get(_strict),
                Watched = false,
                Cancellation = context.Cancellation,
            });
        }

        var setup = Setup(context, plan, bench);
        var shard = ReadShard(context, setup.Seeds);
        int threads = _jobs.Get(context);
        int[]? onlyFaults = ReadFaults(context);
        using var folder = _output.Open(context);
        using var progress = Progress.Start(context, "Sweeping");
        var sweep = new Sweep(
            setup, (seed, faults) => RunSeed(seed, faults), (seed, faults) => Reproduce(context, seed, faults))
        {
            Shard = shard,
            Threads = threads,
            OnlyFaults = onlyFaults,
            Progress = progress.Report,
            Cancellation = context.Cancellation,
        };
        var result = sweep.Run();
        progress.Dispose();

        // The first failure, or a lone seed, runs once more to leave its own report and captures.
        if (folder is not null && result.Complete && (result.Failures.Count > 0 || setup.Seeds == 1))
        {
            ulong seed = result.Failures is [var first, ..] ? first.Seed : bench.Options.Seed;
            using var own = RunFolder.Open(Path.Combine(folder.Location, $"seed-{seed}"));
            RunSeed(seed, new FaultSelection(sweep.FirstFailureFaults ?? onlyFaults), own);
            context.Log.Information("Seed {Seed} in full: {Folder}", seed, Shown.Printable(own.Location));
        }

        return SweepOutput.Finish(context, result, folder);
    }

    private static IEnumerable<OptionResult> Given(CommandContext context) =>
        context.Parsed.CommandResult.Children.OfType<OptionResult>().Where(option => !option.Implicit);

    private static int? Whole(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;

    // Every option that changes what a seed's run does, including any that a later version adds.
    private static IEnumerable<string> RunOptions(CommandContext context, params string[] except) => Given(context)
        .Where(given => !OfTheSweepAlone.Concat(except).Contains(given.Option.Name))
        .OrderBy(given => given.Option.Name, StringComparer.Ordinal)
        .SelectMany(given => given.Tokens.Count == 0 ? [given.Option.Name]
                : given.Tokens.SelectMany(token => new[] { given.Option.Name, token.Value }));

    private SweepSetup Setup(CommandContext context, Plan plan, Emulation emulation)
    {
        int seeds = context.Within(_seeds, 1_000_000_000);
        if (emulation.Options.Seed > long.MaxValue)
        {
            throw InputException.In("--seed", $"a sweep starts from at most {long.MaxValue}.");
        }

        using Bench bench = emulation.Open();
        return new SweepSetup(
            plan.Describe(),
            bench.Description,
            seeds,
            ShellWords.Join(RunOptions(context)),
            RunRecord.ThisToolVersion);
    }

    private string Reproduce(CommandContext context, ulong seed, int[]? faults) => ShellWords.Join(
    [
        "collarrig", Name, context.Get(_plan), "--seed", $"{seed}", _seeds.Name, "1",
        .. faults is null ? [] : new[] { _onlyFaults.Name, faults is [] ? "none" : string.Join(',', faults) },
        .. RunOptions(context, except: _onlyFaults.Name),
    ]);

    private Shard ReadShard(CommandContext context, long seeds) => context.Get(_shard) switch
    {
        null => Shard.Whole,
        var text when text.Split('/').Select(Whole).ToArray() is [{ } i, >= 1 and { } n] && i <= n => n <= seeds
            ? new Shard(i % n, n) { TypedAsLast = i == n }
            : throw InputException.In(_shard.Name, $"{seeds} seeds do not make {n} shards. Raise --seeds."),
        var text =>
            throw InputException.In(_shard.Name, $"{Spelling.Quote(text)} is not i/n with i at most n, such as 2/8."),
    };

    private int[]? ReadFaults(CommandContext context) => context.Get(_onlyFaults) switch
    {
        null => null,
        "none" => [],
        var text => [.. text.Split(',').Select(number => Whole(number) is >= 1 and { } value
            ? value
            : throw InputException.In(
                _onlyFaults.Name, $"{Spelling.Quote(text)} is not a list such as 3,7, or none."))],
    };
}
