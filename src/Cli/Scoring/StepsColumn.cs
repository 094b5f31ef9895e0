using System.CommandLine;
using CollarRig.Analysis.Accuracy;
using CollarRig.Files;
using CollarRig.Motion;
using CollarRig.Protocol;

namespace CollarRig.Cli.Scoring;

/// <summary>The option that names a recording's running count of true steps, and the reading of that count.</summary>
internal sealed class StepsColumn
{
    private const string Usual = "true_steps";

    public Option<string> Option { get; } = new("--steps-column")
    {
        Description = $"The column (name or number) with a running count of true steps. Default: {Usual}.",
        HelpName = "A",
    };

    /// <summary>The recording once more, as the count and the motion are read at different paces.</summary>
    public static Recording Reopen(string path, RecordingOptions options)
    {
        // Opening a named pipe again would wait for a writer that has gone.
        using var file = new FileInfo(path) is { Exists: true, Length: > 0 } ? InputFile.Open(path) : null;
        return file is { CanSeek: true }
            ? Recording.Open(path, options)
            : throw InputException.In(
                path, "scoring steps reads a recording twice, which a pipe cannot be. Give a file.");
    }

    /// <summary>The column that the user named, else the usual one if the recording has it.</summary>
    public string? In(CommandContext context, Recording recording) => context.Get(Option)
        ?? recording.Columns.FirstOrDefault(name => name.Equals(Usual, StringComparison.OrdinalIgnoreCase));

    /// <summary>The true steps in the first seconds that were played, or null if the recording has none.</summary>
    public long? Read(CommandContext context, Recording recording, RecordingOptions options, double scoredS) =>
        In(context, recording) is { } column
            ? Count(context, recording.Path, options, column, Ns.FromSeconds(scoredS)).Before(Ns.FromSeconds(scoredS))
            : null;

    /// <summary>The same for a time that is known only later. The count is read meanwhile, on another core.</summary>
    public Func<double, long?> ReadAhead(CommandContext context, Recording recording, RecordingOptions options)
    {
        if (In(context, recording) is not { } column)
        {
            return _ => null;
        }

        var counting = Task.Factory.StartNew(
            () => Count(context, recording.Path, options, column, long.MaxValue), TaskCreationOptions.LongRunning);
        return scoredS => counting.GetAwaiter().GetResult().Before(Ns.FromSeconds(scoredS))
            ?? Read(context, recording, options, scoredS);
    }

    private static TrueSteps Count(
        CommandContext context, string path, RecordingOptions options, string column, long untilNs)
    {
        using var counts = Reopen(path, options with { Channels = [column] });
        return new TrueSteps(counts, column, untilNs, context.Cancellation);
    }
}
