using System.Threading.Channels;

namespace Qmod.Service;

/// <summary>The service's log. Lines are written on a thread of their own, so a stuck journal holds nothing up.</summary>
public sealed class ServiceLog : IDisposable
{
    /// <summary>The most lines that wait. Half of the room is kept for events, faults and arming.</summary>
    private const int Backlog = 1000;
    private const int ErrorPriority = 3, WarningPriority = 4, NoticePriority = 5, InfoPriority = 6;

    private readonly Channel<Action> lines = ChannelThread.Unbounded<Action>();
    private readonly TextWriter writer;
    private readonly bool journal;
    private readonly Task writing;
    private int waiting, dropped;

    /// <param name="journal">Whether to start each line with its syslog priority, as systemd expects.</param>
    public ServiceLog(TextWriter writer, bool journal = false) =>
        (this.writer, this.journal, writing) = (writer, journal, lines.Serve("log", failed: _ => { }));

    /// <summary>Standard error, with priorities if systemd has connected it to the journal.</summary>
    public static ServiceLog ForStandardError(TextWriter error)
    {
        string? inode = Environment.GetEnvironmentVariable("JOURNAL_STREAM")?.Split(':')[^1];
        return new ServiceLog(error, inode is not null && new FileInfo("/proc/self/fd/2").LinkTarget == $"socket:[{inode}]");
    }

    public void Error(string message) => Write(ErrorPriority, "error: ", message, Backlog);

    public void Warning(string message) => Write(WarningPriority, "warning: ", message, Backlog / 2);

    /// <summary>For what the service is there to report: events, and arming.</summary>
    public void Notice(string message) => Write(NoticePriority, "", message, Backlog);

    public void Info(string message) => Write(InfoPriority, "", message, Backlog / 2);

    /// <summary>Waits until everything logged so far has been written.</summary>
    public void Flush() => lines.Drained().Wait();

    public void Dispose()
    {
        lines.Writer.TryComplete();
        writing.Wait(TimeSpan.FromSeconds(2));
    }

    private void Write(int priority, string label, string message, int room)
    {
        if (Volatile.Read(ref waiting) >= room)
        {
            Interlocked.Increment(ref dropped);
            return;
        }

        Interlocked.Increment(ref waiting);
        lines.Writer.TryWrite(() =>
        {
            bool isLast = Interlocked.Decrement(ref waiting) == 0;
            writer.WriteLine((journal ? $"<{priority}>" : label) + Text.OneLine(message));
            if (isLast && Interlocked.Exchange(ref dropped, 0) is > 0 and int count)
                Warning($"The log was not being read, and {count} lines were dropped.");
        });
    }
}
