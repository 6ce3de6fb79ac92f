using System.Collections.Concurrent;

namespace Qmod.Service.Tests;

/// <summary>Writes down what it hears, and can be made to hang.</summary>
internal sealed class RecordingListener(string name) : IListenerSettings, IServiceListener
{
    private volatile TaskCompletionSource stall = new();
    private volatile bool isStalled;

    public string Name => name;

    public NoticeKinds Wanted =>
        NoticeKinds.Events | NoticeKinds.ZoneEntries | NoticeKinds.Faults | NoticeKinds.Arming | NoticeKinds.Motion
        | NoticeKinds.Videos | NoticeKinds.Visits | NoticeKinds.VisitVideos | NoticeKinds.InterruptedVisits;

    public VisitFilter Filter { get; set; } = VisitFilter.Everything;

    public bool WaitsForPicture { get; set; }

    public string? Problem { get; set; }

    public ConcurrentQueue<string> Heard { get; } = [];

    public ConcurrentQueue<VisitNotice> Visits { get; } = [];

    public int Starts { get; private set; }

    public void Stall(bool stalled)
    {
        if (stalled && !isStalled)
            stall = new TaskCompletionSource();
        isStalled = stalled;
        if (!stalled)
            stall.TrySetResult();
    }

    public IServiceListener Start(IServiceControl service)
    {
        Starts++;
        return this;
    }

    public void Hear(Notice notice)
    {
        if (isStalled)
            stall.Task.Wait();
        if (notice is VisitNotice visit)
        {
            Visits.Enqueue(visit);
            return;
        }

        Heard.Enqueue(notice switch
        {
            EventNotice(var record, _, _) => $"event {record.LogLambda} {record.End?.Reason.ToString() ?? "started"}",
            ZoneNotice(var record, _, var zone) => $"event {record.LogLambda} entered {zone}",
            FaultNotice(var fault, var active) => $"fault {fault.Source} {active}",
            VideoNotice => "video",
            VisitVideoNotice(var record) => $"video of visit {record.Visit}: {Path.GetFileName(record.Video)}",
            MotionNotice(var zones) => $"motion {zones is not null}",
            _ => $"armed {((ArmNotice)notice).Armed}",
        });
    }

    public void Configure(IListenerSettings settings)
    {
    }

    public void Dispose()
    {
    }
}
