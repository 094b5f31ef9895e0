using System.Globalization;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace CollarRig.Cli.Tests.Firmware;

[Parallelizable(ParallelScope.All)]
internal sealed partial class GdbTests
{
    [Test]
    public void A_session_stops_prints_steps_and_continues_to_the_same_digest()
    {
        using var folder = new TempFolder();
        string[] run = Run(folder, "boot-defaults", FirmwareBuild.Pet, "--guardian-firmware", FirmwareBuild.Guardian);

        var (gdb, debugged) = Session(
            run,
            FirmwareBuild.Pet,
            "break tracker_push", "continue", "print *tracker", "backtrace", "monitor time", "shell sleep 0.2",
            "monitor time", "next", "step", "stepi", "finish", "delete", "continue");

        Assert.That(gdb, Does.Match(@"Breakpoint 1, tracker_push \(.*\) at core/algorithm/"));
        Assert.That(gdb, Does.Match(@"\$1 = \{.* = \d+"));
        Assert.That(gdb, Does.Match(@"#1 .* at core/pet/\w+.c:\d+(.|\n)* in (main|reset_handler) \("));
        Assert.That(gdb, Does.Match(@"(?m)^(\d+\.\d{6} s\n)\1"));
        Assert.That(gdb, Does.Match(@"\n\d+\t.*\n(.|\n)*in activity_consume .*\n.*\nValue returned is \$2 = false"));
        Assert.That(gdb, Does.Contain("exited normally"));
        Assert.That(debugged.Succeeded().Out, Does.Contain("digest"));
        Assert.That(Steps(debugged), Is.EqualTo(Steps(Tool.Run(run))));
    }

    [Test]
    public void A_session_sees_the_steps_of_a_lane_too()
    {
        using var folder = new TempFolder();
        string[] run = Run(folder, "{ step: boot-defaults, lane: a }", FirmwareBuild.Pet);

        var (gdb, debugged) = Session(run, FirmwareBuild.Pet, "break tracker_push", "continue", "delete", "continue");

        Assert.That(gdb, Does.Contain("Breakpoint 1, tracker_push").And.Contain("exited normally"));
        Assert.That(debugged.Succeeded().Out, Does.Not.Contain("\"lane\""));
    }

    [Test]
    public void A_session_works_on_a_Cortex_M4()
    {
        using var folder = new TempFolder();
        string image = FirmwareBuild.Nrf52Image("pet.elf");
        string[] run = Run(folder, "boot-defaults", image);

        var (gdb, debugged) = Session(
            run,
            image,
            "watch *(int *)&bss_start", "continue", "delete", "break tracker_push", "continue", "backtrace", "next",
            "stepi 200", "delete", "continue");

        Assert.That(gdb, Does.Contain("New value = ").And.Contain("exited normally"));
        Assert.That(gdb, Does.Match(@"#1 .* at core/pet/\w+.c:\d+(.|\n)* in (main|reset_handler) \("));
        Assert.That(Steps(debugged.Succeeded()), Is.EqualTo(Steps(Tool.Run(run))));
    }

    [Test]
    public void A_crash_stops_in_the_debugger_and_then_fails_its_step()
    {
        using var pet = CrashTests.CrashingOnce();
        string[] args = Run(pet.Folder, "gait-steps", pet.Image(), "--profile", pet.Profile);

        var (gdb, run) = Session(args, pet.Image(), "continue", "backtrace", "continue");

        Assert.That(gdb, Does.Contain("an unaligned read").And.Contain("SIGSEGV"));
        Assert.That(gdb, Does.Match(@"#0 .* at \S*pedometer.c:\d+(.|\n)*#1 .* at \S*main.c:\d+"));
        Assert.That(run.ExitCode, Is.EqualTo(1));
    }

    [Test]
    public void A_watchpoint_a_call_and_a_write_work_on_the_guardian_and_kill_ends_the_run()
    {
        using var folder = new TempFolder();
        string image = FirmwareBuild.Guardian;

        var (gdb, run) = Session(
            Run(folder, "identity", FirmwareBuild.Pet, "--guardian-firmware", image, "--gdb-module", "guardian"),
            image,
            "watch *(int *)&bss_start", "continue", "delete", "break main", "continue",
            "set *(int *)0x20003000 = 1234", "print *(int *)0x20003000",
            "print ((unsigned (*)(unsigned, unsigned))__udivsi3)(91, 7)", "kill");

        Assert.That(gdb, Does.Contain("New value = ").And.Contain("$1 = 1234").And.Contain("$2 = 13"));
        Assert.That(run.ExitCode, Is.EqualTo(130));
    }

    [Test]
    public void The_port_is_on_loopback_alone_and_an_interrupt_ends_the_wait()
    {
        using var folder = new TempFolder();
        using var stop = new CancellationTokenSource();
        var (port, run) = Start(Run(folder, "identity", FirmwareBuild.Pet), stop.Token);
        var listeners = IPGlobalProperties.GetIPGlobalProperties().GetActiveTcpListeners();
        stop.Cancel();

        Assert.That(listeners.Where(one => one.Port == port), Is.EqualTo([new IPEndPoint(IPAddress.Loopback, port)]));
        Assert.That(run.Result.ExitCode, Is.EqualTo(130));
    }

    [Test]
    public void Bad_options_are_refused()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        string[] run = ["run", "acceptance", "--pet-firmware", FirmwareBuild.Pet];

        Assert.That(Refusal("run", "acceptance", "--gdb", "0"), Does.Contain("--pet-firmware"));
        Assert.That(Refusal([.. run, "--gdb", "65536"]), Does.Contain("0 to 65535"));
        Assert.That(Refusal([.. run, "--gdb", $"{((IPEndPoint)taken.LocalEndpoint).Port}"]), Does.Contain("in use"));
        Assert.That(Refusal([.. run, "--gdb", "0", "--gdb-module", "guardian"]), Does.Contain("runs no image"));
        Assert.That(Refusal([.. run, "--gdb-module", "pet"]), Does.Contain("--gdb PORT"));
    }

    private static string Refusal(params string[] args) => Tool.Run(args) is { ExitCode: 2 } run ? run.Error : "";

    private static string Steps(CommandResult run) => run.Json.GetProperty("steps").GetRawText();

    private static string[] Run(TempFolder folder, string steps, string pet, params string[] more) =>
        ["run", folder.Write("plan.yaml", $"version: 1\nsteps: [{steps}]\n"), "--json", "--pet-firmware", pet, .. more];

    private static (string Gdb, CommandResult Run) Session(string[] args, string image, params string[] commands)
    {
        string debugger = Repository.Tool("gdb-multiarch");
        using var stop = new CancellationTokenSource(TimeSpan.FromMinutes(10));
        var (port, run) = Start(args, stop.Token);
        var script = commands.Prepend($"target remote 127.0.0.1:{port}").SelectMany(one => new[] { "-ex", one });
        var gdb = CommandResult.Of(debugger, ["-nx", "-batch", "-d", FirmwareBuild.Folder, image, .. script]);
        return (gdb.Out + gdb.Error, run.Result);
    }

    private static (int Port, Task<CommandResult> Run) Start(string[] args, CancellationToken cancellation)
    {
        var error = new PortWatcher();
        var run = Task.Factory.StartNew(
            () =>
            {
                using var output = new StringWriter();
                int code = CommandLine.Run([.. args, "--gdb", "0"], output, error, cancellation);
                return new CommandResult(code, output.ToString(), error.ToString());
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
        Task.WaitAny([run, error.Port.Task], CancellationToken.None);
        Assert.That(error.Port.Task.IsCompleted, () => run.Result.Error);
        return (error.Port.Task.Result, run);
    }

    [GeneratedRegex(@"target remote 127\.0\.0\.1:(\d+)")]
    private static partial Regex Invitation();

    private sealed class PortWatcher : StringWriter
    {
        public TaskCompletionSource<int> Port { get; } = new();

        public override void WriteLine(string? value)
        {
            base.WriteLine(value);
            if (Invitation().Match(value ?? "") is { Success: true } match)
            {
                Port.SetResult(int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture));
            }
        }
    }
}
