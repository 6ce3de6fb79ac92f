using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Keeps the copy off the device going as the settings say, and tells how it is doing.</summary>
/// <remarks>It has no queue: the store knows what is yet to be sent, so nothing is lost with the process.</remarks>
internal sealed class Copier(DiskThread disk, StoreSet stores, ServiceOptions options, ServiceLog log) : IDisposable
{
    /// <summary>For the encoder to finish, after a visit's last pause.</summary>
    private static readonly TimeSpan VideoMargin = TimeSpan.FromSeconds(5);

    private readonly CopyLane headlines = new(CopyPart.Headline, disk, stores, options.Clock);
    private readonly CopyLane rest = new(CopyPart.Rest, disk, stores, options.Clock);
    private readonly QuietLog failures = new(log.Warning, options.Clock);

    // Named after the arm state's file, so that each service has its own.
    private readonly string? configStem =
        options.ArmFile is { } state ? Path.Combine(Path.GetDirectoryName(state)!, $"rclone-{Text.Hash(state)}-") : null;

    private CancellationTokenSource cancellation = new();
    private volatile CopyTarget? target;

    /// <summary>It counts events. Null while the copy is off.</summary>
    public IntegrationStatus? Status => target is null
        ? null
        : new IntegrationStatus(CopySettings.Name, Problem, stores.Current.UncopiedEvents, stores.Current.RemovedUncopied);

    public Task Drained => Task.WhenAll(headlines.Drained, rest.Drained);

    private string? Problem => headlines.Problem ?? rest.Problem;

    /// <summary>A transfer that is under way goes on, unless the remote changes.</summary>
    public void Configure(CopySettings? settings, TimeSpan pause)
    {
        if (settings != target?.Settings)
        {
            cancellation.Cancel();
            cancellation = new CancellationTokenSource();
        }

        target = settings is null
            ? null
            : new CopyTarget(settings, new Rclone(settings, configStem, options), pause + VideoMargin, cancellation.Token);
    }

    public void Tick(TimeSpan now)
    {
        if (target is not { } present)
            return;
        headlines.Tick(present, now);
        rest.Tick(present, now);
        if (Problem is { } problem)
            failures.Start(problem);
        else if (failures.End())
            log.Notice("The copy works again.");
    }

    /// <summary>What is cut short is sent after the next start.</summary>
    public void Dispose()
    {
        cancellation.Cancel();
        Task.WaitAll([headlines.Close(), rest.Close()], DiskThread.Patience);
        cancellation.Dispose();
    }
}
