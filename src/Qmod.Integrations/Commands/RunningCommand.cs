using System.ComponentModel;
using System.Diagnostics;

namespace Qmod.Integrations;

/// <summary>One run of a user's command.</summary>
internal sealed class RunningCommand
{
    // Without pipes of ours, a program that the command leaves in the background has nothing to hold open.
    private const string Launcher = "exec \"$@\" </dev/null >/dev/null";
    private const int NotExecutable = 126, NotFound = 127;

    private static readonly string[] SystemdVariables = ["NOTIFY_SOCKET", "WATCHDOG_PID", "WATCHDOG_USEC"];

    private readonly TaskCompletionSource<TimeSpan> killed = new();

    public RunningCommand(UserCommand command, Notification notification)
    {
        ProcessStartInfo start = new("/bin/sh", ["-c", Launcher, command.Key, .. command.Words.Reveal()]);
        if (Directory.Exists(command.Folder))
            start.WorkingDirectory = command.Folder;
        foreach (string name in SystemdVariables)
            start.Environment.Remove(name);
        foreach ((string name, string? value) in CommandEnvironment.Of(notification))
            start.Environment[name] = value ?? "";
        Outcome = RunAsync(start);
    }

    /// <summary>Completes when it has ended, with what went wrong, or null.</summary>
    public Task<string?> Outcome { get; }

    /// <summary>Kills it and its children, unless it has ended by then.</summary>
    /// <returns>The same as <see cref="Outcome"/>.</returns>
    public async Task<string?> KillAfter(TimeSpan limit, TimeProvider clock)
    {
        await ((Task)Outcome.WaitAsync(limit, clock)).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        killed.TrySetResult(limit);
        return await Outcome;
    }

    private async Task<string?> RunAsync(ProcessStartInfo start)
    {
        try
        {
            using Process process = Process.Start(start)!;
            if (await Task.WhenAny(process.WaitForExitAsync(), killed.Task) == killed.Task)
            {
                process.Kill(entireProcessTree: true);
                return $"killed after {(await killed.Task).TotalSeconds} s. Make it quicker, or raise commands.timeout.";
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
