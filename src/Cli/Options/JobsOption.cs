using System.CommandLine;

namespace CollarRig.Cli.Options;

/// <summary><c>--jobs</c>: how much runs at once. By default, as much as there are cores.</summary>
internal sealed class JobsOption(string description)
{
    private const int Most = 1024;

    private readonly Option<int> _jobs = new("--jobs")
    {
        Description = description,
        HelpName = "N",
        DefaultValueFactory = _ => Environment.ProcessorCount,
    };

    public void Declare(Command command) => command.Add(_jobs);

    public int Get(CommandContext context) => context.Within(_jobs, Most);
}
