using System.Collections.Concurrent;
using Qmod.Capture;
using Qmod.Detection;
using Qmod.Outputs;
using Qmod.Scenes;
using Qmod.Storage;
using Qmod.Tests;

namespace Qmod.Service.Tests;

/// <summary>A service with generated footage, simulated relays and a folder of its own, and a record of all it does.</summary>
internal sealed class ServiceBench : IDisposable, IListenerSettings
{
    public const int ChangeFrame = 20;

    private readonly CancellationTokenSource stop = new();
    private readonly LineWriter writer = new();
    private Task? running;

    public ServiceBench()
    {
        Log = new ServiceLog(writer);
        Configuration = new ServiceConfiguration
        {
            Detection = new DetectorSettings { WorkingWidth = 128 },
            Storage = new StorageSettings { Directory = Scratch["store"], MinimumFreeBytes = 0 },
            Outputs =
            [
                new OutputSettings("relay", new NativeLine(null, 17)),
                OutputSettings.For(OutputRole.Fault, "fault", new NativeLine(null, 23)),
            ],
            Visits = new VisitSettings { Classifies = false },
            Video = null,
            Socket = Scratch["qmod.sock"],
            Listeners = [this],
        };
        Options = new ServiceOptions
        {
            OpenSource = _ =>
                Cameras.TryDequeue(out IFrameSource? camera) ? camera : throw new CaptureException("There is no camera."),
            CreateLine = output => new SimulatedRelay(on => Switched(output.Name, on)),
            ArmFile = Scratch["state/arm.json"],
        };
    }

    public ScratchDirectory Scratch { get; } = new();

    public ServiceConfiguration Configuration { get; set; }

    public ServiceOptions Options { get; set; }

    public ServiceLog Log { get; }

    /// <summary>Of <see cref="Play"/>.</summary>
    public SteppedClock Clock { get; } = new();

    public DetectionService? Service { get; private set; }

    /// <summary>Each attempt to open the camera takes the next.</summary>
    public ConcurrentQueue<IFrameSource> Cameras { get; } = [];

    /// <summary>Known once a listener has been started.</summary>
    public IServiceControl? Control { get; private set; }

    public ServiceStatus Status => (Service ?? Control)?.Status ?? new ServiceStatus();

    public ConcurrentQueue<string> Happenings { get; } = [];

    public ConcurrentQueue<EventNotice> Notices { get; } = [];

    public Action<string>? Observer { get; set; }

    string IListenerSettings.Name => "bench";

    NoticeKinds IListenerSettings.Wanted =>
        NoticeKinds.Events | NoticeKinds.ZoneEntries | NoticeKinds.Faults | NoticeKinds.Arming;

    public StoredEvent[] Saved => [.. EventReader.ReadAll(Configuration.Storage.Directory, Assert.Fail)];

    /// <summary>An object that starts to move at <see cref="ChangeFrame"/>, and is in view for some 50 frames more.</summary>
    public static Scene Crossing(int frames = 60, int width = 128) => Quiet(frames, width) with
    {
        Objects =
            [new SceneObject { Start = ChangeFrame / 20.0, Position = new(0.2f, 0.62f), Velocity = new(90, 0), Size = 0.04f }],
    };

    public static Scene Quiet(int frames, int width = 128) =>
        new() { Seed = 3, Width = width, Height = width * 3 / 4, FrameRate = 20, Frames = frames };

    public int Logged(string text)
    {
        Log.Flush();
        return writer.Lines.Count(line => line.Contains(text, StringComparison.Ordinal));
    }

    public string Switches(string output) =>
        string.Concat(
            Happenings.Select(happening => happening == $"{output} on" ? "1" : happening == $"{output} off" ? "0" : ""));

    /// <summary>
    /// Runs a service on this thread to the scene's end. The clock steps from frame to frame, each time that all has settled.
    /// </summary>
    public SceneCamera Play(Scene scene, Action<long>? beforeFrame = null)
    {
        using CancellationTokenSource finished = new();
        using DetectionService service = Service = new(Configuration, Options with { Clock = Clock }, Log);
        SceneCamera camera = new(scene, frame =>
        {
            Waiting.Until(() => service.Status.Frames >= frame || finished.IsCancellationRequested);
            Assert.True(service.Settled().Wait(Waiting.Patience));
            Clock.Pass(TimeSpan.FromSeconds(1 / scene.FrameRate));
            beforeFrame?.Invoke(frame);
            if (frame == scene.Frames)
                finished.Cancel();
        });
        Cameras.Enqueue(camera);
        service.Run(finished.Token);
        return camera;
    }

    /// <summary>Plugs in a camera that waits for each frame to be watched, and that falls silent after its last.</summary>
    public SceneCamera Plug(Scene scene)
    {
        long? first = null;
        SceneCamera camera = new(scene, frame => WaitForFrames((first ??= Status.Frames) + frame));
        Cameras.Enqueue(camera);
        return camera;
    }

    /// <summary>Starts it as <c>qmod run</c> does.</summary>
    public ServiceHost Start(Func<ServiceConfiguration>? load = null) => Start(new PlainSource(load ?? (() => Configuration)));

    public ServiceHost Start(IConfigurationSource source)
    {
        ServiceHost host = new(source, Options, Log);
        running = Task.Factory.StartNew(() => host.Run(stop.Token), TaskCreationOptions.LongRunning);
        Waiting.Until(() => Path.Exists(Configuration.Socket) && Status.State != ServiceState.Starting || running.IsCompleted);
        return host;
    }

    public void Stop()
    {
        stop.Cancel();
        Assert.True(running?.Wait(Waiting.Patience) ?? true);
    }

    public void Dispose()
    {
        Stop();
        Log.Dispose();
        Scratch.Dispose();
    }

    IServiceListener IListenerSettings.Start(IServiceControl service)
    {
        Control = service;
        return new Listener(this);
    }

    private void WaitForFrames(long frames) => Waiting.Until(() => Status.Frames >= frames || stop.IsCancellationRequested);

    private void Switched(string output, bool on) => Note($"{output} {(on ? "on" : "off")}");

    private void Note(string happening)
    {
        Observer?.Invoke(happening);
        Happenings.Enqueue(happening);
    }

    private sealed class Listener(ServiceBench bench) : IServiceListener
    {
        public string? Problem => null;

        public void Hear(Notice notice)
        {
            if (notice is EventNotice about)
                bench.Notices.Enqueue(about);
            bench.Note(notice switch
            {
                EventNotice(var record, _, _) => record.End is null ? "started" : "ended",
                ZoneNotice(_, _, var zone) => $"entered {zone}",
                FaultNotice(var fault, var active) => $"{fault.Kind} {(active ? "raised" : "cleared")}",
                _ => notice is ArmNotice { Armed: true } ? "armed" : "disarmed",
            });
        }

        public void Configure(IListenerSettings settings)
        {
        }

        public void Dispose()
        {
        }
    }

    private sealed class PlainSource(Func<ServiceConfiguration> load) : IConfigurationSource
    {
        public ServiceConfiguration Load() => load();

        public ServiceConfiguration LoadOrRecover(out string? problem)
        {
            problem = null;
            return load();
        }

        public void KeepAsGood()
        {
        }
    }

    private sealed class LineWriter : StringWriter
    {
        public ConcurrentQueue<string> Lines { get; } = [];

        public override void WriteLine(string? value) => Lines.Enqueue(value!);
    }
}
