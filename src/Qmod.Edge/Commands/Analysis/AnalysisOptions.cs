using System.CommandLine;
using System.Numerics;

namespace Qmod.Edge.Commands;

/// <summary>Options and checks that several analysis commands share.</summary>
internal static class AnalysisOptions
{
    public const double SlowestRate = 1, FastestRate = 240;

    /// <summary>The option's value, or null if it was not given.</summary>
    public static T? InRange<T>(this ParseResult parsed, Option<T?> option, T lowest, T highest)
        where T : struct, INumber<T> => parsed.GetValue(option) switch
        {
            { } value when !(value >= lowest && value <= highest) =>
                throw new UsageException($"{option.Name} must be from {lowest} to {highest}, not {value}."),
            var value => value,
        };

    /// <summary>The option's path, or null if it was not given.</summary>
    public static string? PathOf(this ParseResult parsed, Option<string?> option) =>
        parsed.GetValue(option) is ""
            ? throw new UsageException($"{option.Name} is empty; give a path.")
            : parsed.GetValue(option);

    /// <summary>Where results go without <c>--out</c>: a folder in the current one, named after the input.</summary>
    public static string DefaultOutput(string input) => input switch
    {
        "-" or "" => "stdin-qmod",
        "/" => "root-qmod",
        _ => Path.GetFileNameWithoutExtension(Path.TrimEndingDirectorySeparator(Path.GetFullPath(input))) + "-qmod",
    };
}
