namespace Qmod.Service;

/// <summary>The service's log. Lines are written on a thread of their own, so a stuck journal holds nothing up.</summary>
/// <param name="journal">Whether to start each line with its syslog priority, as systemd expects.</param>
internal sealed class ServiceLog(TextWriter writer, bool journal = false) : IDisposable
{
    private readonly Worker worker = new("log", capacity: 1000, failed: _ => { });

    /// <summary>Standard error, with priorities if systemd has connected it to the journal.</summary>
    public static ServiceLog ForStandardError(TextWriter error)
    {
        string? inode = Environment.GetEnvironmentVariable("JOURNAL_STREAM")?.Split(':')[^1];
        return new ServiceLog(error, inode is not null && new FileInfo("/proc/self/fd/2").LinkTarget == $"socket:[{inode}]");
    }

    public void Error(string message) => Write(3, "error: ", message);

    public void Warning(string message) => Write(4, "warning: ", message);

    /// <summary>For what the service is there to report: events, and arming.</summary>
    public void Notice(string message) => Write(5, "", message);

    public void Info(string message) => Write(6, "", message);

    /// <summary>Waits until everything logged so far has been written.</summary>
    public void Flush() => worker.Drain();

    public void Dispose() => worker.Finish(TimeSpan.FromSeconds(2));

    private void Write(int priority, string label, string message) =>
        worker.TryPost(() => writer.WriteLine((journal ? $"<{priority}>" : label) + Text.OneLine(message)));
}
