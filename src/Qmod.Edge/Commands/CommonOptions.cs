using System.CommandLine;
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
}
