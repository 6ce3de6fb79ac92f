using System.Collections.Concurrent;
using Qmod.Capture;
using Qmod.Detection;
using Qmod.Outputs;
using Qmod.Scenes;
using Qmod.Storage;
using Qmod.Tests;
using Qmod.Vision;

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
            Socket = Scratch["qmod.sock"],
            Listeners = [this],
        };
        Options = new ServiceOptions
        {
            OpenSource = _ =>
                Cameras.TryDequeue(out IFrameSource? camera) ? camera : throw new CaptureException("There is no camera."),
            CreateLine = output => new SimulatedRelay(on => Switched(output.Name, on)),
        };
    }

    public ScratchDirectory Scratch { get; } = new();

    public ServiceConfiguration Configuration { get; set; }

    public ServiceOptions Options { get; set; }

    public ServiceLog Log { get; }

    /// <summary>Each attempt to open the camera takes the next.</summary>
    public ConcurrentQueue<IFrameSource> Cameras { get; } = [];

    /// <summary>Known once a listener has been started.</summary>
    public IServiceControl? Control { get; private set; }

    public ServiceStatus Status => Control?.Status ?? new ServiceStatus();

    public ConcurrentQueue<string> Happenings { get; } = [];

    public ConcurrentQueue<EventNotice> Notices { get; } = [];

    public Action<string>? Observer { get; set; }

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

    public SceneCamera RunInLockStep(Scene scene, Action<long>? beforeFrame = null)
    {
        SceneCamera camera = new(scene, beforeFrame, endless: false);
        Cameras.Enqueue(camera);
        using DetectionService service = new(Configuration, Options with { LockStep = true }, Log);
        service.Run(stop.Token);
        return camera;
    }

    /// <summary>Plugs in a camera that waits for each frame to be watched, and that falls silent after its last.</summary>
    public SceneCamera Plug(Scene scene)
    {
        long? first = null;
        SceneCamera camera = new(scene, frame => WaitForFrames((first ??= Status.Frames) + frame), endless: true);
        Cameras.Enqueue(camera);
        return camera;
    }

    /// <summary>Starts it as <c>qmod run</c> does.</summary>
    public ServiceHost Start(Func<ServiceConfiguration>? load = null)
    {
        ServiceHost host = new(load ?? (() => Configuration), Options, Log);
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
        public void EventStarted(EventNotice notice) => Hear("started", notice);

        public void EventEnded(EventNotice notice) => Hear("ended", notice);

        public void FaultChanged(Fault fault, bool active) => bench.Note($"{fault.Kind} {(active ? "raised" : "cleared")}");

        public void ArmChanged(bool armed) => bench.Note(armed ? "armed" : "disarmed");

        public void Dispose()
        {
        }

        private void Hear(string what, EventNotice notice)
        {
            bench.Notices.Enqueue(notice);
            bench.Note(what);
        }
    }

    private sealed class LineWriter : StringWriter
    {
        public ConcurrentQueue<string> Lines { get; } = [];

        public override void WriteLine(string? value) => Lines.Enqueue(value!);
    }
}

/// <param name="endless">After the last frame it waits, as a camera does, until it is unplugged or closed.</param>
internal sealed class SceneCamera(Scene scene, Action<long>? beforeFrame, bool endless) : IFrameSource
{
    private readonly SceneRenderer renderer = new(scene);
    private volatile bool unplugged;
    private long next, allocatedAtReturn;

    /// <summary>What the reading thread has allocated between reads, so not in drawing the frames.</summary>
    public long BytesAllocatedByReader { get; private set; }

    public void Unplug() => unplugged = true;

    public bool TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation)
    {
        BytesAllocatedByReader += GC.GetAllocatedBytesForCurrentThread() - allocatedAtReturn;
        beforeFrame?.Invoke(next);
        if (next == scene.Frames && endless)
            WaitForTheEnd(cancellation);
        if (unplugged)
            throw new CaptureException("The camera was unplugged.");
        time = renderer.TimeOf(next);
        frame = next < scene.Frames ? renderer.Render(next) : default;
        allocatedAtReturn = GC.GetAllocatedBytesForCurrentThread();
        return next++ < scene.Frames;
    }

    public void Dispose()
    {
    }

    // Apart from TryRead, which would otherwise allocate the closure at every frame.
    private void WaitForTheEnd(CancellationToken cancellation) =>
        Waiting.Until(() => unplugged || cancellation.IsCancellationRequested);
}
