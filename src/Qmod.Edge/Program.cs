using Qmod.Edge.Commands;

return CommandLine.Run(args, Console.Out, Console.Error);
