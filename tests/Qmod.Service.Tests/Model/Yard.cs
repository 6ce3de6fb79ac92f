using System.Collections.Concurrent;
using Qmod.Capture;
using Qmod.Classification;
using Qmod.Configuration;
using Qmod.Outputs;
using Qmod.Storage;
using Qmod.Tests;
using Qmod.Vision;

namespace Qmod.Service.Tests;

/// <summary>A service from a configuration's text, with scripted visitors and inputs, on a stepped clock.</summary>
internal sealed class Yard : IFrameSource
{
    private static readonly TimeSpan Step = TimeSpan.FromSeconds(0.25);

    private readonly BlockingCollection<bool> frames = [];
    private readonly ConcurrentDictionary<int, bool> levels = [];
    private readonly ConcurrentDictionary<int, (Action<bool> Changed, Action<string?> Report)> inputs = [];
    private readonly ServiceLog log = new(TextWriter.Null);
    private CancellationTokenSource stop = new();
    private Task? running;
    private volatile World world = new();

    public ScratchDirectory Scratch { get; } = new(inMemory: true);

    public SteppedClock Clock { get; } = new();

    public DetectionService Service { get; private set; } = null!;

    public RecordingListener Listener { get; } = new("listener");

    /// <summary>The storage directory's name.</summary>
    public string Store { get; set; } = "store";

    public string Ffmpeg { get; set; } = "ffmpeg";

    /// <summary>The stepped clock outruns a healthy encoder.</summary>
    public TimeSpan EncoderPatience { get; set; } = TimeSpan.FromDays(1);

    /// <summary>As the product does. Most tests have no use for an encoder.</summary>
    public bool FilmsUnasked { get; set; }

    public double PixelAspect { get; set; } = 1;

    /// <summary>Null for the scripted one. Nothing waits for the looks of any other.</summary>
    public Func<IClassifier>? Classifier { get; set; }

    /// <summary>Of the camera's square frames.</summary>
    public int Side { get; set; } = ScriptedDetector.Side;

    public bool IsArmed => Service.Status.Armed;

    public EventRecord[] Saved => [.. EventReader.ReadAll(Scratch[Store], Assert.Fail).Select(stored => stored.Record)];

    public VisitRecord[] Visits =>
        [.. VisitReader.Gather(EventReader.ReadAll(Scratch[Store], Assert.Fail)).Select(visit => visit.Record)];

    public bool IsOn(int line) => levels.GetValueOrDefault(line);

    /// <summary>Stops the last, if there is one.</summary>
    public void Start(string configuration, Action? whileStopped = null)
    {
        Stop();
        whileStopped?.Invoke();
        Service = new DetectionService(Read(configuration), new ServiceOptions
        {
            Clock = Clock,
            OpenSource = _ => this,
            CreateDetector = (_, _, settings) => new ScriptedDetector(settings, () => world, Side),
            CreateClassifier = Classifier ?? (() => new ScriptedClassifier(() => world)),
            CreateLine = output => new SimulatedRelay(on => levels[((NativeLine)output.Line).Offset!.Value] = on),
            OpenInput = (input, changed, report, _) =>
            {
                inputs[input.Line.Offset!.Value] = (changed, report);
                changed(levels.GetValueOrDefault(input.Line.Offset!.Value));
                return Stream.Null;
            },
            Ffmpeg = Ffmpeg,
            EncoderPatience = EncoderPatience,
            VideoNiceness = 0,
            SystemRoot = Scratch.Path,
            ArmFile = Scratch["state/arm.json"],
        }, log);
        CancellationToken token = (stop = new CancellationTokenSource()).Token;
        running = Task.Factory.StartNew(() => Service.Run(token), TaskCreationOptions.LongRunning);
        Watch(0.25);
    }

    public void Reload(string configuration) => Service.Reload(Read(configuration));

    public void See(params Visitor[] visitors)
    {
        world = world with { Visitors = [.. visitors] };
        Watch(0.25);
    }

    public void SetInput(int line, bool active)
    {
        inputs[line].Changed(levels[line] = active);
        Settle();
    }

    public void BreakInput(int line) => inputs[line].Report("The chip has gone.");

    public void Unplug()
    {
        frames.Add(false);
        Waiting.Until(() => Service.Status.State == ServiceState.NoCamera);
    }

    /// <summary>Lets time pass with no frame.</summary>
    public void Wait(double seconds)
    {
        Clock.Pass(TimeSpan.FromSeconds(seconds));
        Settle();
    }

    public void Watch(double seconds)
    {
        for (int step = 0; step < seconds / Step.TotalSeconds; step++)
        {
            long before = Service.Status.Frames;
            Clock.Pass(Step);
            frames.Add(true);
            Waiting.Until(() => Service.Status.Frames > before);
            Settle();
        }
    }

    public void Close()
    {
        Stop();
        log.Dispose();
        Scratch.Dispose();
    }

    bool IFrameSource.TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation)
    {
        frame = frames.Take(cancellation)
            ? FrameView.Packed(PixelFormat.Grey, Side, Side, new byte[Side * Side]) with { PixelAspect = PixelAspect }
            : throw new CaptureException("Unplugged.");
        time = Clock.Uptime;
        return true;
    }

    void IDisposable.Dispose()
    {
    }

    private void Settle() => Assert.True(
        Task.WhenAll(Service.Settled(), Classifier is null ? Service.Looked : Task.CompletedTask).Wait(Waiting.Patience));

    private ServiceConfiguration Read(string text)
    {
        string storage = $"storage.directory = '{Store}'\nstorage.min_free_megabytes = 0\n";
        ServiceConfiguration read = ConfigurationLoader.Parse(storage + text, Scratch["qmod.toml"], chips: []);
        return read with { Listeners = [Listener], Video = FilmsUnasked || read.Video?.IsRequired == true ? read.Video : null };
    }

    private void Stop()
    {
        if (running is null)
            return;
        stop.Cancel();
        Assert.True(running.Wait(Waiting.Patience));
        Service.Dispose();
    }
}
