using CollarRig.Cli;

StandardWriter.GuardConsole();
if (args is ["--version"])
{
    return CommandLine.PrintVersion(Console.Out, Console.Error);
}

using var interrupts = new Interrupts();
return CommandLine.Run(args, Console.Out, Console.Error, interrupts.Token);
