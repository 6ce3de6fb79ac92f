using Qmod.Outputs;
using Qmod.Outputs.Hardware;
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
    private readonly HardwareLines hardware = new();
    private readonly FrameMeter meter = new();
    private readonly FrameMailbox mailbox = new();
    private readonly OutputBank outputs;
    private readonly ListenerSet listeners;
    private readonly StateBoard state;
    private readonly StorageKeeper storage;
    private readonly VideoRecorder video;
    private readonly EventRecorder recorder;
    private readonly EventTracker tracker;
    private readonly WallClock wall;
    private readonly SensorSet sensors;
    private readonly Func<string, Sensor?> findSensor;
    private readonly OutputGuard guard;
    private readonly CameraWatch camera;
    private readonly ArmKeeper arming;
    private readonly ArmInput armInput;
    private readonly SpareArmCopies spareCopies;
    private readonly CaptureLoop capture;
    private readonly DetectionLoop detection;
    private readonly StatusPublisher publisher;
    private readonly LoadShedder shedder;
    private readonly DamageAdvisor damage;
    private readonly Lock configuring = new(), ticking = new();
    private volatile ServiceConfiguration configuration;
    private volatile bool stopped, outputsAreChanging;

    /// <summary>Takes the storage directory, and drives every output to off.</summary>
    /// <exception cref="StorageInUseException">Another service has the directory. No output has been touched.</exception>
    public DetectionService(ServiceConfiguration configuration, ServiceOptions options, ServiceLog log)
    {
        (this.configuration, this.options, Log, started) = (configuration, options, log, options.Clock.Now());
        outputs = new OutputBank(options.CreateLine ?? hardware.Create, (_, _) => ReportOutputs(), Clock);
        listeners = new ListenerSet(this);
        state = new StateBoard(outputs, listeners, log, Clock);
        storage = new StorageKeeper(configuration.Storage, options, state, log, ReconcileArming);
        video = new VideoRecorder(storage, listeners, options, log);
        recorder = new EventRecorder(outputs, storage, video, listeners, log, Clock);
        shedder = new LoadShedder(log, Clock);
        tracker = new EventTracker(state, outputs, recorder, () => storage.Settings, shedder, Clock);
        wall = new WallClock(Clock, options.SystemRoot);
        sensors = new SensorSet(options, state, FollowSensor);
        findSensor = sensors.Find;
        guard = new OutputGuard(outputs, wall, findSensor);
        camera = new CameraWatch(state, recorder);
        arming = new ArmKeeper(tracker, state, log, Clock, wall);
        armInput = new ArmInput(arming, state, options);
        spareCopies = new SpareArmCopies(options, log);
        capture = new CaptureLoop(configuration.Camera, options, mailbox, video, log);
        detection = new DetectionLoop(options, mailbox, tracker, camera, meter, shedder);
        publisher = new StatusPublisher(this, listeners, options.Systemd);
        damage = new DamageAdvisor(log, Clock);

        ArmChoice? stored = configuration.Storage.SaveEvents ? ArmFiles.ReadFolder(configuration.Storage.Directory) : null;
        arming.Start(configuration.Arm, [stored, .. spareCopies.Read(configuration)]);
        Apply(configuration);
    }

    public ServiceLog Log { get; }

    public TimeProvider Clock => options.Clock;

    public OutputBank Outputs => outputs;

    public IReadOnlyList<string> Zones => [.. configuration.Detection.Zones.Select(zone => zone.Name)];

    public ServiceStatus Status
    {
        get
        {
            (bool armed, IReadOnlyList<string>? motion, IReadOnlyList<Fault> faults) = state.Now;
            double threshold = configuration.Detection.Threshold;
            bool hasHours = configuration.Arm.Hours is not null || configuration.OutputRules.Any(rule => rule.Hours is not null);
            ServiceStatus status = new()
            {
                State = camera.State,
                Armed = armed,
                NextArmChange = arming.NextChange,
                ClockSet = hasHours ? wall.Now is not null : null,
                UptimeSeconds = FrameMeter.Rounded((Clock.Now() - started).TotalSeconds),
                Configuration = configuration.File,
                Camera = capture.CameraName,
                CameraMode = capture.CameraMode,
                SensorShare = capture.SensorShare,
                WorkingWidth = detection.Width,
                Threads = detection.Settings.Threads,
                DroppedFrames = capture.DroppedFrames + mailbox.Overtaken,
                BrokenFrames = capture.BrokenFrames,
                Threshold = double.IsFinite(threshold) ? FrameMeter.Rounded(threshold) : null,
                Motion = motion is not null,
                ActiveZones = motion ?? [],
                Events = recorder.MotionEvents,
                LastEvent = recorder.LastEvent,
                StoredBytes = storage.StoredBytes,
                UnsavedEvents = storage.UnsavedEvents,
                Outputs = [.. outputs.States.Select(output => OutputStatus.Of(output.Settings, output.On))],
                Inputs = sensors.Statuses,
                Faults = faults,
                Integrations = video.Status is { } recording ? [.. listeners.Statuses, recording] : listeners.Statuses,
            };
            return meter.Fill(status, Clock.Now());
        }
    }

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
            storage.Configure(wanted.Storage);
            arming.Configure(wanted.Arm);
            Apply(wanted);
            capture.Use(wanted.Camera);
        }

        SaveArming();
    }

    public void SetArmed(bool armed, string by)
    {
        arming.Choose(armed, by);
        SaveArming();
    }

    /// <summary>Arms after a delay. A service that is armed already stays so.</summary>
    public void ArmIn(TimeSpan delay, string by)
    {
        if (state.Now.Armed)
            arming.Choose(true, by);
        else
            arming.Pause(delay, thenYields: false, by);
        SaveArming();
    }

    public void DisarmFor(TimeSpan length, string by)
    {
        arming.Pause(length, thenYields: true, by);
        SaveArming();
    }

    public void CountDropped(string listener, int notices, string why) => listeners.CountDropped(listener, notices, why);

    public Task<Snapshot> RequestSnapshot() => detection.RequestSnapshot();

    /// <summary>Completes once all that has happened has reached the outputs, the disk and the listeners' queues.</summary>
    public async Task Settled()
    {
        await recorder.Drained;
        await storage.Drained;
        await outputs.Served;
    }

    /// <summary>Switches the outputs off first, and then gives what is queued a few seconds to be saved and sent.</summary>
    public void Dispose()
    {
        lock (configuring)
        {
            (stopped, outputsAreChanging) = (true, true);
            outputs.Dispose();
        }

        armInput.Dispose();
        sensors.Dispose();
        capture.Dispose();
        detection.Dispose();
        recorder.Dispose();
        video.Dispose();
        storage.Dispose();
        listeners.Tell(new StatusNotice(Status));
        listeners.Dispose();
        hardware.Dispose();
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
        guard.Use(wanted.OutputRules, driven);
        (configuration, outputsAreChanging) = (wanted, true);
        outputs.Configure(wanted.Outputs);
        outputsAreChanging = false;
        ReportOutputs();
        armInput.Use(wanted.Arm.Input);
        sensors.Use(wanted.Sensors);
        video.Configure(wanted.Storage.SaveEvents ? wanted.Video : null);
        detection.Settings = wanted.ChoosesThreads
            ? wanted.Detection with { Threads = Math.Min(options.Cores, MostUsefulThreads) }
            : wanted.Detection;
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
            outputs.SetHealthy(now - meter.LastFrameAt < configuration.Camera.StallTimeout);
            guard.Update();
            tracker.Tick(configuration.Detection.MaximumEventLength, findSensor);
            if (arming.Tick())
                SaveArming();
            video.Tick(now);
            storage.Tick(now);
            state.LogWithheld();
            shedder.Check(new LoadSample(now, meter.Frames, mailbox.Overtaken, mailbox.IdleTime), configuration, detection.Width);
            damage.Check(now, meter.Frames + mailbox.Overtaken, capture.BrokenFrames);
            publisher.Tick(now, new StatusPublisher.Signs(camera.State, state.Now, recorder.LastEvent));
        }
    }

    private void FollowSensor(SensorSettings? activated)
    {
        guard.Update();
        if (activated is { Triggers: true })
            tracker.Trigger(activated);
    }

    private void SaveArming()
    {
        storage.TidySoon();
        spareCopies.Write(configuration, () => arming.Choice);
    }

    private ArmChoice? ReconcileArming(ArmChoice? found)
    {
        ArmChoice? wanted = arming.Reconcile(found);
        spareCopies.Write(configuration, () => arming.Choice);
        return wanted;
    }

    /// <summary>Not during a change, when an output that has only been replaced would seem to be mended.</summary>
    private void ReportOutputs()
    {
        if (outputsAreChanging)
            return;
        state.Replace(fault => fault.Source.StartsWith(Fault.SourceForOutput(""), StringComparison.Ordinal), () =>
            from broken in outputs.Problems
            let output = broken.Settings
            select new Fault(FaultKind.Gpio, Fault.SourceForOutput(output.Name), $"{output.Line}: {broken.Problem}"));
    }
}
