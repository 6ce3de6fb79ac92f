using Qmod.Storage;

namespace Qmod.Service;

/// <summary>Hands events, their pictures and their video to the <see cref="DiskThread"/>, and bounds what waits for it.</summary>
/// <param name="settings">The present ones.</param>
internal sealed class EventWriter(
    DiskThread disk, StoreSet stores, StorageFault fault, QuietLog drops, Func<StorageSettings> settings)
{
    // What waits for a slow disk holds pictures. Later pictures have room of their own, and an event's end is never refused.
    private const int EventRoom = 16, PictureRoom = 12;

    private readonly Dictionary<OpenEvent, Func<EventRecord, EventRecord>> unwrittenEnds = [];
    private int waitingEvents, waitingPictures;
    private long unsaved;

    public bool IsOn => settings().SaveEvents;

    public long UnsavedEvents => Interlocked.Read(ref unsaved);

    public long ReserveSequence() => stores.ReserveSequence();

    /// <param name="latest">The moment after which the caller no longer waits.</param>
    /// <returns>Null if the event is not on disk yet.</returns>
    internal StoredEvent? Save(OpenEvent subject, EventRecord record, IReadOnlyList<EventFile> pictures, TimeSpan latest)
    {
        if (!IsOn)
            return null;
        if (Volatile.Read(ref waitingEvents) >= EventRoom)
        {
            Interlocked.Increment(ref unsaved);
            fault.Raise(new IOException("The disk is too slow, so events are being left unsaved. Check the card."));
            return null;
        }

        Interlocked.Increment(ref waitingEvents);
        subject.IsToBeSaved = true;
        return Await(subject, latest, () =>
        {
            Interlocked.Decrement(ref waitingEvents);
            if (!stores.Current.Limits.SaveEvents)
                return;
            if (fault.Guard(() => stores.Save(subject, record, pictures)))
                fault.Clear();
            else
                Interlocked.Increment(ref unsaved);
        });
    }

    internal void AddMask(OpenEvent subject, LaterMask mask, EventFile picture) =>
        Add(subject, picture, record => record with { LaterMasks = [.. record.LaterMasks, mask] });

    internal void ReplaceBest(OpenEvent subject, EventFile picture, double? rating) =>
        Add(subject, picture, record => record with { Files = record.Files with { Best = picture.Name }, BestRating = rating });

    /// <summary>Changes an open event's record. If that fails, the change is made with the next that succeeds.</summary>
    public void Amend(OpenEvent subject, Func<EventRecord, EventRecord> change)
    {
        if (subject.IsToBeSaved)
            disk.Post(() => fault.Guard(() => stores.Amend(subject, change)));
    }

    public void Approve(OpenEvent subject) => disk.Post(() => stores.Approve(subject));

    public void Remove(OpenEvent subject) => disk.Post(() =>
    {
        unwrittenEnds.Remove(subject);
        fault.Guard(() => stores.Remove(subject));
    });

    public VideoWriter CreateVideoWriter(Action<Notice> tell) => new(disk, stores, fault, drops, tell);

    internal StoredEvent? End(OpenEvent subject, Func<EventRecord, EventRecord> close, TimeSpan latest) =>
        subject.IsToBeSaved ? Await(subject, latest, () => WriteEnd(subject, close)) : null;

    /// <summary>For the disk's thread.</summary>
    public void RetryEnds()
    {
        foreach ((OpenEvent subject, Func<EventRecord, EventRecord> close) in unwrittenEnds.ToArray())
            WriteEnd(subject, close);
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
        disk.Post(() =>
        {
            Interlocked.Decrement(ref waitingPictures);
            if (stores.IsInCurrent(subject))
                fault.Guard(() => AddIfRoom(subject, picture, change));
        });
    }

    /// <summary>One event that outgrows the room is no fault of the disk, which goes on saving others.</summary>
    private void AddIfRoom(OpenEvent subject, EventFile picture, Func<EventRecord, EventRecord> change)
    {
        try
        {
            stores.Update(subject, change, [picture]);
        }
        catch (NoRoomException error)
        {
            drops.Note($"An event's later picture was dropped. {error.Message}");
        }
    }

    private StoredEvent? Await(OpenEvent subject, TimeSpan latest, Action job)
    {
        disk.PostAndWait(latest, job);
        return subject.Stored;
    }

    /// <summary>If it fails, it is tried again at each tidying, unless the directory has been given up.</summary>
    private void WriteEnd(OpenEvent subject, Func<EventRecord, EventRecord> close)
    {
        unwrittenEnds.Remove(subject);
        fault.Guard(() =>
        {
            try
            {
                stores.Update(subject, close, []);
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
            {
                if (stores.IsInCurrent(subject))
                {
                    unwrittenEnds[subject] = close;
                    throw;
                }

                stores.Forget(subject);
            }
        });
    }
}
