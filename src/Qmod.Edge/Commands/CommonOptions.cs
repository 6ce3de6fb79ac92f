using System.CommandLine;
using System.CommandLine.Parsing;
using Qmod.Configuration;

namespace Qmod.Edge.Commands;

internal static class CommonOptions
{
    /// <summary>Pass its value to <see cref="ConfigurationLoader.LoadOrFind"/>.</summary>
    public static Option<string?> Config() => new("--config")
    {
        Description = "The configuration file. Default: qmod.toml on the boot partition, or else /etc/qmod/qmod.toml.",
        HelpName = "FILE",
    };

    public static Option<bool> Json() => new("--json") { Description = "Print JSON, one object a line." };

    /// <summary>"qmod events --since 2h export a.zip" would otherwise export everything without a word.</summary>
    public static void RefuseBefore(Command command) => command.Validators.Add(result =>
    {
        if (result.Parent is CommandResult parent
            && parent.Children.OfType<OptionResult>().FirstOrDefault(option => !option.Implicit) is { } early)
        {
            result.AddError($"Put {early.Option.Name} after '{command.Name}'.");
        }
    });
}
