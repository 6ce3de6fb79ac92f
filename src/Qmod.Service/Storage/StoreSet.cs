using Qmod.Storage;

namespace Qmod.Service;

/// <summary>
/// The store that new events go to, and any that a reload has left while events were open in it. An event ends in the store in
/// which it began. Only the storage thread may use it, except for what is marked otherwise.
/// </summary>
internal sealed class StoreSet(ServiceOptions options) : IDisposable
{
    private readonly List<EventStore> stores = [];
    private readonly Dictionary<OpenEvent, EventStore> homes = [];
    private readonly Lock numbering = new();
    private volatile EventStore? current;
    private long lastSequence;

    /// <summary>Safe to read from any thread.</summary>
    public EventStore Current => current!;

    /// <summary>Numbers go on rising when the directory changes, so none is heard twice. Safe from any thread.</summary>
    public long ReserveSequence()
    {
        lock (numbering)
        {
            Current.ContinueAfter(lastSequence);
            return lastSequence = Current.ReserveSequence();
        }
    }

    /// <param name="mayRefuse">Asked when another service has the directory. If it agrees, nothing changes.</param>
    public void Use(StorageSettings settings, Func<StorageInUseException, bool> mayRefuse)
    {
        EventStore? known = stores.Find(store => FileIdentity.AreSame(store.Directory, settings.Directory));
        EventStore wanted = known ?? new EventStore(settings, options.Clock, options.FreeBytes);
        try
        {
            if (settings.SaveEvents)
                wanted.Open();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // The next tidying meets the same trouble, and reports it.
            if (exception is StorageInUseException inUse && mayRefuse(inUse))
                return;
        }

        if (known is null)
            stores.Add(wanted);
        (wanted.Directory, wanted.Limits, current) = (settings.Directory, settings, wanted);
        ReleaseUnused();
    }

    public void Save(OpenEvent subject, EventRecord record, IReadOnlyList<EventFile> pictures)
    {
        lock (numbering)
            Current.ContinueAfter(lastSequence);
        EventRecord saved = Current.Save(record with { Visit = subject.Visit?.StoredNumber }, pictures);
        lock (numbering)
            lastSequence = Math.Max(lastSequence, saved.Sequence);
        subject.Stored = new StoredEvent(saved, EventLayout.Folder(Current.Directory, saved.Sequence));
        homes[subject] = Current;
        Current.Withhold(saved.Sequence, subject.Visit is not null);
    }

    /// <summary>A visitor's event is not copied off the device until it is known to matter to the store.</summary>
    public void Approve(OpenEvent subject)
    {
        if (subject.Stored is { } stored)
            HomeOf(subject).Withhold(stored.Record.Sequence, false);
    }

    /// <param name="change">Applied to the record as it is on disk, so that a record never names a picture that failed.</param>
    public void Update(OpenEvent subject, Func<EventRecord, EventRecord> change, IReadOnlyList<EventFile> pictures)
    {
        if (subject.Stored is not { } before || !homes.TryGetValue(subject, out EventStore? home))
            return;
        EventRecord changed = change(before.Record);
        subject.Stored = home.Update(changed, pictures)
            ? new StoredEvent(changed, EventLayout.Folder(home.Directory, changed.Sequence))
            : null;
        if (changed.End is not null || subject.Stored is null)
            Forget(subject);
    }

    /// <summary>Unlike a picture, the change is remembered even if it cannot be written now.</summary>
    public void Amend(OpenEvent subject, Func<EventRecord, EventRecord> change)
    {
        if (subject.Stored is not { } before)
            return;
        subject.Stored = before with { Record = change(before.Record) };
        if (IsInCurrent(subject))
            Update(subject, record => record, []);
    }

    /// <summary>A video runs on after its event's end, for as long as the event's store is still in use.</summary>
    /// <returns>False if the event or its video has gone.</returns>
    public bool AppendVideo(OpenEvent subject, string name, Mp4Fragment fragment, TimeSpan time) => TryAddFile(
        subject, files => name == EventLayout.Video ? files with { Video = name } : files with { FallbackVideo = name },
        (home, record) => home.AppendVideo(record, name, fragment.Header.Bytes, fragment.At(time)));

    public bool AppendVisitVideo(OpenEvent owner, Mp4Fragment fragment, TimeSpan time) => TryAddFile(
        owner, files => files with { VisitVideo = EventLayout.VisitVideo },
        (home, record) => home.AppendVisitVideo(record, fragment.At(time)));

    /// <summary>From the main stream, which may bring it after the event's end.</summary>
    public void ReplaceBest(OpenEvent subject, EventFile picture) =>
        TryAddFile(subject, files => files with { Best = picture.Name }, (home, record) => home.Update(record, [picture]));

    public void FinishVideo(OpenEvent owner, string name) =>
        TryAddFile(owner, files => files, (home, record) => home.FinishVideo(record, name));

    public void Remove(OpenEvent subject)
    {
        if (subject.Stored is { } stored && HomeOf(subject) is { Limits.SaveEvents: true } home)
            home.Remove(stored.Record);
        subject.Stored = null;
        Forget(subject);
    }

    public bool IsInCurrent(OpenEvent subject) => homes.GetValueOrDefault(subject) == Current && Current.Limits.SaveEvents;

    public void Forget(OpenEvent subject)
    {
        homes.Remove(subject);
        ReleaseUnused();
    }

    public void Dispose() => stores.ForEach(store => store.Dispose());

    private EventStore HomeOf(OpenEvent subject) => homes.GetValueOrDefault(subject) ?? Current;

    /// <param name="name">Puts the file into the record, once it is there.</param>
    private bool TryAddFile(OpenEvent subject, Func<EventFiles, EventFiles> name, Func<EventStore, EventRecord, bool> write)
    {
        EventStore home = HomeOf(subject);
        if (subject.Stored is not { } stored || !home.Limits.SaveEvents || !write(home, stored.Record))
            return false;
        EventRecord named = stored.Record with { Files = name(stored.Record.Files) };
        if (named.Files != stored.Record.Files && home.Update(named, []))
            subject.Stored = stored with { Record = named };
        return true;
    }

    private void ReleaseUnused()
    {
        foreach (EventStore store in stores.Except(homes.Values).ToArray())
        {
            if (store != Current || !store.Limits.SaveEvents)
                store.Dispose();
            if (store != Current)
                stores.Remove(store);
        }
    }
}
