using System.ComponentModel;
using System.Diagnostics;
using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>Runs the user's commands one at a time, so that an event's end never overtakes its start.</summary>
internal sealed class CommandListener(CommandSettings settings, ServiceLog log) : IServiceListener
{
    // Without pipes of ours, a program that the command leaves in the background has nothing to hold open.
    private const string Launcher = "exec \"$@\" </dev/null >/dev/null";
    private const int NotExecutable = 126, NotFound = 127;

    private static readonly string[] SystemdVariables = ["NOTIFY_SOCKET", "WATCHDOG_PID", "WATCHDOG_USEC"];

    private readonly Dictionary<string, Trouble> troubles =
        settings.ByType.ToDictionary(entry => entry.Key, entry => new Trouble(log, entry.Value.Key));

    public void EventStarted(EventNotice notice) => Handle(Notification.Of(settings.Device, notice, started: true));

    public void EventEnded(EventNotice notice) => Handle(Notification.Of(settings.Device, notice, started: false));

    public void FaultChanged(Fault fault, bool active)
    {
        if (fault.IsCamera)
            Handle(Notification.Of(settings.Device, fault, active));
    }

    public void Dispose()
    {
    }

    private void Handle(Notification notification)
    {
        if (!settings.ByType.TryGetValue(notification.Type, out UserCommand? command))
            return;
        if (Run(command, notification) is { } problem)
            troubles[notification.Type].Report(problem);
        else
            troubles[notification.Type].Clear();
    }

    /// <returns>What went wrong, or null.</returns>
    private string? Run(UserCommand command, Notification notification)
    {
        ProcessStartInfo start = new("/bin/sh", ["-c", Launcher, command.Key, .. command.Words.Reveal()]);
        foreach (string name in SystemdVariables)
            start.Environment.Remove(name);
        foreach ((string name, string? value) in CommandEnvironment.Of(notification))
            start.Environment[name] = value ?? "";

        try
        {
            using Process process = Process.Start(start)!;
            if (!process.WaitForExit(settings.Timeout))
            {
                process.Kill(entireProcessTree: true);
                return $"killed after {settings.Timeout.TotalSeconds} s. Make it quicker, or raise commands.timeout.";
            }

            return process.ExitCode switch
            {
                0 => null,
                NotFound => "the program was not found. Give its full path; the service cannot see /home.",
                NotExecutable => "the program may not be run by this user. Check its permissions.",
                int status => $"exited with status {status}.",
            };
        }
        catch (Exception exception) when (exception is Win32Exception or AggregateException)
        {
            return Trouble.Cause(exception);
        }
    }
}
