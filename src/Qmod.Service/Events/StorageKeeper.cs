using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Does all work on the disk on one thread, and turns its failures into a fault. Callers wait briefly at most.</summary>
internal sealed class StorageKeeper : IDisposable
{
    private const int Backlog = 16;
    private static readonly TimeSpan TidyInterval = TimeSpan.FromSeconds(10);

    private readonly ServiceOptions options;
    private readonly FaultBoard faults;
    private readonly Worker worker;
    private readonly Action tidy;
    private readonly TimeSpan patience;
    private volatile EventStore store;
    private volatile bool overdue;
    private bool failing, writeFailed;
    private TimeSpan nextTidy;

    /// <exception cref="StorageInUseException">Another service has the directory. Any other trouble is only a fault.</exception>
    public StorageKeeper(StorageSettings settings, ServiceOptions options, FaultBoard faults)
    {
        (this.options, this.faults) = (options, faults);
        store = Open(settings);
        worker = new Worker("storage", Backlog, Fail);
        patience = options.LockStep ? Timeout.InfiniteTimeSpan : TimeSpan.FromSeconds(2);
        tidy = Tidy;
    }

    public bool IsSaving => store.Limits.SaveEvents;

    public long StoredBytes => store.StoredBytes;

    public bool WasLeftDisarmed => IsSaving && store.Disarmed;

    public long ReserveSequence() => store.ReserveSequence();

    /// <exception cref="StorageInUseException">Another service has the new directory. Nothing has changed.</exception>
    public void Configure(StorageSettings settings)
    {
        EventStore old = store;
        if (settings.Directory == old.Directory && settings.SaveEvents == old.Limits.SaveEvents)
        {
            old.Limits = settings;
        }
        else
        {
            store = Open(settings);
            worker.TryPost(old.Dispose);
        }

        nextTidy = TimeSpan.Zero;
    }

    /// <returns>Null if the event is not on disk yet.</returns>
    public StoredEvent? Save(OpenEvent subject, EventRecord record, IReadOnlyList<EventFile> pictures) =>
        Write(subject, wait: true, into =>
        {
            EventRecord saved = into.Save(record, pictures);
            subject.Stored = new StoredEvent(saved, EventLayout.Folder(into.Directory, saved.Sequence));
            return true;
        });

    /// <param name="change">Applied to the record as it is on disk, so that a record never names a picture that failed.</param>
    public StoredEvent? Update(
        OpenEvent subject, Func<EventRecord, EventRecord> change, IReadOnlyList<EventFile> pictures, bool wait) =>
        Write(subject, wait, into =>
        {
            if (subject.Stored is not { } before || before.Folder != EventLayout.Folder(into.Directory, before.Record.Sequence))
                return false;
            EventRecord changed = change(before.Record);
            subject.Stored = into.Update(changed, pictures) ? before with { Record = changed } : null;
            return subject.Stored is not null;
        });

    public void RememberArmed(bool armed)
    {
        if (IsSaving)
            worker.TryPost(() => store.Disarmed = !armed);
    }

    /// <summary>Call often. Now and then it applies the limits, and looks whether a fault has come or gone.</summary>
    public void Tick(TimeSpan now)
    {
        if (now >= nextTidy && worker.IsIdle && worker.TryPost(tidy))
            nextTidy = now + TidyInterval;
    }

    public void Drain() => worker.Drain();

    public void Dispose() => worker.Finish(TimeSpan.FromSeconds(10), () => store.Dispose());

    private EventStore Open(StorageSettings settings)
    {
        EventStore opened = new(settings, options.Clock);
        try
        {
            if (settings.SaveEvents)
                opened.Open();
        }
        catch (Exception exception) when (exception is UnauthorizedAccessException or (IOException and not StorageInUseException))
        {
            // The first tidying meets the same trouble, and reports it.
        }

        return opened;
    }

    private StoredEvent? Write(OpenEvent subject, bool wait, Func<EventStore, bool> write)
    {
        if (!IsSaving)
            return null;
        TaskCompletionSource done = new();
        bool accepted = worker.TryPost(() =>
        {
            try
            {
                if (IsSaving && write(store))
                    Succeed();
            }
            catch (Exception exception)
            {
                writeFailed = true;
                Fail(exception);
            }

            overdue = false;
            done.SetResult();
        });
        if (!accepted)
        {
            Fail(new IOException("The disk is too slow, so events are being left unsaved. Check the card."));
            return null;
        }

        // Once the disk has kept one event waiting, the next ones are announced without it.
        if (wait && !overdue && !done.Task.Wait(patience))
            overdue = !done.Task.IsCompleted;
        return subject.Stored;
    }

    private void Tidy()
    {
        if (IsSaving)
            store.Tidy(proveByWriting: writeFailed);
        Succeed();
    }

    private void Succeed()
    {
        if (failing)
            faults.Report(FaultKind.Storage, "storage", null);
        failing = writeFailed = false;
    }

    private void Fail(Exception exception)
    {
        failing = true;
        string remedy = exception is NoRoomException or StorageInUseException
            ? ""
            : " Check the disk and the folder's owner, or change storage.directory.";
        faults.Report(
            FaultKind.Storage,
            "storage",
            $"Events cannot be saved in {store.Directory}. {exception.Message.TrimEnd('.')}.{remedy}");
    }
}
