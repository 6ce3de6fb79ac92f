using System.Collections.Concurrent;
using Qmod.Capture;
using Qmod.Detection;
using Qmod.Outputs;
using Qmod.Storage;
using Qmod.Tests;
using Qmod.Vision;

namespace Qmod.Service.Tests;

/// <summary>The service that ships, on its own threads and real files, in a <see cref="World"/> and on a stepped clock.</summary>
internal sealed class Rig : IFrameSource
{
    private static readonly Polygon Anywhere = new([]);

    private readonly SteppedClock clock = new();
    private readonly BlockingCollection<bool> frames = [];
    private readonly ConcurrentDictionary<int, bool> levels = [];
    private readonly ScratchDirectory scratch;
    private readonly ServiceLog log;
    private CancellationTokenSource stop = new();
    private Task running = Task.CompletedTask;
    private volatile World world = new();

    public Rig(ScratchDirectory scratch, ServiceLog log)
    {
        (this.scratch, this.log) = (scratch, log);
        foreach (string folder in (string[])["first", "second", "local", "state", "run"])
            Directory.CreateDirectory(scratch[folder]);
        Directory.CreateSymbolicLink(scratch["link"], scratch.Path);
        File.WriteAllText(scratch["camera"], "");
        Mount();
    }

    public DetectionService Service { get; private set; } = null!;

    public RecordingListener Prompt { get; private set; } = null!;

    public RecordingListener Slow { get; private set; } = null!;

    public World World
    {
        get => world;
        set
        {
            (World before, world) = (world, value);
            if (before.Disk != value.Disk)
                Mount();
            Slow.Stall(value.IsListenerStalled);
        }
    }

    public (bool Lamp, bool Gate, bool Fault) Relays =>
        (levels.GetValueOrDefault(1), levels.GetValueOrDefault(2), levels.GetValueOrDefault(3));

    public IEnumerable<EventRecord> SavedOn(string place) =>
        EventReader.ReadAll(scratch[$"{place}/store"], Assert.Fail).Select(stored => stored.Record);

    public void Start()
    {
        (Prompt, Slow, stop) = (new RecordingListener("prompt"), new RecordingListener("slow"), new CancellationTokenSource());
        ServiceOptions options = new()
        {
            Clock = clock,
            OpenSource = _ => this,
            CreateDetector = (_, _, settings) => new ScriptedDetector(settings, () => world),
            CreateLine = output => output.Line is NativeLine { Offset: < 4 and int line }
                ? new SimulatedRelay(on => levels[line] = on)
                : new BrokenLine(() => world.IsLineBroken),
            FreeBytes = _ => world.IsDiskFull ? 0 : long.MaxValue / 2,
            Ffmpeg = scratch["no-ffmpeg"],
            ArmFile = scratch["state/arm.json"],
        };
        Service = new DetectionService(Configuration(), options, log);
        running = Task.Factory.StartNew(() => Service.Run(stop.Token), TaskCreationOptions.LongRunning);
        if (!world.IsPlugged)
            Unplug();
    }

    public void Stop()
    {
        Slow.Stall(false);
        stop.Cancel();
        Assert.True(running.Wait(Waiting.Patience));
        Service.Dispose();
    }

    public void Reload() => Service.Reload(Configuration());

    public void Pass(TimeSpan time)
    {
        clock.Pass(time);
        Settle();
    }

    public void Settle() => Assert.True(Service.Settled().Wait(Waiting.Patience));

    public void Unplug()
    {
        frames.Add(false);
        Waiting.Until(() => Service.Status.State == ServiceState.NoCamera);
    }

    public void Watch()
    {
        long before = Service.Status.Frames;
        frames.Add(true);
        Waiting.Until(() => Service.Status.Frames > before);
    }

    /// <summary>Once it has been opened again, an absent camera is simply silent.</summary>
    bool IFrameSource.TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation)
    {
        bool isThere = frames.Take(cancellation);
        if (cancellation.IsCancellationRequested)
            frames.Add(isThere, CancellationToken.None);
        cancellation.ThrowIfCancellationRequested();
        frame = isThere ? ScriptedDetector.Frame : throw new CaptureException("Unplugged.");
        time = clock.Uptime;
        return true;
    }

    void IDisposable.Dispose()
    {
    }

    private void Mount()
    {
        File.Delete(scratch["mount"]);
        Directory.CreateSymbolicLink(scratch["mount"], world.Disk ?? "nowhere/at/all");
    }

    private ServiceConfiguration Configuration()
    {
        bool Is(Edit edit) => world.Edits.Contains(edit);
        string Spelt(string path) => scratch[Is(Edit.Spelling) ? $"link/{path}" : path];
        Zone gate = new("gate", Anywhere), lawn = new("lawn", Anywhere);
        return new ServiceConfiguration
        {
            Camera = new CameraSettings { Source = Spelt("camera"), FramesPerSecond = Is(Edit.CameraRate) ? 10 : null },
            Detection = new DetectorSettings
            {
                Sensitivity = Is(Edit.Sensitivity) ? 2 : 1,
                WorkingWidth = Is(Edit.WorkingWidth) ? 160 : 320,
                Zones = Is(Edit.ZoneOrder) ? [lawn, gate] : [gate, lawn],
            },
            Storage =
                new StorageSettings { Directory = Spelt(Is(Edit.Directory) ? "local/store" : "mount/store"), LaterMasks = 1 },
            Outputs =
            [
                new OutputSettings("lamp", new NativeLine(null, 1)) { Hold = Model.Hold },
                new OutputSettings("gate", new NativeLine(null, 2)) { Pulse = Model.Pulse },
                OutputSettings.For(OutputRole.Fault, "fault", new NativeLine(null, 3)),

                // Another polarity makes it another output, whose fault must go on all the same.
                new OutputSettings("spare", new NativeLine(null, 4)) { ActiveLow = Is(Edit.Sensitivity) },
            ],
            OutputRules = [new(new NativeLine(null, 2), new(["gate"])), new(new NativeLine(null, 4), new(["none"]))],
            Visits = new VisitSettings { Classifies = false },
            Socket = Spelt("run/socket"),
            Listeners = [Prompt, Slow],
        };
    }
}
