using System.CommandLine;
using CollarRig.Benches;
using CollarRig.Cli.Debugging;
using CollarRig.Cli.Operating;
using CollarRig.Cli.Options;
using CollarRig.Files;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;
using CollarRig.Rig.Reports;

namespace CollarRig.Cli.Commands;

internal sealed class RunCommand() : CliCommand(
    "run", "Run a test plan on a bench, and give a verdict.", "collarrig run acceptance --out out")
{
    private readonly Argument<string> _plan = new("PLAN")
    {
        Description = $"A plan file, or a shipped plan: {string.Join(", ", ShippedPlans.Names)}.",
    };

    private readonly Option<string> _unit = new("--unit")
    {
        Description = "A serial number for the record, if the unit gives none itself, as a bare sensor does not.",
        HelpName = "SERIAL",
    };

    private readonly Option<bool> _inject = Inject();
    private readonly Option<bool> _strict = Strict();
    private readonly JobsOption _jobs = new("Lanes of the plan to run at once, on an emulated bench.");
    private readonly PlanOptions _part = new();
    private readonly RunOutput _output = new();
    private readonly PluginOption _plugins = new();
    private readonly BenchOptions _bench = new();
    private readonly CollarOptions _collar = new();
    private readonly SeriesOptions _series = new();
    private readonly DebugOptions _debug = new();

    public static Option<bool> Inject() =>
        new("--inject") { Description = "Feed samples through the pet's test port instead of its sensor." };

    public static Option<bool> Strict() =>
        new("--strict") { Description = "Fail if any step is skipped, or any limit cannot be judged." };

    public override void Declare(Command command)
    {
        command.Add(_plan);
        _output.Declare(command);
        _plugins.Declare(command);
        _bench.Declare(command);
        _collar.Declare(command);
        command.Add(_inject);
        command.Add(_unit);
        _part.Declare(command);
        command.Add(_strict);
        _jobs.Declare(command);
        _series.Declare(command);
        _debug.Declare(command);
    }

    public override ExitCode Run(CommandContext context)
    {
        var plan = PlanFile.Load(context.Get(_plan), _plugins.Catalog(context));
        plan = _part.Apply(context, plan, context.Get(_bench.Seed));
        var dog = _collar.Dog(context, plan.Dog);
        var settings = new RunSettings
        {
            Dog = dog,
            Algorithm = dog.Parameters(_collar.Algorithm(context) ?? plan.Algorithm),
            Inject = context.Get(_inject),
            Strict = context.Get(_strict),
            Jobs = _jobs.Get(context),
            Unit = new UnitRecord(context.Get(_unit)),
            Operator = _series.Operator(context),
            Shared = [new RepeatCommand(step => Repeat(context, step))],
            ClosesBench = true,
            Log = context.Log,
            Cancellation = context.Cancellation,
        };

        // At a breakpoint, the bench's clock stands for as long as the user likes.
        using var gdb = _debug.Listen(context);
        settings = gdb is null ? settings : settings with { StallLimit = TimeSpan.MaxValue };
        Bench Open() => _debug.AreGiven(context)
            ? _debug.Apply(context, _bench.Emulated(context), gdb).Open()
            : _bench.Open(context);
        if (_series.AreGiven(context))
        {
            return _series.Run(context, plan, settings, Open, _output.Location(context));
        }

        Bench bench;
        try
        {
            bench = Open();
        }
        catch (BenchException e)
        {
            return ReportNoBench(context, plan, e);
        }

        using (bench)
        {
            using var folder = _output.Open(context);
            var record = RunConsole.Follow(
                context, settings with { Output = folder }, followed => PlanRunner.Run(plan, bench, followed));
            return RunOutput.Finish(context, record, folder);
        }
    }

    private string Repeat(CommandContext context, string step) => ShellWords.Join(
    [
        "collarrig", Name, context.Get(_plan), .. _part.Repeating(context, step), .. _plugins.Arguments(context),
        _bench.Seed.Name, $"{context.Get(_bench.Seed)}", .. _bench.Arguments(context),
    ]);

    // Without a record of its own, this run would leave an earlier one's pass for a CI server to find.
    private ExitCode ReportNoBench(CommandContext context, Plan plan, BenchException failure)
    {
        var record = PlanRunner.NeverStarted(plan, failure) with { Operator = _series.Operator(context) };
        try
        {
            using var folder = _output.Open(context);
            folder?.Save(record);
        }
        catch (InputException e)
        {
            context.Error.WriteLine(e.Message);
        }

        context.Error.WriteLine(failure.Message);
        if (context.Json)
        {
            context.Out.WriteLine(RecordJson.Write(record));
        }

        return ExitCode.BenchFailed;
    }
}
