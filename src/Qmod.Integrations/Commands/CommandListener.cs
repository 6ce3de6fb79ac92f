using System.Collections.Concurrent;
using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>Runs the user's commands one at a time, so that an event's end never overtakes its start.</summary>
internal sealed class CommandListener(CommandSettings settings, IServiceControl service) : IServiceListener
{
    private readonly ConcurrentDictionary<string, Trouble> troublesByType = [];
    private readonly HashSet<FaultKind> cameraFaults = [];

    public string? Problem => troublesByType.Values.Select(trouble => trouble.Standing).FirstOrDefault(text => text is not null);

    public void Hear(Notice notice)
    {
        if (notice is FaultNotice fault && !IsNews(fault))
            return;
        Notification notification = Notification.Of(settings.Device, notice);
        if (!settings.ByType.TryGetValue(notification.Type, out UserCommand? command))
            return;
        string? problem = new RunningCommand(command, notification).KillAfter(settings.Timeout, service.Clock).Result;
        troublesByType.GetOrAdd(notification.Type, _ => new Trouble(service)).Report(command.Key, problem);
    }

    public void Configure(IListenerSettings wanted)
    {
        (CommandSettings before, settings) = (settings, (CommandSettings)wanted);
        foreach ((string type, Trouble trouble) in troublesByType)
        {
            if (!UserCommand.AreSame(before.ByType.GetValueOrDefault(type), settings.ByType.GetValueOrDefault(type)))
                trouble.Forget();
        }

        if (!settings.Wanted.HasFlag(NoticeKinds.Faults))
            cameraFaults.Clear();
    }

    public void Dispose()
    {
    }

    /// <summary>A camera that goes from covered to lost is not "ok".</summary>
    private bool IsNews(FaultNotice notice) => notice.Fault.IsCamera && (notice.Active
        ? cameraFaults.Add(notice.Fault.Kind)
        : cameraFaults.Remove(notice.Fault.Kind) && cameraFaults.Count == 0);
}
