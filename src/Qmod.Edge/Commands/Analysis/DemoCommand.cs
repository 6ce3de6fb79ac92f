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
        using Interruption interruption = new();
        using ServiceLog log = new(output);
        using PacedScene camera = new(Footage, log);
        FirstAlarm first = new();
        ServiceConfiguration configuration = new()
        {
            Camera = new CameraSettings { Source = "a generated scene" },
            Storage =
                new StorageSettings { Directory = Path.GetFullPath(folder), MinimumFreeBytes = 0, MaximumBytes = long.MaxValue },
            Outputs = [new OutputSettings("relay", new NativeLine("simulated", 0))],
            Arm = new ArmSettings(ArmAtStart.Armed),
            Listeners = [first],
        };
        ServiceOptions options = new()
        {
            OpenSource = _ => camera,
            CreateLine = _ => new SimulatedRelay(closed => log.Notice($"Simulated relay: {(closed ? "CLOSED" : "open")}.")),
            LockStep = true,
        };

        log.Info("The camera shakes and trees sway. A car is parked, and will drive off.");
        using (DetectionService service = new(configuration, options, log))
            service.Run(interruption.Token);
        interruption.Token.ThrowIfCancellationRequested();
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

        if (alarm.Folder is null)
            throw new CommandFailedException($"{folder}: the event could not be saved there. Choose another folder with --out.");

        string mask = Path.Combine(folder, "mask.png"), overlay = Path.Combine(folder, "overlay.jpg");
        File.Copy(Path.Combine(alarm.Folder, EventLayout.Mask), mask, overwrite: true);
        File.Copy(Path.Combine(alarm.Folder, EventLayout.Alarm), overlay, overwrite: true);
        long delay = alarm.Record.Frame - change;
        return $"The alarm came {delay} frames ({delay / Footage.FrameRate:F2} s) after the car moved. See {overlay} and {mask}";
    }

    /// <summary>Gives frames no sooner than a camera would, and says when the truth changes.</summary>
    private sealed class PacedScene(Scene scene, ServiceLog log) : IFrameSource
    {
        private readonly SceneSource source = new(scene);
        private TimeSpan? start;

        public long ChangeFrame => source.Renderer.ChangeFrame!.Value;

        public bool TryRead(out FrameView frame, out TimeSpan time, CancellationToken cancellation)
        {
            bool more = source.TryRead(out frame, out time, cancellation);
            TimeSpan early = (start ??= Camera.Now) + time - Camera.Now;
            if (early > TimeSpan.Zero)
                cancellation.WaitHandle.WaitOne(early);
            if (time == source.Renderer.TimeOf(ChangeFrame))
                log.Info($"The car starts to move at frame {ChangeFrame}.");
            return more;
        }

        public void Dispose() => source.Dispose();
    }

    private sealed class FirstAlarm : IListenerSettings, IServiceListener
    {
        public EventNotice? Notice { get; private set; }

        public IServiceListener Start(IServiceControl service) => this;

        public void EventStarted(EventNotice notice) => Notice ??= notice;

        public void Dispose()
        {
        }
    }
}
