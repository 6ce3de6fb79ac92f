using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>
/// Runs one command when motion starts and one when it ends. The first may run all the while, as a recorder that the second
/// stops. The next start waits for the end, so a lamp is left as the motion is.
/// </summary>
internal sealed class MotionCommandListener(MotionCommandSettings settings, IServiceControl service) : IServiceListener
{
    /// <summary>After brief motion, or when behind, "on" and "off" must not set out together.</summary>
    private static readonly TimeSpan HeadStart = TimeSpan.FromSeconds(0.5);

    /// <summary>At the stop, a start command has this long after the end command to finish its file.</summary>
    private static readonly TimeSpan Farewell = TimeSpan.FromSeconds(2);

    private readonly Trouble startTrouble = new(service), endTrouble = new(service);
    private readonly List<RunningCommand> starts = [];
    private Task headStart = Task.CompletedTask;

    private volatile Stretch? motion;

    public string? Problem => startTrouble.Standing ?? endTrouble.Standing;

    public void Hear(Notice notice)
    {
        if (notice is MotionNotice { Zones: null })
            End(notice);
        else if (motion is null)
            Begin(notice);
    }

    public void Configure(IListenerSettings wanted)
    {
        (MotionCommandSettings before, settings) = (settings, (MotionCommandSettings)wanted);
        if (!UserCommand.AreSame(before.OnStart, settings.OnStart))
            startTrouble.Forget();
        if (!UserCommand.AreSame(before.OnEnd, settings.OnEnd))
            endTrouble.Forget();
    }

    /// <summary>What the start switched on is switched off, even if a reload has removed both commands.</summary>
    public void Dispose()
    {
        End(new MotionNotice(null) { Time = service.Clock.GetLocalNow() });
        Task.WaitAll(starts.Select(start => start.KillAfter(Farewell, service.Clock)));
    }

    private void Begin(Notice notice)
    {
        Stretch stretch = motion = new Stretch(settings.OnEnd);
        starts.RemoveAll(start => start.Outcome.IsCompleted);
        if (settings.OnStart is not { } command)
            return;
        RunningCommand running = new(command, Notification.Of(settings.Device, notice));
        starts.Add(running);
        headStart = Task.WhenAny(Judge(running, command, stretch), Task.Delay(HeadStart, service.Clock));
    }

    private void End(Notice notice)
    {
        if (motion is null)
            return;
        headStart.Wait();
        UserCommand? command = settings.OnEnd ?? motion.OnEnd;
        motion = null;
        foreach (RunningCommand start in starts)
            _ = start.KillAfter(settings.Timeout, service.Clock);
        if (command is not null)
        {
            RunningCommand running = new(command, Notification.Of(settings.Device, notice));
            endTrouble.Report(command.Key, running.KillAfter(settings.Timeout, service.Clock).Result);
        }
    }

    /// <summary>Once the motion has ended, a start command is expected to be stopped, and its status says nothing.</summary>
    private async Task Judge(RunningCommand running, UserCommand command, Stretch stretch)
    {
        string? problem = await running.Outcome;
        startTrouble.Report(command.Key, ReferenceEquals(motion, stretch) ? problem : null);
    }

    /// <summary>One stretch of motion, with the end command that was configured when it began.</summary>
    private sealed record Stretch(UserCommand? OnEnd);
}
