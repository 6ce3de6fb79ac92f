using System.Threading.Channels;

namespace Qmod.Service;

/// <summary>
/// The queue and the thread of one listener. New settings go through the queue too, so a reload never waits for a listener, and
/// each notice is heard once, with the settings of its time.
/// </summary>
/// <remarks>
/// Each kind of notice has room of its own, so none pushes out another. A change of state that finds no room is made up for
/// once there is some, so a listener always ends up with the present state.
/// </remarks>
internal sealed class ListenerQueue
{
    public const int EventRoom = 1000, OtherRoom = 64;

    /// <summary>Beyond this, events wait without their pictures.</summary>
    private const int PictureRoom = 8 << 20;

    private readonly Channel<Action> jobs = ChannelThread.Unbounded<Action>();
    private readonly Dictionary<NoticeKinds, int> waiting = [];
    private readonly List<Fault> toldFaults = [];
    private readonly NoticeFilter filter;
    private readonly string ownFault;
    private readonly Lock gate = new();
    private readonly IServiceControl service;
    private readonly QuietLog failures, drops;
    private readonly Task serving;
    private volatile IServiceListener? listener;
    private NoticeKinds wanted;
    private Condition? present;
    private bool? toldArmed;
    private IReadOnlyList<string>? toldMotion;
    private StatusNotice? latestStatus;
    private long waitingPictureBytes, dropped;

    public ListenerQueue(string name, IServiceControl service, WallClock wall)
    {
        (Name, this.service, filter) = (name, service, new NoticeFilter(wall));
        ownFault = IntegrationFaults.SourceOf(name);
        (failures, drops) = (new QuietLog(service.Log.Warning, service.Clock), new QuietLog(service.Log.Warning, service.Clock));
        serving = jobs.Serve("listener", exception => failures.Start($"{name} failed. {Failure.Describe(exception)}"));
    }

    public string Name { get; }

    public bool IsOn { get; private set; }

    public IntegrationStatus Status
    {
        get
        {
            (string? problem, int undelivered) = (failures.Standing ?? listener?.Problem, listener?.Waiting ?? 0);
            lock (gate)
                return new IntegrationStatus(Name, problem ?? drops.Standing, Waiting + undelivered, dropped);
        }
    }

    private int Waiting => waiting.Values.Sum();

    public bool Wants(NoticeKinds kind) => (wanted & kind) != 0;

    /// <param name="settings">Null stops the listener, once it has heard what waits.</param>
    public void Configure(IListenerSettings? settings)
    {
        lock (gate)
        {
            (IsOn, wanted) = (settings is not null, settings?.Wanted ?? NoticeKinds.None);
            (filter.Filter, filter.WaitsForPicture) =
                (settings?.Filter ?? VisitFilter.Everything, settings?.WaitsForPicture == true);
            toldArmed = Wants(NoticeKinds.Arming) ? toldArmed : null;
            toldMotion = Wants(NoticeKinds.Motion) ? toldMotion : null;
            toldFaults.RemoveAll(_ => !Wants(NoticeKinds.Faults));
            jobs.Writer.TryWrite(() => Adopt(settings));
            CatchUp();
        }
    }

    public void Follow(Condition condition)
    {
        lock (gate)
        {
            // A change that still has no room when the next one comes is never heard.
            bool isOvertaken = !ReferenceEquals(present, condition) && !CatchUp();
            present = condition;
            CatchUp();
            if (isOvertaken)
                Drop(1, "it is not keeping up");
        }
    }

    public void Tell(Notice notice)
    {
        lock (gate)
        {
            foreach (Notice passed in filter.Pass(notice).Where(passed => Wants(passed.Kind)))
            {
                if (passed is StatusNotice status)
                    Publish(status);
                else if (!TryPost(passed))
                    Drop(1, "it is not keeping up");
            }
        }
    }

    public void Drop(int notices, string why)
    {
        lock (gate)
        {
            dropped += notices;
            string message = $"{Name} has dropped notices, {dropped} so far: {why}.";
            if (Waiting > 1)
                drops.Start(message);
            else
                drops.Note(message);
        }
    }

    /// <returns>Completes once the listener has heard what waits, and has been disposed of.</returns>
    public Task Close()
    {
        Configure(null);
        jobs.Writer.TryComplete();
        return serving;
    }

    private void Adopt(IListenerSettings? settings)
    {
        if (settings is null)
            Interlocked.Exchange(ref listener, null)?.Dispose();
        else if (listener is null)
            listener = settings.Start(service);
        else
            listener.Configure(settings);
        failures.End();
    }

    /// <returns>Whether the listener has now been told all of the present state.</returns>
    private bool CatchUp()
    {
        if (present is not var (armed, _, faults))
            return true;
        bool isLevel = true;
        bool Post(Notice change)
        {
            bool isPosted = TryPost(change);
            isLevel &= isPosted;
            return isPosted;
        }

        if (Wants(NoticeKinds.Arming) && toldArmed != armed && Post(new ArmNotice(armed)))
            toldArmed = armed;

        // A listener that mirrors each zone's state shows them all.
        IReadOnlyList<string>? motion = Wants(NoticeKinds.ZoneMotion) ? present.Motion : filter.Motion(present);
        bool motionDiffers = motion is null || toldMotion is null
            ? motion != toldMotion
            : Wants(NoticeKinds.ZoneMotion) && !motion.Order().SequenceEqual(toldMotion.Order());
        if (Wants(NoticeKinds.Motion) && motionDiffers && Post(new MotionNotice(motion)))
            toldMotion = motion;
        if (!Wants(NoticeKinds.Faults))
            return isLevel;

        // Starts go first, so that one fault giving way to another never looks like a moment of health.
        foreach (Fault fault in faults)
        {
            // Its own failure is for the others to tell.
            if (fault.Source != ownFault && !toldFaults.Exists(fault.IsSameAs) && Post(new FaultNotice(fault, Active: true)))
                toldFaults.Add(fault);
        }

        toldFaults.RemoveAll(told => !faults.Any(told.IsSameAs) && Post(new FaultNotice(told, Active: false)));
        return isLevel;
    }

    private void Publish(StatusNotice status)
    {
        status = status with { Time = service.Clock.GetUtcNow().In(service.TimeZone) };
        if (Interlocked.Exchange(ref latestStatus, status) is null)
            jobs.Writer.TryWrite(() => Deliver(Interlocked.Exchange(ref latestStatus, null)!));
    }

    private bool TryPost(Notice notice)
    {
        int count = waiting.GetValueOrDefault(notice.Kind);
        if (count >= (notice.Kind is NoticeKinds.Events or NoticeKinds.Visits ? EventRoom : OtherRoom))
            return false;
        if (notice is EventNotice withPicture && waitingPictureBytes >= PictureRoom)
            notice = withPicture with { Picture = default };
        if (waitingPictureBytes >= PictureRoom)
            notice = notice with { Best = default };
        notice = notice with { Time = service.Clock.GetUtcNow().In(service.TimeZone) };
        int bytes = ((notice as EventNotice)?.Picture.Length ?? 0) + notice.Best.Length;
        (waiting[notice.Kind], waitingPictureBytes) = (count + 1, waitingPictureBytes + bytes);
        return jobs.Writer.TryWrite(() =>
        {
            lock (gate)
            {
                (waiting[notice.Kind], waitingPictureBytes) = (waiting[notice.Kind] - 1, waitingPictureBytes - bytes);
                CatchUp();
                if (Waiting == 0)
                    drops.End();
            }

            Deliver(notice);
        });
    }

    private void Deliver(Notice notice)
    {
        if (listener is null)
            return;
        listener.Hear(notice);
        failures.End();
    }
}
