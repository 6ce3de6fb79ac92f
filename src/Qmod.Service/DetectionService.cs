using Qmod.Outputs;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>The live service: camera, detector, outputs, storage and listeners, each on its own threads.</summary>
/// <remarks>
/// Construct it, call <see cref="Run"/> once, and dispose of it. Its other members are safe from any thread. Every part lasts
/// as long as the service: a reload only hands each its new settings.
/// </remarks>
public sealed class DetectionService : IServiceControl, IDisposable
{
    private const int MostUsefulThreads = 4;

    private static readonly TimeSpan TickInterval = TimeSpan.FromSeconds(0.25);

    private readonly ServiceOptions options;
    private readonly TimeSpan started;
    private readonly FrameMeter meter = new();
    private readonly FrameMailbox mailbox = new();
    private readonly OutputDriver outputs;
    private readonly ListenerSet listeners;
    private readonly StateBoard state;
    private readonly StorageKeeper storage;
    private readonly VideoRecorder video;
    private readonly EventRecorder recorder;
    private readonly VisitAnnouncer visits;
    private readonly ClassifierKeeper classifier;
    private readonly EventTracker tracker;
    private readonly WallClock wall;
    private readonly SensorSet sensors;
    private readonly Func<string, Sensor?> findSensor;
    private readonly CameraWatch camera;
    private readonly ArmKeeper arming;
    private readonly ArmInput armInput;
    private readonly ArmStore armStore;
    private readonly CaptureLoop capture;
    private readonly DetectionLoop detection;
    private readonly StatusPublisher publisher;
    private readonly IntegrationFaults integrationFaults;
    private readonly LoadShedder shedder;
    private readonly DamageAdvisor damage;
    private readonly Lock configuring = new(), ticking = new();
    private volatile ServiceConfiguration configuration;
    private volatile ZoneStatus[] zonesInUse = [];
    private volatile float[][][] ignoredInUse = [];
    private volatile string? configurationProblem;
    private volatile bool stopped;

    /// <summary>Takes the storage directory, and drives every output to off.</summary>
    /// <exception cref="StorageInUseException">Another service has the directory. No output has been touched.</exception>
    public DetectionService(ServiceConfiguration configuration, ServiceOptions options, ServiceLog log)
    {
        (this.configuration, this.options, Log, started) = (configuration, options, log, options.Clock.Now());
        wall = new WallClock(Clock, options.SystemRoot) { NamedZone = configuration.NamedTimeZone };
        outputs = new OutputDriver(options, wall, ReportOutputs);
        listeners = new ListenerSet(this, wall);
        state = new StateBoard(outputs, listeners, log, Clock);
        storage = new StorageKeeper(configuration, options, state, log);
        video = new VideoRecorder(storage.Writer, listeners, options, log);
        recorder = new EventRecorder(outputs, storage.Writer, video, listeners, log, Clock);
        shedder = new LoadShedder(log, Clock);
        visits = new VisitAnnouncer(listeners, log);
        classifier = new ClassifierKeeper(options, state);
        tracker = new EventTracker(state, recorder, new VisitEvents(recorder, visits, wall), LaterMaskLimits, Clock);
        sensors = new SensorSet(options, state, FollowSensor);
        findSensor = sensors.Find;
        camera = new CameraWatch(state, recorder);
        armStore = new ArmStore(options, state, log);
        arming = new ArmKeeper(armStore, wall, Clock, log, tracker.SetArmed);
        armInput = new ArmInput(arming, state, options);
        capture = new CaptureLoop(configuration.Camera, options, mailbox, video, log);
        detection = new DetectionLoop(options, mailbox, tracker, camera, meter, shedder);
        publisher = new StatusPublisher(this, listeners, options.Systemd);
        integrationFaults = new IntegrationFaults(state, Integrations);
        damage = new DamageAdvisor(log, Clock);

        arming.Start(configuration);
        Apply(configuration);
        if (configuration.Storage.SaveEvents && listeners.AnyWants(NoticeKinds.InterruptedVisits))
            InterruptedVisits.Find(configuration.Storage.Directory).ForEach(listeners.Tell);
    }

    public ServiceLog Log { get; }

    public TimeProvider Clock => options.Clock;

    public string? OutboxDirectory => options.OutboxDirectory;

    public TimeZoneInfo TimeZone => wall.Zone;

    internal OutputDriver Outputs => outputs;

    internal ServiceState State => camera.State;

    public IReadOnlyList<string> Zones => [.. configuration.Detection.Zones.Select(zone => zone.Name)];

    public ServiceStatus Status
    {
        get
        {
            (Condition now, VisitTally tally) = (state.Now, visits.Tally);
            double threshold = configuration.Detection.Threshold;
            bool hasHours = configuration.HasHours;
            ServiceStatus status = new()
            {
                CameraName = configuration.CameraName,
                State = camera.State,
                Armed = now.Armed,
                NextArmChange = arming.NextChange,
                ClockSet = hasHours ? wall.Now is not null : null,
                TimeZone = wall.Zone.Id,
                UptimeSeconds = FrameMeter.Rounded((Clock.Now() - started).TotalSeconds),
                Configuration = configuration.File,
                ConfigurationProblem = configurationProblem,
                Camera = capture.CameraName,
                CameraMode = capture.CameraMode,
                SensorShare = capture.SensorShare,
                WorkingWidth = detection.Width,
                Threads = detection.Settings.Threads,
                DroppedFrames = capture.DroppedFrames + mailbox.Overtaken,
                BrokenFrames = capture.BrokenFrames,
                Threshold = double.IsFinite(threshold) ? FrameMeter.Rounded(threshold) : null,
                Motion = now.Movers.Count > 0,
                ActiveZones = [.. Zones.Intersect(now.Motion ?? [])],
                Zones = zonesInUse,
                IgnoredAreas = ignoredInUse,
                Events = recorder.MotionEvents,
                LastEvent = recorder.LastEvent,
                Visits = tally.Visits,
                VisitsByClass = tally.ByClass,
                ActiveClasses = tally.ActiveClasses,
                LastVisit = tally.Last,
                StoredBytes = storage.StoredBytes,
                UnsavedEvents = storage.Writer.UnsavedEvents,
                Outputs = outputs.Statuses,
                Inputs = sensors.Statuses,
                Faults = now.Faults,
                Integrations = Integrations(),
            };
            return meter.Fill(status, Clock.Now());
        }
    }

    /// <summary>Completes once the look that is under way, if any, is ready to be taken up.</summary>
    internal Task Looked => classifier.Drained;

    /// <summary>The same for transfers off the device.</summary>
    internal Task Copied => storage.Copier.Drained;

    /// <summary>Detects on the calling thread until cancelled.</summary>
    public void Run(CancellationToken cancellation)
    {
        using CancellationTokenRegistration wake = cancellation.Register(mailbox.Wake);
        using ITimer supervisor = Clock.CreateTimer(_ => Tick(), null, TickInterval, TickInterval);
        Tick();
        capture.Start();
        options.Systemd?.Ready();
        try
        {
            while (!cancellation.IsCancellationRequested)
            {
                detection.Step();
                TimeSpan now = Clock.Now();
                if (!capture.IsHung(now))
                    options.Systemd?.FeedWatchdog(now);
            }
        }
        finally
        {
            detection.Dispose();
            lock (ticking)
                stopped = true;
            options.Systemd?.Stopping();
        }
    }

    /// <summary>Adopts a new configuration, and disturbs only the parts that it changes.</summary>
    /// <exception cref="StorageInUseException">Another service has the new directory. Nothing has changed.</exception>
    public void Reload(ServiceConfiguration wanted)
    {
        lock (configuring)
        {
            if (stopped)
                return;
            storage.Configure(wanted);
            arming.Configure(wanted.Arm.Hours, wanted.NamedTimeZone);
            Apply(wanted);
            capture.Use(wanted.Camera);
        }
    }

    public void SetArmed(bool armed, string by) => arming.Choose(armed, by);

    /// <summary>Arms after a delay. A service that is armed already stays so.</summary>
    public void ArmIn(TimeSpan delay, string by) => arming.ArmIn(delay, by);

    public void DisarmFor(TimeSpan length, string by) =>
        arming.Choose(false, by, new ArmTimer(length.TotalSeconds, YieldsToSchedule: true));

    public void CountDropped(string listener, int notices, string why) => listeners.CountDropped(listener, notices, why);

    public Task<Snapshot> RequestSnapshot() => detection.RequestSnapshot();

    internal FrameTap Tap => capture.Tap;

    /// <summary>Completes once all that has happened has reached the outputs, the disk and the listeners' queues.</summary>
    public async Task Settled()
    {
        await recorder.Drained;
        await storage.Drained;
        await armStore.Drained;
        await outputs.Served;
    }

    /// <summary>Switches the outputs off first, and then gives what is queued a few seconds to be saved and sent.</summary>
    public void Dispose()
    {
        lock (configuring)
        {
            stopped = true;
            outputs.Dispose();
        }

        armInput.Dispose();
        sensors.Dispose();
        capture.Dispose();
        detection.Dispose();
        classifier.Dispose();
        recorder.Dispose();
        video.Dispose();
        storage.Dispose();
        armStore.Dispose();
        listeners.Tell(new StatusNotice(Status));
        listeners.Dispose();
    }

    /// <summary>The fault does not quote the problem, which may quote the file: a fault leaves the device.</summary>
    internal void ReportConfiguration(string? problem)
    {
        configurationProblem = problem;
        state.Report(FaultKind.Configuration, "configuration", problem is null
            ? null
            : "The file was refused, so the last good settings are in use. 'qmod status' says why. Mend it, and reload.");
    }

    private void Apply(ServiceConfiguration wanted)
    {
        foreach (ConfigurationProblem warning in wanted.Warnings)
            Log.Warning(warning.ToString());

        // A line may pass from an input to an output, or back.
        LineAddress[] driven = [.. wanted.Outputs.Select(output => output.Line)];
        if (driven.Concat(wanted.Sensors.Select(sensor => sensor.Input.Line)).Contains(configuration.Arm.Input?.Line))
            armInput.Use(null);
        sensors.Release(wanted.Sensors);
        configuration = wanted;
        outputs.Configure(wanted.Outputs, wanted.OutputRules);
        armInput.Use(wanted.Arm.Input);
        sensors.Use(wanted.Sensors);
        tracker.Configure(wanted.Visits.Pause, wanted.StorageFilter, classifier.Configure(wanted.Visits.Classifies));
        video.Configure(wanted.Storage.SaveEvents ? wanted.Video : null, wanted.Camera.Memory);
        detection.Settings = wanted.ChoosesThreads
            ? wanted.Detection with { Threads = Math.Min(options.Cores, MostUsefulThreads) }
            : wanted.Detection;
        zonesInUse = [.. wanted.Detection.Zones.Select(ZoneStatus.Of)];
        ignoredInUse = [.. wanted.Detection.IgnoreAreas.Select(ZoneStatus.CornersOf)];
        listeners.Configure(wanted.Listeners);
        publisher.Invalidate();
    }

    private void Tick()
    {
        lock (ticking)
        {
            if (stopped)
                return;
            TimeSpan now = Clock.Now();
            wall.FollowSystemZone();
            outputs.Update(findSensor, hasFrames: now - meter.LastFrameAt < configuration.Camera.StallTimeout);
            tracker.Tick(configuration.Detection.MaximumEventLength, findSensor);
            arming.Tick();
            classifier.Tick(now);
            video.Tick(now);
            storage.Tick(now);
            integrationFaults.Tick(now);
            state.LogWithheld();
            shedder.Check(new LoadSample(now, meter.Frames, mailbox.Overtaken, mailbox.IdleTime), configuration, detection.Width);
            damage.Check(now, meter.Frames + mailbox.Overtaken, capture.BrokenFrames);
            publisher.Tick(now, new StatusPublisher.Signs(camera.State, state.Now, recorder.LastEvent, visits.Tally));
        }
    }

    private StorageSettings? LaterMaskLimits() =>
        storage.Settings.SaveEvents && !shedder.SkipsLaterMasks ? storage.Settings : null;

    private IReadOnlyList<IntegrationStatus> Integrations() =>
        [.. listeners.Statuses, .. new[] { storage.Copier.Status, video.Status }.OfType<IntegrationStatus>()];

    private void FollowSensor(SensorSettings? activated)
    {
        outputs.Update(findSensor);
        if (activated is { Triggers: true })
            tracker.Trigger(activated);
    }

    private void ReportOutputs() => state.Replace(
        fault => fault.Source.StartsWith(Fault.SourceForOutput(""), StringComparison.Ordinal), () => outputs.Faults);
}
