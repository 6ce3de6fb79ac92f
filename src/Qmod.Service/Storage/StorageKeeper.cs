using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Keeps the storage directory open as the settings say, within its limits, and copied off the device.</summary>
internal sealed class StorageKeeper : IDisposable
{
    private static readonly TimeSpan TidyInterval = TimeSpan.FromSeconds(10);

    private readonly StoreSet stores;
    private readonly StorageFault fault;
    private readonly DiskThread disk;
    private readonly Func<bool> sharesDisk;
    private int waitingTidies;
    private TimeSpan nextTidy;
    private bool isClosed;

    /// <exception cref="StorageInUseException">Another service has the directory. Any other trouble is only a fault.</exception>
    public StorageKeeper(ServiceConfiguration configuration, ServiceOptions options, StateBoard state, ServiceLog log)
    {
        (Settings, stores, sharesDisk) = (SettingsOf(configuration), new StoreSet(options), options.SharesDisk);
        stores.Use(Settings, inUse => throw inUse);
        fault = new StorageFault(state, stores);
        disk = new DiskThread(options.Clock, fault.Raise);
        Writer = new EventWriter(disk, stores, fault, new QuietLog(log.Warning, options.Clock), () => Settings);
        Copier = new Copier(disk, stores, options, log);
        Copier.Configure(configuration.Copy, configuration.Visits.Pause);
    }

    public StorageSettings Settings { get; private set; }

    public EventWriter Writer { get; }

    public Copier Copier { get; }

    public long StoredBytes => Settings.SaveEvents ? stores.Current.StoredBytes : 0;

    public Task Drained => disk.Drained;

    /// <summary>If the disk is hung, the settings are taken up once it answers.</summary>
    /// <exception cref="StorageInUseException">Another service has the new directory. Nothing has changed.</exception>
    public void Configure(ServiceConfiguration configuration)
    {
        StorageSettings settings = SettingsOf(configuration);
        TaskCompletionSource outcome = new();
        disk.Post(() =>
        {
            stores.Use(settings, outcome.TrySetException);
            outcome.TrySetResult();
            Tidy();
        });
        Task.WaitAny([outcome.Task], DiskThread.Patience);
        outcome.TrySetResult();
        outcome.Task.GetAwaiter().GetResult();
        Settings = settings;
        Copier.Configure(configuration.Copy, configuration.Visits.Pause);
    }

    /// <summary>Call often. Now and then it applies the limits, and looks whether a fault has come or gone.</summary>
    public void Tick(TimeSpan now)
    {
        Copier.Tick(now);
        if (now < nextTidy)
            return;
        nextTidy = now + TidyInterval;
        PostTidy();
    }

    public void Dispose()
    {
        Copier.Dispose();
        disk.Post(() =>
        {
            isClosed = true;
            stores.Dispose();
        });
        disk.Dispose();
    }

    private static StorageSettings SettingsOf(ServiceConfiguration configuration) => configuration.Storage with
    {
        HasZones = configuration.Detection.Zones.Count > 0,
        CopyDestination = configuration.Copy?.Destination,
    };

    private void PostTidy()
    {
        if (Interlocked.Exchange(ref waitingTidies, 1) == 1)
            return;
        disk.Post(() =>
        {
            Volatile.Write(ref waitingTidies, 0);
            Tidy();
        });
    }

    /// <summary>Each further step goes to the back of the queue, behind whatever is to be saved.</summary>
    private void Tidy()
    {
        if (isClosed)
            return;
        Writer.RetryEnds();
        stores.Current.Limits = stores.Current.Limits with { SharesDisk = sharesDisk() };
        if (!stores.Current.Limits.SaveEvents || stores.Current.Tidy(proveByWriting: fault.IsOfWriting))
            fault.Clear();
        else
            PostTidy();
    }
}
