using Sweep.Cli;
using Sweep.Cli.Shell;

var commandLine = new CommandLine(Root.Create(), args);
using var interrupt = new Interrupt(commandLine.TimeToStop);
return commandLine.Run(Terminal.OfConsole(), interrupt.Token);
