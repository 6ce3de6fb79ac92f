using System.CommandLine;
using Qmod.Edge.Commands;

RootCommand root = new("Watches a camera and closes a relay the moment something moves.");
foreach (Command command in ServiceCommands.Create().Concat(InspectionCommands.Create()).Concat(AnalysisCommands.Create()))
    root.Subcommands.Add(command);
return root.Parse(args).Invoke();
