using System.Threading.Channels;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>
/// On a thread of its own: waits for the relays, encodes an event's pictures, has them saved, and announces it.
/// </summary>
/// <remarks>It drops nothing. Its queue stays short because it stops waiting for relays and disks once it is behind.</remarks>
internal sealed class EventRecorder : IDisposable
{
    /// <summary>Encoded pictures are large objects, which would pile up for dozens of events. The heap is tiny.</summary>
    private const int BytesBetweenCollections = 128 * 1024;
    private static readonly TimeSpan OutputPatience = TimeSpan.FromSeconds(1), LongestLag = TimeSpan.FromSeconds(10);

    private readonly Channel<Action> jobs = ChannelThread.Unbounded<Action>();
    private readonly OutputDriver outputs;
    private readonly EventWriter storage;
    private readonly VideoRecorder video;
    private readonly ListenerSet listeners;
    private readonly ServiceLog log;
    private readonly TimeProvider clock;
    private readonly Task serving;
    private long encodedBytes;

    public EventRecorder(
        OutputDriver outputs, EventWriter storage, VideoRecorder video, ListenerSet listeners, ServiceLog log, TimeProvider clock)
    {
        (this.outputs, this.storage, this.video) = (outputs, storage, video);
        (this.listeners, this.log, this.clock) = (listeners, log, clock);
        serving =
            jobs.Serve("recorder", exception => log.Error($"An event could not be recorded. {Failure.Describe(exception)}"));
    }

    public BufferPool<EventPictures> Pictures { get; } = new(5);

    /// <summary>For best frames. With more objects than this at once, they take turns.</summary>
    public BufferPool<CapturedFrame.Hold> Views { get; } = new(4);

    public long MotionEvents { get; private set; }

    public EventRecord? LastEvent { get; private set; }

    public Task Drained => jobs.Drained();

    private bool ArePicturesWanted => storage.IsOn || listeners.AnyWants(NoticeKinds.WithPictures);

    public static DateTimeOffset ToMilliseconds(DateTimeOffset time) =>
        DateTimeOffset.FromUnixTimeMilliseconds(time.ToUnixTimeMilliseconds());

    public EventRecord NewRecord(EventKind kind, Moment moment, CapturedFrame? frame) => new()
    {
        Kind = kind,
        Time = WallTime(moment),
        Frame = moment.Frame,
        Camera = frame?.Origin.Name ?? "",
        Width = frame?.Picture.Width ?? 0,
        Height = frame?.Picture.Height ?? 0,
    };

    /// <param name="pictures">Null when there was no memory to spare for them.</param>
    /// <param name="visitor">Null for the camera's own events.</param>
    public OpenEvent Start(EventRecord record, Moment moment, EventPictures? pictures, (OpenVisit, Traits)? visitor = null)
    {
        OpenEvent started = new(record, moment.CapturedAt);
        Post(pictures, postedAt =>
        {
            started.Record = record with { Sequence = storage.ReserveSequence() };
            if (visitor is var (visit, traits))
                started.Describe(visit, traits);
            Announce(started, pictures, postedAt);
        });
        return started;
    }

    /// <param name="traits">With every zone that it has visited.</param>
    public void Describe(OpenEvent known, OpenVisit visit, Traits traits) => Post(null, _ =>
    {
        if (known.Describe(visit, traits))
        {
            storage.Amend(known, record =>
                record with { Visit = visit.StoredNumber, Classes = traits.Classes, Confirmed = traits.IsConfirmed });
        }

        if (LastEvent is { } last && last.Sequence == known.Record.Sequence)
            LastEvent = last with { Visit = visit.Number, Classes = traits.Classes, Confirmed = traits.IsConfirmed };
        Tell(known, new TraitsNotice(known.Record, known.Stored?.Folder));
    });

    /// <summary>The event will not be discarded.</summary>
    public void Approve(OpenEvent wanted) => Post(null, _ => storage.Approve(wanted));

    /// <summary>Takes an event that has ended off the disk again.</summary>
    public void Discard(OpenEvent unwanted) => Post(null, _ =>
    {
        if (unwanted.IsToBeSaved)
            log.Info($"Event {unwanted.Record.Sequence} is not kept: it is outside the limits in [storage].");
        storage.Remove(unwanted);
    });

    /// <summary>Runs it on the recorder's thread, once all that waits now has been announced.</summary>
    public void Then(Action job) => Post(null, _ => job());

    public void Enter(OpenEvent known, IReadOnlyList<string> zones, IReadOnlyList<string> visited) => Post(null, _ =>
    {
        known.Record = known.Record with { Zones = visited };
        foreach (string zone in zones)
        {
            if (!known.FirstZones.Contains(zone))
                log.Info($"Event {known.Record.Sequence} entered {zone}.");
            Tell(known, new ZoneNotice(known.Record, known.Stored?.Folder, zone));
        }
    });

    public void AddMask(OpenEvent known, LaterMask mask, EventPictures pictures) =>
        Post(pictures, _ => storage.AddMask(known, mask, pictures.EncodeMask(mask.File)));

    /// <param name="best">From <see cref="Views"/>, to which it is returned.</param>
    public void ReplaceBest(OpenEvent known, CapturedFrame.Hold best, double? rating = null) => Post(null, _ =>
    {
        try
        {
            if (!ArePicturesWanted)
                return;
            EventFile picture = EventPictures.EncodeBest(best);
            (known.Best, known.Record) = (picture.Bytes, known.Record with { BestRating = rating });
            storage.ReplaceBest(known, picture, rating);
            video.ReplaceBest(known, best.Frame!.CapturedAt);
            if (LastEvent is { Files.Best: null } last && last.Sequence == known.Record.Sequence && known.Stored is not null)
                LastEvent = last with { Files = last.Files with { Best = picture.Name } };
            CollectAfter(picture.Bytes.Length);
        }
        finally
        {
            best.Clear();
            Views.Return(best);
        }
    });

    /// <summary>Tells the listeners that the event has a picture worth showing.</summary>
    public void Present(OpenEvent known, IReadOnlyList<string> visited) => Post(null, _ =>
    {
        known.IsPresented = true;
        Tell(known, new ViewNotice(known.Record with { Zones = visited }, known.Stored?.Folder) { Best = known.Best });
    });

    public void End(
        OpenEvent ended, Moment moment, EndReason reason, IReadOnlyList<string> zones, double? rating = null, double? peak = null)
    {
        EventEnd end = new(WallTime(moment), moment.Frame, ended.SecondsAt(moment), reason);
        EventRecord Close(EventRecord record) =>
            record with { End = end, Zones = zones, BestRating = rating, PeakLogLambda = peak };
        Post(null, postedAt =>
        {
            video.End(ended, moment.CapturedAt);
            StoredEvent? stored = storage.End(ended, Close, postedAt + LongestLag);

            // An event that was saved late may have been renumbered. Listeners know it by the number that they were told.
            EventRecord told = ended.Record, closed = Close(stored?.Record ?? told);
            EventRecord record = ended.Record =
                closed with { Sequence = told.Sequence, Visit = told.Visit, Classes = told.Classes, Confirmed = told.Confirmed };
            if (LastEvent?.Sequence == record.Sequence)
                LastEvent = record;
            log.Info(EventText.Ended(record));
            if (record.Kind == EventKind.Motion)
                Tell(ended, new EventNotice(record, stored?.Folder, default) { Best = ended.Best });
            ended.Best = default;
            CollectAfter(0);
        });
    }

    public void EndVideo(OpenVisit ended) => Post(null, _ => video.End(ended));

    public void Dispose()
    {
        jobs.Writer.TryComplete();
        serving.Wait(TimeSpan.FromSeconds(5));
    }

    private void Tell(OpenEvent about, NoticeOfEvent notice) => listeners.Tell(notice with { IsUnchecked = about.IsUnchecked });

    private void CollectAfter(int moreBytes)
    {
        if ((encodedBytes += moreBytes) < BytesBetweenCollections)
            return;
        encodedBytes = 0;
        GC.Collect();
    }

    private DateTimeOffset WallTime(Moment moment) => ToMilliseconds(clock.GetUtcNow() - (clock.Now() - moment.CapturedAt));

    private void Announce(OpenEvent started, EventPictures? pictures, TimeSpan postedAt)
    {
        outputs.WaitUntilServed(postedAt + OutputPatience - clock.Now());
        bool motion = started.Record.Kind == EventKind.Motion;
        TimeSpan? latency = motion ? outputs.FirstSwitchAfter(started.StartedAt, started.Record.Zones) - started.StartedAt : null;
        EventFile[] files = ArePicturesWanted ? pictures?.EncodeStart(hasMask: started.Record.Box is not null) ?? [] : [];
        started.Best = Array.Find(files, file => file.Name == EventLayout.Best)?.Bytes ?? default;
        encodedBytes += files.Sum(file => file.Bytes.Length);
        started.Record = started.Record with
        {
            SwitchLatencyMs = latency is { } taken ? FrameMeter.Rounded(taken.TotalMilliseconds) : null,
        };

        string? IfEncoded(string name) => Array.Exists(files, file => file.Name == name) ? name : null;
        EventFiles names = new(IfEncoded(EventLayout.Mask), IfEncoded(EventLayout.Change), IfEncoded(EventLayout.Alarm))
        {
            Best = IfEncoded(EventLayout.Best),
        };
        StoredEvent? stored = storage.Save(started, started.Record with { Files = names }, files, postedAt + LongestLag);
        EventRecord record = LastEvent = started.Record = stored?.Record ?? started.Record;
        if (started.IsToBeSaved)
            video.Begin(started);
        MotionEvents += motion ? 1 : 0;
        string whereabouts =
            stored is not null ? $" Saved in {stored.Folder}" : storage.IsOn ? " Not saved so far." : "";
        log.Notice(EventText.Started(record) + whereabouts);
        if (motion)
        {
            ReadOnlyMemory<byte> picture = files.FirstOrDefault()?.Bytes ?? default;
            Tell(started, new EventNotice(record, stored?.Folder, picture) { Best = started.Best });
        }
    }

    /// <param name="job">Given the time at which it was posted.</param>
    private void Post(EventPictures? pictures, Action<TimeSpan> job)
    {
        TimeSpan postedAt = clock.Now();
        jobs.Writer.TryWrite(() =>
        {
            try
            {
                job(postedAt);
            }
            finally
            {
                pictures?.Alarm.Clear();
                if (pictures is not null)
                    Pictures.Return(pictures);
            }
        });
    }
}
