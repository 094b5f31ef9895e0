using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using CollarRig.Benches;
using CollarRig.Cli.Commands;
using CollarRig.Files;
using Serilog;
using Serilog.Events;

namespace CollarRig.Cli;

/// <summary>
/// Parses the command line, runs the command, and turns what goes wrong into a message and an exit code.
/// </summary>
internal static class CommandLine
{
    /// <param name="prefix">Only the commands whose class's name starts with this.</param>
    public static IEnumerable<CliCommand> Commands(string prefix = "") => typeof(CliCommand).Assembly.GetTypes()
        .Where(type => type.IsSubclassOf(typeof(CliCommand)) && !type.IsAbstract)
        .Where(type => type.Name.StartsWith(prefix, StringComparison.OrdinalIgnoreCase))
        .Select(type => (CliCommand)Activator.CreateInstance(type)!)
        .OrderBy(command => command.Name, StringComparer.Ordinal);

    /// <summary>What <c>--version</c> alone prints. It needs no parser, no log and no handler for Ctrl-C.</summary>
    public static int PrintVersion(TextWriter output, TextWriter error) => Printing(error, () =>
    {
        output.WriteLine(typeof(CommandLine).Assembly.GetName().Version!.ToString(fieldCount: 3));
        return (int)ExitCode.Passed;
    });

    public static int Run(string[] args, TextWriter output, TextWriter error, CancellationToken cancellation)
    {
        var json =
            new Option<bool>("--json") { Description = "Print one JSON document and nothing else.", Recursive = true };
        var verbose = new Option<bool>("--verbose") { Description = "Show more detail.", Recursive = true };
        var root = new RootCommand("A test rig and emulator for dog activity collars.") { json, verbose };
        var commands = Needed(args).ToDictionary(command => Attach(root, command));

        var parsed =
            root.Parse(args is [] ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var chosen = commands.GetValueOrDefault(parsed.CommandResult.Command);
        if (parsed.Action is { } action and not ParseErrorAction)
        {
            return Printing(error, () =>
            {
                int code =
                    parsed.Invoke(new() { Output = output, Error = error, EnableDefaultExceptionHandler = false });
                if (action is HelpAction)
                {
                    output.WriteLine($"Example:\n  {chosen?.Example ?? "collarrig run acceptance --out out"}");
                }

                return code;
            });
        }

        using var log = new LoggerConfiguration()
            .MinimumLevel.Is(Verbosity(parsed, verbose))
            .WriteTo.Sink(new ErrorSink(error))
            .CreateLogger();
        try
        {
            UsageErrors.ThrowIfAny(parsed);
            return (int)chosen!.Run(
                new CommandContext(parsed, parsed.GetValue(json), output, error, log, cancellation));
        }
        catch (Exception e)
        {
            var (code, message) = Explain(e);
            error.WriteLine(message);
            log.Debug("{Details}", e.ToString());
            return (int)code;
        }
    }

    // The standard output may be closed, or on a full disk.
    private static int Printing(TextWriter error, Func<int> print)
    {
        try
        {
            return print();
        }
        catch (InputException e)
        {
            error.WriteLine(e.Message);
            return (int)ExitCode.BadInput;
        }
    }

    // Declaring a command takes time, so one that is named does not wait for the others. Help and hints need all.
    private static CliCommand[] Needed(string[] args) => args switch
    {
        // Searching the assembly loads all its types, which the commands that scripts repeat are spared.
        ["run", ..] => [new RunCommand()],
        ["replay", ..] => [new ReplayCommand()],
        ["sweep", ..] => [new SweepCommand()],
        [var word, ..] when Commands(word).Where(one => one.Name.Split(' ')[0] == word).ToArray() is [_, ..] named =>
            named,
        _ => [.. Commands()],
    };

    private static LogEventLevel Verbosity(ParseResult parsed, Option<bool> verbose) =>
        parsed.Errors.Count == 0 && parsed.GetValue(verbose) ? LogEventLevel.Debug : LogEventLevel.Information;

    private static (ExitCode Code, string Message) Explain(Exception e) => e switch
    {
        AggregateException { InnerException: { } inner } => Explain(inner),
        InputException => (ExitCode.BadInput, e.Message),
        DeviceException => (ExitCode.CheckFailed, e.Message),
        BenchException or IOException or TimeoutException => (ExitCode.BenchFailed, e.Message),
        OperationCanceledException => (ExitCode.Interrupted, "Interrupted."),
        _ => (ExitCode.BenchFailed, $"CollarRig failed: {e.Message} Run again with --verbose for details to report."),
    };

    private static Command Attach(Command root, CliCommand source)
    {
        string[] words = source.Name.Split(' ');
        var parent = root;
        if (words is [var group, _])
        {
            parent = root.Subcommands.FirstOrDefault(existing => existing.Name == group);
            if (parent is null)
            {
                parent = new Command(group, $"A group of commands: see 'collarrig {group} --help'.");
                root.Add(parent);
            }
        }

        var command = new Command(words[^1], source.Summary);
        source.Declare(command);
        parent.Add(command);
        return command;
    }
}
