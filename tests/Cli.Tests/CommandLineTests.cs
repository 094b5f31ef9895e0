using System.Reflection;

namespace CollarRig.Cli.Tests;

public sealed class CommandLineTests
{
    private static IEnumerable<string> Commands => CommandLine.Commands().Select(command => command.Name);

    [TestCaseSource(nameof(Commands))]
    public void A_command_is_found_by_its_first_word_without_the_others(string command) => Assert.That(
        CommandLine.Commands(command.Split(' ')[0]).Select(one => one.Name), Does.Contain(command));

    [TestCaseSource(nameof(Commands))]
    public void Help_gives_an_example_that_uses_only_the_options_it_lists(string command)
    {
        string[] help = Tool.Run([.. command.Split(' '), "--help"]).Succeeded().Out.Split("Example:");
        var options = help[1].Split(' ', '\n').Where(word => word.StartsWith("--", StringComparison.Ordinal));

        Assert.That(help[1], Does.Contain($"collarrig {command}"));
        Assert.That(options.Where(option => !help[0].Contains($"{option} ")), Is.Empty);
    }

    [Test]
    public void The_quick_way_to_the_version_prints_what_the_parser_does()
    {
        string version = typeof(CommandLine).Assembly
            .GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

        Assert.That(CommandResult.Of(Tool.StartInfo("--version")).Succeeded().Out, Is.EqualTo($"{version}\n"));
    }

    [TestCase("--version >/dev/full", 2, "The standard output: cannot be written.")]
    [TestCase("run --help >/dev/full", 2, "The standard output: cannot be written.")]
    [TestCase("steps >/dev/full", 2, "The standard output: cannot be written.")]
    [TestCase("simulate --script walk:1 --out - >/dev/full", 2, "The standard output: cannot be written.")]
    [TestCase("rnu 2>/dev/full", 2, "")]
    [TestCase("simulate --script walk:1 --out - 2>/dev/full", 0, "")]
    public void A_full_standard_stream_is_no_crash(string line, int exitCode, string message)
    {
        var tool = Tool.StartInfo();

        var result = CommandResult.Of("sh", ["-c", $"\"$@\" {line}", "sh", tool.FileName, .. tool.ArgumentList]);

        Assert.That(result.ExitCode, Is.EqualTo(exitCode));
        Assert.That(result.Error, Does.StartWith(message));
    }

    [TestCase("rnu acceptance", "Did you mean 'run'?")]
    [TestCase("run acceptance --sede 3", "Did you mean '--seed'?")]
    [TestCase("run --otu=x", "Did you mean '--out'?")]
    [TestCase("run acceptance --seed many", "--seed cannot be 'many'. Give a whole number, from 0.")]
    [TestCase("decode 00 --as mase", "--as cannot be 'mase'. Choose from: ")]
    [TestCase("run acceptance --defect dead-axes", "Did you mean 'dead-axis'?")]
    [TestCase("run", "collarrig run --help")]
    [TestCase("--json", "choose from")]
    public void A_mistyped_command_line_is_bad_input_with_a_hint(string line, string hint)
    {
        var result = Tool.Run(line.Split(' '));

        Assert.That((result.ExitCode, result.Out), Is.EqualTo((2, "")));
        Assert.That(result.Error, Does.Contain(hint).And.Not.Contain("   at "));
    }
}
