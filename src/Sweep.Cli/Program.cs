using System.Runtime.InteropServices;
using Sweep.Cli;
using Sweep.Cli.Shell;

var commandLine = new CommandLine(Root.Create(), args);
using var interrupt = new Interrupt(commandLine.TimeToStop);

// SIGXFSZ would end the process at the limit on a file's size. Without it the write fails, and the run says why.
const PosixSignal FileTooLarge = (PosixSignal)25;
using var tooLarge = OperatingSystem.IsWindows()
    ? null
    : PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true);
var terminal = Terminal.OfConsole();

// Akka logs to the console, and standard output is for results alone.
Console.SetOut(terminal.Error);

// A fault on another thread would otherwise abort the process with a stack trace.
AppDomain.CurrentDomain.UnhandledException += (_, unhandled) =>
    Environment.Exit((int)Failures.Report((Exception)unhandled.ExceptionObject, terminal, CancellationToken.None));
return commandLine.Run(terminal, interrupt.Token);
