using System.Threading.Channels;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Where a lane sends to.</summary>
/// <param name="Quiet">As for <see cref="CopyBacklog.Next"/>.</param>
/// <param name="Cancellation">Cancelled once it is no longer wanted.</param>
internal sealed record CopyTarget(CopySettings Settings, Rclone Rclone, TimeSpan Quiet, CancellationToken Cancellation);

/// <summary>Sends one part of the events, a batch at a time, on a thread of its own.</summary>
internal sealed class CopyLane(CopyPart part, DiskThread disk, StoreSet stores, TimeProvider clock)
{
    private static readonly TimeSpan LookInterval = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan FirstRetry = TimeSpan.FromSeconds(2), LongestRetry = TimeSpan.FromSeconds(20);

    /// <summary>For this long, events that have failed give way to the others. So one that always fails blocks none.</summary>
    private static readonly TimeSpan PutOff = TimeSpan.FromMinutes(1);

    private readonly Channel<Action> jobs = ChannelThread.Unbounded<Action>();
    private readonly Dictionary<long, TimeSpan> failedAt = [];
    private Task? serving;
    private CopyTarget? tried;
    private TimeSpan dueAt, retryDelay;
    private volatile bool isBusy;
    private volatile string? problem;

    public string? Problem => problem;

    /// <summary>Completes once the transfer that is under way, if any, has been noted.</summary>
    public Task Drained => serving is null ? Task.CompletedTask : jobs.Drained();

    /// <summary>Call often. With nothing to send it does nothing, once the remote has been seen to work.</summary>
    public void Tick(CopyTarget target, TimeSpan now)
    {
        bool isNew = !ReferenceEquals(target, tried);
        if (isBusy || (!isNew && (now < dueAt || (problem is null && stores.Current.UncopiedEvents == 0))))
            return;
        (isBusy, tried) = (true, target);
        serving ??= jobs.Serve<Action>("copy", job => job());
        jobs.Writer.TryWrite(() => Attempt(target, isNew));
    }

    public Task Close()
    {
        jobs.Writer.TryComplete();
        return serving ?? Task.CompletedTask;
    }

    private void Attempt(CopyTarget target, bool isNew)
    {
        TimeSpan pause = TimeSpan.Zero;
        try
        {
            if (isNew)
                failedAt.Clear();
            if (!SendBatch(target))
            {
                failedAt.Clear();
                if (part == CopyPart.Headline && (isNew || problem is not null))
                    target.Rclone.Reach(target.Cancellation);
                pause = LookInterval;
            }

            (problem, retryDelay) = (failedAt.Count > 0 ? problem : null, TimeSpan.Zero);
        }
        catch (Exception exception)
        {
            problem = target.Cancellation.IsCancellationRequested ? null
                : exception is CopyException ? exception.Message : $"The copy fails: {Failure.Describe(exception)}";
            pause = retryDelay = new TimeSpan(Math.Clamp(2 * retryDelay.Ticks, FirstRetry.Ticks, LongestRetry.Ticks));
        }

        dueAt = clock.Now() + pause;
        isBusy = false;
    }

    /// <returns>False if nothing was due.</returns>
    private bool SendBatch(CopyTarget target)
    {
        IReadOnlyList<DueFile> due = [];
        HashSet<long> putOff = [.. failedAt.Where(each => clock.Now() - each.Value < PutOff).Select(each => each.Key)];
        WithBacklog(target, backlog =>
        {
            due = backlog.Next(part, target.Quiet, putOff.Contains);
            if (due.Count == 0 && putOff.Count > 0)
                due = backlog.Next(part, target.Quiet, _ => false);
        });

        HashSet<string> arrived = [];
        using CopyBatch batch = new();
        try
        {
            foreach (DueFile file in due)
                batch.Add(file);
            if (batch.Files.Count == 0)
                return false;
            target.Rclone.Copy(batch, isUrgent: part == CopyPart.Headline, path => arrived.Add(path), target.Cancellation);
            arrived.UnionWith(due.Select(file => file.RemotePath));
            return true;
        }
        finally
        {
            foreach (IGrouping<long, DueFile> files in due.GroupBy(file => file.Sequence))
            {
                if (files.All(file => arrived.Contains(file.RemotePath)))
                    failedAt.Remove(files.Key);
                else
                    failedAt[files.Key] = clock.Now();
            }

            (DueFile, FileStamp)[] sent = [.. batch.Files.Where(each => arrived.Contains(each.File.RemotePath))];
            if (sent.Length > 0)
                WithBacklog(target, backlog => backlog.NoteSent(sent));
        }
    }

    /// <summary>Runs it on the storage thread, unless the store has been given another remote meanwhile.</summary>
    private void WithBacklog(CopyTarget target, Action<CopyBacklog> work) => disk.Ask(() =>
    {
        if (stores.Current.Limits.CopyDestination == target.Settings.Destination)
            work(stores.Current.Backlog());
    }).WaitAsync(target.Cancellation).GetAwaiter().GetResult();
}
