using System.CommandLine;
using System.Numerics;
using Qmod.Capture;
using Qmod.Evaluation;
using Qmod.Outputs;
using Qmod.Scenes;
using Qmod.Service;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Edge.Commands;

/// <summary><c>qmod demo</c>: the live service, with a generated scene for its camera and a simulated relay.</summary>
internal static class DemoCommand
{
    private const string MaskName = "mask.png", OverlayName = "overlay.jpg";

    private static readonly Scene Footage = new()
    {
        Seed = 4,
        Width = 640,
        Height = 360,
        Frames = 180,
        Noise = 2,
        Effects = [new Shake(1.5f), new Foliage()],
        Objects =
            [new() { Start = 2, Stop = 3.5, Shape = ObjectShape.Vehicle, Size = 0.035f, Position = new Vector2(0.2f, 0.78f) }],
    };

    public static Command Create()
    {
        Option<string?> output = new("--out")
        {
            Description = "The folder for the pictures and the event. Default: qmod-demo.",
            HelpName = "DIR",
        };
        Command command = new(
            "demo", "Run the whole service on a generated scene, with a simulated relay. It needs no hardware.") { output };
        command.SetAction(parsed => Run(parsed.PathOf(output) ?? "qmod-demo", parsed.InvocationConfiguration.Output));
        return command.WithExamples("qmod demo", "qmod demo --out /tmp/demo");
    }

    private static int Run(string folder, TextWriter output)
    {
        Directory.CreateDirectory(folder);
        OutputFile.Png.Check(Path.Combine(folder, MaskName));
        OutputFile.Jpeg.Check(Path.Combine(folder, OverlayName));
        using StopSignals stop = new();
        using ServiceLog log = new(output);
        using CancellationTokenSource finished = CancellationTokenSource.CreateLinkedTokenSource(stop.Token);
        using PacedScene camera = new(Footage, log, finished);
        FirstAlarm first = new();
        ServiceConfiguration configuration = new()
        {
            Camera = new CameraSettings { Source = "a generated scene" },
            Storage =
                new StorageSettings { Directory = Path.GetFullPath(folder), MinimumFreeBytes = 0, MaximumBytes = long.MaxValue },
            Outputs = [new OutputSettings("relay", new NativeLine("simulated", 0))],
            Video = null,
            Arm = new ArmSettings(ArmAtStart.Armed),
            Listeners = [first],
        };
        ServiceOptions options = new()
        {
            OpenSource = _ => camera,
            CreateLine = _ => new SimulatedRelay(closed => log.Notice($"Simulated relay: {(closed ? "CLOSED" : "open")}.")),
        };

        log.Info("The camera shakes and trees sway. A car is parked, and will drive off.");
        using (DetectionService service = camera.Service = new(configuration, options, log))
            service.Run(finished.Token);
        stop.Token.ThrowIfCancellationRequested();
        log.Info(Conclude(first.Notice, camera.ChangeFrame, folder));
        log.Flush();
        return CommandLine.Done;
    }

    private static string Conclude(EventNotice? alarm, long change, string folder)
    {
        if (alarm is null)
            throw new CommandFailedException("The demo's car raised no alarm. This build is faulty; please report it.");
        if (alarm.Record.Frame < change)
        {
            throw new CommandFailedException(
                $"The demo raised a false alarm at frame {alarm.Record.Frame}. This build is faulty; please report it.");
        }

        string saved = EventLayout.Folder(folder, alarm.Record.Sequence);
        if (!Directory.Exists(saved))
            throw new CommandFailedException($"{folder}: the event could not be saved there. Choose another folder with --out.");

        string mask = Path.Combine(folder, MaskName), overlay = Path.Combine(folder, OverlayName);
        File.Copy(Path.Combine(saved, EventLayout.Mask), mask, overwrite: true);
        File.Copy(Path.Combine(saved, EventLayout.Alarm), overlay, overwrite: true);
        long delay = alarm.Record.Frame - change;
        return $"The alarm came {delay} frames ({delay / Footage.FrameRate:F2} s) after the car moved. See {overlay} and {mask}";
    }

    /// <summary>
    /// Gives frames no sooner than a camera would, nor before the service is done with the last, so that a slow machine shows
    /// the same. It says when the truth changes.
    /// </summary>
    private sealed class PacedScene(Scene scene, ServiceLog log, CancellationTokenSource finished) : IFrameSource
    {
        private readonly SceneSource source = new(scene);
        private TimeSpan? start;
        private long given;

        public DetectionService? Service { get; set; }

        public long ChangeFrame => source.Renderer.ChangeFrame!.Value;

        public bool TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation)
        {
            bool more = source.TryRead(out frame, out time, cancellation);
            while (Service!.Status.Frames < given || Camera.Now < (start ??= Camera.Now) + time)
            {
                if (cancellation.WaitHandle.WaitOne(2))
                    return false;
            }

            Service.Settled().Wait(cancellation);
            if (given++ == ChangeFrame)
                log.Info($"The car starts to move at frame {ChangeFrame}.");
            if (more)
                return true;

            // The end of the scene is no fault of the camera's.
            finished.Cancel();
            cancellation.WaitHandle.WaitOne();
            return false;
        }

        public void Dispose() => source.Dispose();
    }

    private sealed class FirstAlarm : IListenerSettings, IServiceListener
    {
        public EventNotice? Notice { get; private set; }

        public string Name => "demo";

        public NoticeKinds Wanted => NoticeKinds.Events;

        public string? Problem => null;

        public IServiceListener Start(IServiceControl service) => this;

        public void Hear(Notice notice) => Notice ??= (EventNotice)notice;

        public void Configure(IListenerSettings settings)
        {
        }

        public void Dispose()
        {
        }
    }
}
