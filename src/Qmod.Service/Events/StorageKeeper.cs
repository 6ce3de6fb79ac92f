using System.Threading.Channels;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Does all work on the disk on one thread, and turns its failures into a fault. Callers wait briefly at most.</summary>
public sealed class StorageKeeper : IDisposable
{
    // What waits for a slow disk holds pictures. Later pictures have room of their own, and an event's end is never refused.
    private const int EventRoom = 16, PictureRoom = 12, VideoRoom = 8 << 20;
    private static readonly TimeSpan TidyInterval = TimeSpan.FromSeconds(10), Patience = TimeSpan.FromSeconds(2);

    private readonly Channel<Action> jobs = ChannelThread.Unbounded<Action>();
    private readonly Dictionary<OpenEvent, Func<EventRecord, EventRecord>> unwrittenEnds = [];
    private readonly StoreSet stores;
    private readonly StateBoard state;
    private readonly TimeProvider clock;
    private readonly Func<ArmChoice?, ArmChoice?> reconcile;
    private readonly QuietLog drops;
    private readonly Task serving;
    private int waitingEvents, waitingPictures, waitingVideoBytes, waitingTidies;
    private long unsaved, busySinceTicks = -1;
    private bool writeFailed;
    private TimeSpan nextTidy;

    /// <param name="reconcile">Given the arm state that the directory holds, it gives what to write there, if any.</param>
    /// <exception cref="StorageInUseException">Another service has the directory. Any other trouble is only a fault.</exception>
    internal StorageKeeper(StorageSettings settings, ServiceOptions options, StateBoard state, ServiceLog log,
        Func<ArmChoice?, ArmChoice?> reconcile)
    {
        (Settings, clock, this.state, this.reconcile) = (settings, options.Clock, state, reconcile);
        (stores, drops) = (new StoreSet(options), new QuietLog(log.Warning, clock));
        stores.Use(settings, inUse => throw inUse);
        serving = jobs.Serve("storage", Fail);
    }

    public StorageSettings Settings { get; private set; }

    public long StoredBytes => Settings.SaveEvents ? stores.Current.StoredBytes : 0;

    public long UnsavedEvents => Interlocked.Read(ref unsaved);

    public Task Drained => jobs.Drained();

    public long ReserveSequence() => stores.ReserveSequence();

    /// <summary>If the disk is hung, the settings are taken up once it answers.</summary>
    /// <exception cref="StorageInUseException">Another service has the new directory. Nothing has changed.</exception>
    public void Configure(StorageSettings settings)
    {
        TaskCompletionSource outcome = new();
        Post(() =>
        {
            stores.Use(settings, outcome.TrySetException);
            outcome.TrySetResult();
            Tidy();
        });
        Task.WaitAny([outcome.Task], Patience);
        outcome.TrySetResult();
        outcome.Task.GetAwaiter().GetResult();
        Settings = settings;
    }

    /// <param name="latest">The moment after which the caller no longer waits.</param>
    /// <returns>Null if the event is not on disk yet.</returns>
    internal StoredEvent? Save(OpenEvent subject, EventRecord record, IReadOnlyList<EventFile> pictures, TimeSpan latest)
    {
        if (!Settings.SaveEvents)
            return null;
        if (Volatile.Read(ref waitingEvents) >= EventRoom)
        {
            Interlocked.Increment(ref unsaved);
            Fail(new IOException("The disk is too slow, so events are being left unsaved. Check the card."));
            return null;
        }

        Interlocked.Increment(ref waitingEvents);
        subject.IsToBeSaved = true;
        return Await(subject, latest, () =>
        {
            Interlocked.Decrement(ref waitingEvents);
            if (!stores.Current.Limits.SaveEvents)
                return;
            if (TryWrite(() => stores.Save(subject, record, pictures)))
                Succeed();
            else
                Interlocked.Increment(ref unsaved);
        });
    }

    internal void AddMask(OpenEvent subject, LaterMask mask, EventFile picture) =>
        Add(subject, picture, record => record with { LaterMasks = [.. record.LaterMasks, mask] });

    internal void ReplaceBest(OpenEvent subject, EventFile picture) =>
        Add(subject, picture, record => record with { Files = record.Files with { Best = picture.Name } });

    /// <summary>Each fragment plays without those before it, so one that is dropped leaves only a gap.</summary>
    internal void AppendVideo(OpenEvent subject, byte[] header, byte[] fragment)
    {
        if (Volatile.Read(ref waitingVideoBytes) >= VideoRoom)
        {
            drops.Note("A second of video was dropped, as the disk is slow.");
            return;
        }

        Interlocked.Add(ref waitingVideoBytes, fragment.Length);
        Post(() =>
        {
            Interlocked.Add(ref waitingVideoBytes, -fragment.Length);
            TryWrite(() => stores.AppendVideo(subject, header, fragment));
        });
    }

    /// <summary>Runs it on the storage thread, once all that waits now has been written.</summary>
    public void Then(Action job) => Post(job);

    internal StoredEvent? End(OpenEvent subject, Func<EventRecord, EventRecord> close, TimeSpan latest) =>
        subject.IsToBeSaved ? Await(subject, latest, () => WriteEnd(subject, close)) : null;

    /// <summary>Call often. Now and then it applies the limits, and looks whether a fault has come or gone.</summary>
    public void Tick(TimeSpan now)
    {
        if (now < nextTidy)
            return;
        nextTidy = now + TidyInterval;
        TidySoon();
    }

    /// <summary>This also saves the arm state.</summary>
    public void TidySoon()
    {
        if (Interlocked.Exchange(ref waitingTidies, 1) == 1)
            return;
        Post(() =>
        {
            Volatile.Write(ref waitingTidies, 0);
            Tidy();
        });
    }

    public void Dispose()
    {
        // A disk that has come back since the last tidying must still get the arm state.
        Post(KeepArmState);
        Post(stores.Dispose);
        jobs.Writer.TryComplete();
        serving.Wait(TimeSpan.FromSeconds(5));
    }

    private void Add(OpenEvent subject, EventFile picture, Func<EventRecord, EventRecord> change)
    {
        if (!subject.IsToBeSaved)
            return;
        if (Volatile.Read(ref waitingPictures) >= PictureRoom)
        {
            drops.Note("An event's later picture was dropped, as the disk is slow.");
            return;
        }

        Interlocked.Increment(ref waitingPictures);
        Post(() =>
        {
            Interlocked.Decrement(ref waitingPictures);
            if (stores.IsInCurrent(subject))
                TryWrite(() => stores.Update(subject, change, [picture]));
        });
    }

    private void Post(Action job) => jobs.Writer.TryWrite(() =>
    {
        Volatile.Write(ref busySinceTicks, clock.Now().Ticks);
        try
        {
            job();
        }
        finally
        {
            Volatile.Write(ref busySinceTicks, -1);
        }
    });

    /// <summary>A disk that is already overdue is not waited for again.</summary>
    private StoredEvent? Await(OpenEvent subject, TimeSpan latest, Action job)
    {
        TimeSpan now = clock.Now(), since = Volatile.Read(ref busySinceTicks) is >= 0 and long ticks ? new TimeSpan(ticks) : now;
        TimeSpan left = (since + Patience < latest ? since + Patience : latest) - now;
        Post(job);
        if (left > TimeSpan.Zero)
            Task.WaitAny(Drained.WaitAsync(left, clock));
        return subject.Stored;
    }

    /// <summary>If it fails, it is tried again at each tidying, unless the directory has been given up.</summary>
    private void WriteEnd(OpenEvent subject, Func<EventRecord, EventRecord> close)
    {
        unwrittenEnds.Remove(subject);
        try
        {
            stores.Update(subject, close, []);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            if (!stores.IsInCurrent(subject))
            {
                stores.Forget(subject);
                return;
            }

            (unwrittenEnds[subject], writeFailed) = (close, true);
            Fail(exception);
        }
    }

    private bool TryWrite(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (Exception exception)
        {
            writeFailed = true;
            Fail(exception);
            return false;
        }
    }

    private void KeepArmState()
    {
        EventStore store = stores.Current;
        if (!store.Limits.SaveEvents)
            return;
        store.Open();
        if (reconcile(ArmFiles.ReadFolder(store.Directory)) is { } choice)
            ArmFiles.WriteFolder(store.Directory, choice);
    }

    private void Tidy()
    {
        // The arm state is small and may fit on a full disk, or else only once events have been removed.
        bool isKept = TryWrite(KeepArmState);
        foreach ((OpenEvent subject, Func<EventRecord, EventRecord> close) in unwrittenEnds.ToArray())
            WriteEnd(subject, close);
        if (stores.Current.Limits.SaveEvents)
            stores.Current.Tidy(proveByWriting: writeFailed);
        if (!isKept)
            KeepArmState();
        Succeed();
    }

    private void Succeed()
    {
        state.Report(FaultKind.Storage, "storage", null);
        writeFailed = false;
    }

    private void Fail(Exception exception)
    {
        string remedy = exception is NoRoomException or StorageInUseException
            ? ""
            : " Check the disk and the folder's owner, or change storage.directory.";
        state.Report(
            FaultKind.Storage,
            "storage",
            $"Events cannot be saved in {stores.Current.Directory}. {exception.Message.TrimEnd('.')}.{remedy}");
    }
}
