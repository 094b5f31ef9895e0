using System.Diagnostics;
using CollarRig.Benches;
using CollarRig.Files;
using CollarRig.Rig.Plans;
using Serilog;

namespace CollarRig.Rig.Hardware;

/// <summary>A program that a bench file names. It runs without a shell.</summary>
/// <param name="Purpose">What it is for, such as "flash" or "power off".</param>
/// <param name="Words">The program and its arguments.</param>
/// <param name="Folder">The bench file's folder, in which it runs.</param>
/// <param name="Timeout">When it is killed.</param>
internal sealed record BenchCommand(string Purpose, IReadOnlyList<string> Words, string Folder, TimeSpan Timeout)
{
    private string Title => $"The {Purpose} command {Spelling.Quote(Words[0])}";

    public static string[] ReadWords(YamlNode node)
    {
        string[] words = node.IsList
            ? [.. node.Items.Select(word => word.Text())]
            : throw node.Error("no shell runs the command, so list its words: [program, argument, argument].");
        return words is [not "", ..] && !words.Any(word => word.Contains('\0'))
            ? words
            : throw node.Error("a program and its arguments are needed here.");
    }

    /// <exception cref="BenchException">It could not start, failed, or ran out of time.</exception>
    public void Run(ILogger log, CancellationToken cancellation)
    {
        string program = Words[0].Contains('/') ? Path.GetFullPath(Words[0], Folder) : Words[0];
        var ended = ChildProcess.RunLogged(
            new ProcessStartInfo(program, Words.Skip(1)) { WorkingDirectory = Folder },
            Timeout,
            line => log.Debug("{Program}: {Line}", Words[0], line),
            cancellation);
        if (ended.ExitCode != 0)
        {
            throw new BenchException(ended.Trouble switch
            {
                ChildTrouble.CannotStart => $"{Title} cannot be started. Install it, or correct its name.",
                ChildTrouble.TimedOut => $"Timeout: {Title} did not finish in {Timeout.TotalSeconds:0.#} s.",
                _ => $"{Title} exited with {ended.ExitCode}. {string.Join(' ', ended.LastErrors)}".Trim(),
            });
        }
    }
}
