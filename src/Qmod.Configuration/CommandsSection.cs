using Qmod.Integrations;
using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>Reads <c>[commands]</c>.</summary>
internal static class CommandsSection
{
    private static readonly (string Key, string Type)[] Keys =
    [
        ("on_event_start", Notification.EventStart),
        ("on_event_end", Notification.EventEnd),
        ("on_visit_start", Notification.VisitStart),
        ("on_visit_change", Notification.VisitChange),
        ("on_visit_end", Notification.VisitEnd),
        ("on_zone_enter", Notification.ZoneEnter),
        ("on_video_saved", Notification.VideoSaved),
        ("on_camera_fault", Notification.FaultStart),
        ("on_camera_ok", Notification.FaultEnd),
    ];

    public static IEnumerable<IListenerSettings> Read(Section section, string device, FilterReader filters)
    {
        Dictionary<string, UserCommand> commands = [];
        foreach ((string key, string type) in Keys)
        {
            if (ReadCommand(section, key) is { } command)
                commands[type] = command;
        }

        UserCommand? onStart = ReadCommand(section, "on_motion_start"), onEnd = ReadCommand(section, "on_motion_end");
        TimeSpan timeout = section.Timeout();
        VisitFilter filter = filters.Read(section);
        if (commands.Count > 0)
            yield return new CommandSettings(device, commands, timeout, filter);
        if ((onStart ?? onEnd) is not null)
            yield return new MotionCommandSettings(device, onStart, onEnd, timeout, filter);
    }

    private static UserCommand? ReadCommand(Section section, string key) =>
        ReadWords(section, key) is { } words ? new UserCommand($"commands.{key}", new(words), section.Folder) : null;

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
