using Qmod.Service;

namespace Qmod.Integrations;

/// <param name="Key">Stands for the command in the log, because its words may hold a token.</param>
/// <param name="Folder">Where it runs.</param>
public sealed record UserCommand(string Key, Secret<IReadOnlyList<string>> Words, string Folder)
{
    public static bool AreSame(UserCommand? first, UserCommand? second) =>
        (first?.Words.Reveal() ?? []).SequenceEqual(second?.Words.Reveal() ?? []);
}

/// <summary>The commands of the <c>[commands]</c> section that answer events, visits, zones and faults.</summary>
/// <param name="ByType">The command for each type of notification that has one.</param>
public sealed record CommandSettings(
    string Device, IReadOnlyDictionary<string, UserCommand> ByType, TimeSpan Timeout, VisitFilter Filter)
    : IListenerSettings
{
    public string Name => "commands";

    public NoticeKinds Wanted => ByType.Keys.Aggregate(NoticeKinds.None, (kinds, type) => kinds | type switch
    {
        Notification.EventStart or Notification.EventEnd => NoticeKinds.Events,
        Notification.VisitStart or Notification.VisitChange or Notification.VisitEnd => NoticeKinds.Visits,
        Notification.ZoneEnter => NoticeKinds.ZoneEntries,
        Notification.VideoSaved => NoticeKinds.Videos,
        _ => NoticeKinds.Faults,
    });

    public IServiceListener Start(IServiceControl service) => new CommandListener(this, service);
}

/// <summary>Those that follow motion. They have a queue of their own, so a lamp never waits for an upload.</summary>
public sealed record MotionCommandSettings(
    string Device, UserCommand? OnStart, UserCommand? OnEnd, TimeSpan Timeout, VisitFilter Filter)
    : IListenerSettings
{
    public string Name => "motion_commands";

    public NoticeKinds Wanted => NoticeKinds.Motion;

    public IServiceListener Start(IServiceControl service) => new MotionCommandListener(this, service);
}
