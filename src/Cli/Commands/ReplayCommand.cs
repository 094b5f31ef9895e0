using System.CommandLine;
using CollarRig.Algorithm;
using CollarRig.Benches;
using CollarRig.Cli.Options;
using CollarRig.Cli.Replaying;
using CollarRig.Cli.Scoring;
using CollarRig.Files;
using CollarRig.Motion;
using CollarRig.Rig.Plans;
using CollarRig.Rig.Records;
using CollarRig.Rig.Steps;
using CollarRig.Rig.Steps.OwnProtocol;

namespace CollarRig.Cli.Commands;

internal sealed class ReplayCommand() : CliCommand(
    "replay",
    "Play a recording through the whole chain, and print what the phone received.",
    "collarrig replay walk.csv --weight 12")
{
    private readonly Argument<string> _file = new("FILE") { Description = "The recording." };

    private readonly Option<bool> _inject = new("--inject")
    {
        Description = "Feed the samples through the pet's test port instead of its sensor.",
    };

    private readonly RunOutput _output = new();
    private readonly BenchOptions _bench = new();
    private readonly CollarOptions _collar = new();
    private readonly RecordingFlags _recording = new();
    private readonly StepsColumn _stepsColumn = new();

    public override void Declare(Command command)
    {
        command.Add(_file);
        _output.Declare(command);
        _bench.Declare(command);
        _collar.Declare(command);
        command.Add(_inject);
        command.Add(_stepsColumn.Option);
        _recording.Declare(command);
    }

    public override ExitCode Run(CommandContext context)
    {
        var openBench = _bench.OpenAhead(context, exactSensorClock: true);
        var dog = _collar.Dog(context);
        var algorithm = dog.Parameters(_collar.Algorithm(context) ?? AlgorithmKind.Thesis);
        using var recording = _recording.Open(context, context.Get(_file));
        if (context.Get(_stepsColumn.Option) is not null)
        {
            // A wrong column is refused before the replay, which may be long.
            _stepsColumn.Read(context, recording, _recording.Read(context), scoredS: 0);
        }

        var trueSteps = _stepsColumn.ReadAhead(context, recording, _recording.Read(context));
        using var bench = openBench();
        using var folder = _output.Open(context);
        using var json = context.Json ? new ReplayJson() : null;
        using var progress = Progress.Start(context, "Replaying");
        var replay = new Replay(recording, (index, in window) =>
        {
            json?.Add(index, window);
            if (index % 64 == 0)
            {
                progress.Report(recording.Progress);
            }
        });
        var profiled = bench.Description.Profile is null ? null : new TotalsReplay(recording, (index, window) =>
        {
            json?.Add(index, window);
            progress.Report(recording.Progress);
        });
        var settings = new RunSettings
        {
            Command = Name,
            Dog = dog,
            Algorithm = algorithm,
            Inject = Injects(context, bench),
            Output = folder,
            Log = context.Log,
            Cancellation = context.Cancellation,
        };

        // Only a saved record shows the requirements, and finding their texts takes longer than a short replay.
        var step = new PlanStep(profiled ?? (Step)replay);
        var plan = new Plan(Path.GetFileName(recording.Path), folder is null ? step with { Requirements = [] } : step);
        var record = PlanRunner.Run(plan, bench, settings);
        progress.Dispose();
        if (replay.Result is { Totals.Windows: 0 } && record.Outcome == Outcome.Pass)
        {
            recording.Warn($"it is shorter than one window of {WindowResult.Seconds} s, so nothing was counted or "
                + "checked. If it should be longer, check --rate and --time.");
        }

        var truth = (replay.Result, profiled?.Result) switch
        {
            ({ Totals: var own }, _) => Truth(trueSteps, recording, own.Windows * WindowResult.Seconds, own.Steps),
            (_, { } device) => Truth(trueSteps, recording, device.DurationS, device.Totals.Steps),
            _ => null,
        };
        json?.Truth = truth;
        RecordingFlags.LogWarnings(context, recording);
        if (replay.Result is { } result)
        {
            var summary = new ReplaySummary(result, dog, truth);
            folder?.Save(record with { Facts = summary.Facts(), Tables = [summary.Levels()] });
            Print(context, json is null ? summary.Print : to => json.Write(to, result, record, settings, recording));
        }

        if (profiled?.Result is { } reported)
        {
            var facts = Facts(reported, bench.Description.Profile!, truth);
            folder?.Save(record with { Facts = facts });
            Print(context, output => json?.Write(output, reported, record, settings, recording));
            (json is null ? facts : []).ForEach(fact => context.Out.WriteLine($"{fact.Name,-10}{fact.Value}"));
        }

        Complain(context, record);
        RunOutput.PointToReport(context, folder);
        return record.Outcome == Outcome.Skipped ? ExitCode.BenchFailed : RunOutput.ExitCodeOf(record);
    }

    // The console's own writer would hand a day's windows to the kernel 256 characters at a time.
    private static void Print(CommandContext context, Action<TextWriter> write) =>
        StandardWriter.WriteFile(context, "-", write);

    private static List<Fact> Facts(DeviceReplayResult result, string profile, StepsTruth? truth) =>
    [
        new("Profile", profile),
        new("Duration", $"{result.DurationS:0.0} s, {result.Samples} samples"),
        new("Steps", result.Totals.Steps is { } steps ? $"{steps}" : "not reported"),
        .. truth is null ? [] : (Fact[])[truth.Fact],
        new("Calories", result.Totals.Kcal is { } kcal ? $"{kcal:0.000} kcal" : "not reported"),
    ];

    private static void Complain(CommandContext context, RunRecord record)
    {
        var step = record.Steps[0];
        string?[] lines = record.Outcome == Outcome.Pass ? [] : [step.Reason ?? record.Reason, .. step.Notes];
        foreach (string? line in lines)
        {
            context.Error.WriteLine(Shown.Printable(line ?? ""));
        }
    }

    // The replay stands without its truth, so a count that cannot be read is only a warning.
    private static StepsTruth? Truth(Func<double, long?> trueSteps, Recording recording, double countedS, long? counted)
    {
        try
        {
            return trueSteps(countedS) is { } steps ? new StepsTruth(steps, counted) : null;
        }
        catch (InputException error)
        {
            recording.Warn($"its true steps are not shown. {error.Message}");
            return null;
        }
    }

    private bool Injects(CommandContext context, Bench bench)
    {
        bool must = !context.Get(_inject) && bench.Find<IMotionStage>() is null;
        if (must)
        {
            context.Error.WriteLine("A real sensor cannot be fed a recording, so the samples are injected (--inject).");
        }

        return must || context.Get(_inject);
    }
}
