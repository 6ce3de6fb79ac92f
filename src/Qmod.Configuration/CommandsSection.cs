using Qmod.Integrations;

namespace Qmod.Configuration;

/// <summary>Reads <c>[commands]</c>.</summary>
internal static class CommandsSection
{
    private static readonly (string Key, string Type)[] Keys =
    [
        ("on_event_start", Notification.EventStart),
        ("on_event_end", Notification.EventEnd),
        ("on_camera_fault", Notification.FaultStart),
        ("on_camera_ok", Notification.FaultEnd),
    ];

    public static CommandSettings? Read(Section section, string device)
    {
        Dictionary<string, UserCommand> commands = [];
        foreach ((string key, string type) in Keys)
        {
            if (ReadWords(section, key) is { } words)
                commands[type] = new UserCommand($"commands.{key}", new(words));
        }

        TimeSpan timeout = section.Timeout();
        return commands.Count > 0 ? new CommandSettings(device, commands, timeout) : null;
    }

    private static IReadOnlyList<string>? ReadWords(Section section, string key)
    {
        switch (section.Value(key))
        {
            case null:
                return null;
            case string when section.String(key) is { } line && !string.IsNullOrWhiteSpace(line):
                return ["/bin/sh", "-c", line];
            case List<TomlNode> when section.Strings(key) is [{ Length: > 0 }, ..] words:
                return words;
            default:
                section.Reject(key, "must be a shell command in quotes, or a list of a program and its arguments.");
                return null;
        }
    }
}
