using Qmod.Capture;
using Qmod.Outputs;
using Qmod.Outputs.Hardware;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>The live service: camera, detector, outputs, storage and listeners, each on its own threads.</summary>
/// <remarks>Construct it, call <see cref="Run"/> once, and dispose of it. Its other members are safe from any thread.</remarks>
internal sealed class DetectionService : IServiceControl, IDisposable
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromSeconds(0.25);

    private readonly ServiceOptions options;
    private readonly TimeSpan started = Camera.Now;
    private readonly HardwareLines hardware = new();
    private readonly FrameMeter meter = new();
    private readonly FrameMailbox mailbox;
    private readonly FaultBoard faults;
    private readonly StorageKeeper storage;
    private readonly OutputBank outputs;
    private readonly ListenerSet listeners;
    private readonly EventRecorder recorder;
    private readonly EventTracker tracker;
    private readonly CaptureLoop capture;
    private readonly DetectionLoop detection;
    private readonly StatusPublisher publisher;
    private readonly OverloadAdvisor advisor;
    private readonly Lock configuring = new(), arming = new();
    private volatile ServiceConfiguration configuration;
    private SwitchInput? armInput;
    private bool stopped;

    /// <summary>Takes the storage directory, and drives every output to off.</summary>
    /// <exception cref="StorageInUseException">Another service has the directory. No output has been touched.</exception>
    public DetectionService(ServiceConfiguration configuration, ServiceOptions options, ServiceLog log)
    {
        (this.configuration, this.options, Log) = (configuration, options, log);
        faults = new FaultBoard(log, options.Clock, OnFault);
        storage = new StorageKeeper(configuration.Storage, options, faults);
        outputs = new OutputBank(options.CreateLine ?? hardware.Create, OnOutputProblem);
        listeners = new ListenerSet(log, options.Clock);
        mailbox = new FrameMailbox(options.LockStep);
        capture = new CaptureLoop(options, mailbox, faults, log);
        recorder = new EventRecorder(outputs, storage, listeners, log);
        tracker = new EventTracker(outputs, recorder, faults, options.Clock, () => capture.CameraName);
        detection = new DetectionLoop(mailbox, tracker, meter);
        publisher = new StatusPublisher(this, listeners, options.Systemd);
        advisor = new OverloadAdvisor(log);

        tracker.Armed = configuration.Arm.AtStart == ArmAtStart.Last
            ? !storage.WasLeftDisarmed
            : configuration.Arm.AtStart == ArmAtStart.Armed;
        if (!tracker.Armed)
            log.Notice("Starting disarmed. 'qmod arm' arms it.");
        Apply(configuration, armInputChanged: true);
    }

    public ServiceLog Log { get; }

    public OutputBank Outputs => outputs;

    public IReadOnlyList<string> Zones => [.. configuration.Detection.Zones.Select(zone => zone.Name)];

    public ServiceStatus Status
    {
        get
        {
            IReadOnlyList<string>? motion = tracker.Motion;
            double threshold = configuration.Detection.Threshold;
            ServiceStatus status = new()
            {
                State = capture.State,
                Armed = tracker.Armed,
                UptimeSeconds = FrameMeter.Rounded((Camera.Now - started).TotalSeconds),
                Configuration = configuration.File,
                Camera = capture.CameraName,
                DroppedFrames = capture.DroppedFrames + mailbox.Overtaken,
                BrokenFrames = capture.BrokenFrames,
                Threshold = double.IsFinite(threshold) ? FrameMeter.Rounded(threshold) : null,
                Motion = motion is not null,
                ActiveZones = motion ?? [],
                Events = recorder.MotionEvents,
                LastEvent = recorder.LastEvent,
                StoredBytes = storage.StoredBytes,
                Outputs = [.. outputs.States.Select(state => OutputStatus.Of(state.Settings, state.On))],
                Faults = faults.Standing,
            };
            return meter.Fill(status, Camera.Now);
        }
    }

    /// <summary>Detects on the calling thread until cancelled, or in lock-step until the source ends.</summary>
    public void Run(CancellationToken cancellation)
    {
        using CancellationTokenRegistration wake = cancellation.Register(mailbox.Wake);
        using ManualResetEventSlim finished = new(false, spinCount: 0);
        Thread supervisor = new(() => Supervise(finished)) { Name = "supervisor", IsBackground = true };
        lock (configuring)
            capture.Use(configuration.Camera);
        supervisor.Start();
        options.Systemd?.Ready();
        try
        {
            while (!cancellation.IsCancellationRequested && detection.Step())
            {
                TimeSpan now = Camera.Now;
                if (!capture.IsHung(now))
                    options.Systemd?.FeedWatchdog(now);
                if (options.LockStep)
                    CatchUp();
            }
        }
        finally
        {
            detection.Dispose();
            finished.Set();
            supervisor.Join();
            options.Systemd?.Stopping();
        }

        if (options.LockStep)
            CatchUp();
        capture.EndedBy?.Throw();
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
            Apply(wanted, armInputChanged: wanted.Arm.Input != configuration.Arm.Input);
            capture.Use(wanted.Camera);
        }
    }

    public void SetArmed(bool armed, string by)
    {
        lock (arming)
        {
            if (tracker.Armed == armed)
                return;
            tracker.Armed = armed;
            mailbox.Wake();
            if (configuration.Arm is { AtStart: ArmAtStart.Last, Input: null })
                storage.RememberArmed(armed);
            Log.Notice($"{(armed ? "Armed" : "Disarmed")} by {by}.");
            listeners.Tell(listener => listener.ArmChanged(armed));
        }
    }

    public Task<Snapshot> RequestSnapshot() => detection.RequestSnapshot();

    /// <summary>Switches the outputs off first, and then gives what is queued a few seconds to be saved and sent.</summary>
    public void Dispose()
    {
        lock (configuring)
        {
            stopped = true;
            outputs.Dispose();
        }

        armInput?.Dispose();
        capture.Dispose();
        detection.Dispose();
        recorder.Dispose();
        storage.Dispose();
        listeners.Dispose();
        hardware.Dispose();
    }

    private void Apply(ServiceConfiguration wanted, bool armInputChanged)
    {
        configuration = wanted;
        foreach (ConfigurationProblem warning in wanted.Warnings)
            Log.Warning(warning.ToString());
        if (armInputChanged)
            armInput?.Dispose();
        outputs.Configure(wanted.Outputs);
        (detection.Settings, tracker.Storage) = (wanted.Detection, wanted.Storage);
        if (armInputChanged)
            WatchArmInput(wanted.Arm.Input);

        listeners.Replace(wanted.Listeners, this);
        lock (arming)
            listeners.Tell(listener => listener.ArmChanged(tracker.Armed));
        faults.Repeat(fault => listeners.Tell(listener => listener.FaultChanged(fault, active: true)));
        publisher.Invalidate();
    }

    private void WatchArmInput(InputSettings? input)
    {
        void Report(string? problem) =>
            faults.Report(FaultKind.Gpio, "arm input", problem is null ? null : $"{input!.Line}: {problem}");
        Report(null);
        armInput = input is null ? null : new SwitchInput(input, active => SetArmed(active, "the arm input"), Report);
    }

    private void Supervise(ManualResetEventSlim finished)
    {
        do
        {
            TimeSpan now = Camera.Now;
            outputs.SetHealthy(now - meter.LastFrameAt < configuration.Camera.StallTimeout);
            storage.Tick(now);
            faults.LogWithheld();
            advisor.Check(now, meter.Frames, mailbox.Overtaken, detection.Settings);
            publisher.Tick(now, new StatusPublisher.Signs(capture.State, tracker.Armed, tracker.Motion, recorder.LastEvent));
        }
        while (!finished.Wait(TickInterval));
    }

    private void CatchUp()
    {
        outputs.WaitUntilServed(TimeSpan.FromMinutes(1));
        recorder.Drain();
        storage.Drain();
        listeners.Drain();
        Log.Flush();
    }

    private void OnFault(Fault fault, bool active, bool anyStanding)
    {
        outputs.SetFaulty(anyStanding);
        listeners.Tell(listener => listener.FaultChanged(fault, active));
        publisher.Invalidate();
    }

    private void OnOutputProblem(OutputSettings output, string? problem) =>
        faults.Report(FaultKind.Gpio, Fault.SourceForOutput(output.Name), problem is null ? null : $"{output.Line}: {problem}");
}
