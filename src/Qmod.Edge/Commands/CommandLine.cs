using System.CommandLine;
using System.CommandLine.Help;
using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>Parses the arguments, runs a command, and turns whatever it throws into one line and an exit status.</summary>
internal static class CommandLine
{
    public const int Done = 0;
    public const int Failed = 1;
    public const int WrongUsage = 2;

    public static RootCommand CreateRoot()
    {
        RootCommand root = new("Watches a camera and closes a relay the moment something moves.");
        Command[] commands = [.. ServiceCommands.Create(), .. InspectionCommands.Create(), .. AnalysisCommands.Create()];
        foreach (Command command in commands)
            root.Subcommands.Add(command);
        Examples.ShowIn(root.Options.OfType<HelpOption>().Single());
        return root.WithExamples("qmod demo", "qmod detect clip.mp4", "qmod doctor", "qmod status --watch");
    }

    /// <summary>Commands find the two writers in <see cref="ParseResult.InvocationConfiguration"/>.</summary>
    public static int Run(string[] arguments, TextWriter output, TextWriter error)
    {
        try
        {
            // Without a token replacer, a file name that starts with @ is only a file name.
            ParseResult parsed = CreateRoot().Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Errors.Count > 0)
                throw new UsageException(DescribeMisuse(parsed, parsed.UnmatchedTokens is [string token, ..] ? token : null));
            return parsed.Invoke(
                new InvocationConfiguration { EnableDefaultExceptionHandler = false, Output = output, Error = error });
        }
        catch (Exception exception)
        {
            error.WriteLine($"qmod: {Text.OneLine(Failure.Describe(exception))}");
            if (Environment.GetEnvironmentVariable("QMOD_DEBUG") == "1")
                error.WriteLine(exception);
            return exception is UsageException or ConfigurationException ? WrongUsage : Failed;
        }
    }

    /// <param name="token">A word that has no place in the command, if that is the fault.</param>
    public static string DescribeMisuse(ParseResult parsed, string? token)
    {
        Command command = parsed.CommandResult.Command;
        string problem = parsed.Errors is [var first, ..] ? first.Message : "";
        if (token is not null)
        {
            IEnumerable<string> known = command.Subcommands.Concat<Symbol>(command.Options).Select(symbol => symbol.Name);
            problem = $"'{token}' is not understood here.";
            if (Spelling.Nearest(token, known) is { } nearest)
                problem += $" Did you mean '{nearest}'?";
        }
        else if (command.Action is null && command.Subcommands.Count > 0)
        {
            problem = $"Choose a command: {string.Join(", ", command.Subcommands.Select(subcommand => subcommand.Name))}.";
        }

        return $"{problem} See '{FullName(command)} --help'.";
    }

    private static string FullName(Command command) =>
        command.Parents.OfType<Command>().FirstOrDefault() is { } parent ? $"{FullName(parent)} {command.Name}" : "qmod";
}
