using Qmod.Imaging;
using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>
/// On a thread of its own: waits for the relays, encodes an event's pictures, has them saved, and announces it.
/// </summary>
internal sealed class EventRecorder(
    OutputBank outputs, StorageKeeper storage, ListenerSet listeners, ServiceLog log) : IDisposable
{
    private static readonly TimeSpan OutputPatience = TimeSpan.FromSeconds(1);

    private readonly Worker worker = new(
        "recorder", capacity: 256, exception => log.Error($"An event could not be recorded. {Failure.Describe(exception)}"));
    private readonly RgbImage canvas = new();

    public EventPictures.Pool Pictures { get; } = new();

    public long MotionEvents { get; private set; }

    public EventRecord? LastEvent { get; private set; }

    /// <param name="pictures">Null when there was no memory to spare for them.</param>
    public void Start(OpenEvent started, EventPictures? pictures) => Post(pictures, () =>
    {
        outputs.WaitUntilServed(OutputPatience);
        bool motion = started.Record.Kind == EventKind.Motion;
        TimeSpan? latency = motion ? outputs.FirstSwitchAfter(started.StartedAt) - started.StartedAt : null;
        EventFile[] files = pictures is null || (!storage.IsSaving && listeners.IsEmpty) ? []
            : motion ? [pictures.EncodeAlarm(canvas), pictures.EncodeChange(), pictures.EncodeMask(EventLayout.Mask)]
            : [pictures.EncodeAlarm(canvas: null)];
        started.Record = started.Record with
        {
            Sequence = storage.ReserveSequence(),
            SwitchLatencyMs = latency is { } taken ? FrameMeter.Rounded(taken.TotalMilliseconds) : null,
        };

        string? IfEncoded(string name) => Array.Exists(files, file => file.Name == name) ? name : null;
        EventFiles names = new(IfEncoded(EventLayout.Mask), IfEncoded(EventLayout.Change), IfEncoded(EventLayout.Alarm));
        StoredEvent? stored = storage.Save(started, started.Record with { Files = names }, files);
        EventRecord record = LastEvent = started.Record = stored?.Record ?? started.Record;
        MotionEvents += motion ? 1 : 0;
        string whereabouts = stored is not null ? $" Saved in {stored.Folder}" : storage.IsSaving ? " Not saved so far." : "";
        log.Notice(EventText.Started(record) + whereabouts);
        EventNotice notice = new(record, stored?.Folder, files.FirstOrDefault()?.Bytes ?? default);
        if (motion)
            listeners.Tell(listener => listener.EventStarted(notice));
    });

    public void AddMask(OpenEvent known, LaterMask mask, EventPictures pictures) => Post(pictures, () => storage.Update(
        known,
        record => record with { LaterMasks = [.. record.LaterMasks, mask] },
        [pictures.EncodeMask(mask.File)],
        wait: false));

    public void End(OpenEvent ended, EventEnd end, IReadOnlyList<string> zones) => Post(null, () =>
    {
        EventRecord Close(EventRecord record) => record with { End = end, Zones = zones };
        StoredEvent? stored = storage.Update(ended, Close, [], wait: true);
        EventRecord record = Close(stored?.Record ?? ended.Record);
        if (LastEvent?.Sequence == ended.Record.Sequence)
            LastEvent = record;
        log.Info(EventText.Ended(record));
        if (record.Kind == EventKind.Motion)
            listeners.Tell(listener => listener.EventEnded(new EventNotice(record, stored?.Folder, default)));

        // Encoded pictures are large objects, which would otherwise pile up for dozens of events. The heap is tiny.
        GC.Collect();
    });

    public void Drain() => worker.Drain();

    public void Dispose() => worker.Finish(TimeSpan.FromSeconds(10));

    private void Post(EventPictures? pictures, Action job)
    {
        void Release()
        {
            if (pictures is not null)
                Pictures.Return(pictures);
        }

        bool accepted = worker.TryPost(() =>
        {
            try
            {
                job();
            }
            finally
            {
                Release();
            }
        });
        if (!accepted)
            Release();
    }
}
