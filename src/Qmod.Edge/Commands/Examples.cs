using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.CompilerServices;

namespace Qmod.Edge.Commands;

/// <summary>Command lines shown at the end of a command's help.</summary>
internal static class Examples
{
    private static readonly ConditionalWeakTable<Command, string[]> ByCommand = [];

    public static T WithExamples<T>(this T command, params string[] examples)
        where T : Command
    {
        ByCommand.AddOrUpdate(command, examples);
        return command;
    }

    public static IReadOnlyList<string> Of(Command command) =>
        ByCommand.TryGetValue(command, out string[]? examples) ? examples : [];

    public static void ShowIn(HelpOption option) => option.Action = new HelpWithExamples((HelpAction)option.Action!);

    private sealed class HelpWithExamples(HelpAction help) : SynchronousCommandLineAction
    {
        public override bool ClearsParseErrors => true;

        public override int Invoke(ParseResult parseResult)
        {
            int status = help.Invoke(parseResult);
            IReadOnlyList<string> examples = Of(parseResult.CommandResult.Command);
            TextWriter output = parseResult.InvocationConfiguration.Output;
            if (examples.Count > 0)
                output.WriteLine("Examples:");
            foreach (string example in examples)
                output.WriteLine($"  {example}");
            return status;
        }
    }
}
