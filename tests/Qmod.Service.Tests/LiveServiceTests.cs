using System.Net.Sockets;
using System.Text;
using Qmod.Capture;
using Qmod.Configuration;
using Qmod.Storage;
using Qmod.Tests;

namespace Qmod.Service.Tests;

/// <summary>The service on its own threads, with cameras that come and go.</summary>
public sealed class LiveServiceTests : IDisposable
{
    private readonly ServiceBench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public void ACameraThatIsAbsentAtStartIsOneFaultAndIsWaitedFor()
    {
        int attempts = 0;
        Func<CameraSettings, IFrameSource> open = bench.Options.OpenSource;
        bench.Options = bench.Options with
        {
            OpenSource = settings => ++attempts < 4 ? throw new CaptureException($"Try {attempts}.") : open(settings),
        };
        bench.Plug(ServiceBench.Quiet(3));
        bench.Start();
        Waiting.Until(() => bench.Status.Frames == 3 && bench.Switches("fault") == "10");
        Assert.Equal((1, 1), (bench.Logged("Fault (camera)"), bench.Logged("Fault cleared (camera)")));
    }

    [Fact]
    public void UnpluggingOpensTheRelayAtOnceAndAnotherSizeIsWatchedAfterwards()
    {
        bench.Configuration = bench.Configuration with
        {
            Outputs = [bench.Configuration.Outputs[0] with { Hold = TimeSpan.FromHours(1) }],
        };
        SceneCamera first = bench.Plug(ServiceBench.Crossing());
        bench.Start();
        Waiting.Until(() => bench.Switches("relay") == "1");
        first.Unplug();
        Waiting.Until(() => bench.Switches("relay") == "10" && bench.Status.State == ServiceState.NoCamera);

        bench.Plug(ServiceBench.Crossing(width: 192));
        Waiting.Until(() => bench.Switches("relay") == "101");
        bench.Stop();
        Assert.Equal("1010", bench.Switches("relay"));
        Assert.Equal(
            [(128, EndReason.CameraLost), (192, EndReason.Stopped)],
            bench.Saved.Select(stored => (stored.Record.Width, stored.Record.End!.Reason)));
    }

    [Fact]
    public void AStuckRelayAndAStuckListenerDoNotHoldUpDetection()
    {
        using ManualResetEventSlim released = new();
        bench.Observer = _ => released.Wait(Waiting.Patience);
        bench.Plug(ServiceBench.Crossing());
        bench.Start();
        Waiting.Until(() => bench.Status is { Frames: 60, Events: 1 });
        Assert.Empty(bench.Happenings);
        released.Set();
        bench.Stop();
    }

    [Fact]
    public void AHungDiskHoldsUpNeitherTheRelayNorTheAnnouncement()
    {
        // Opening a named pipe waits for a writer, so reading this "record" hangs the storage thread.
        string pipe = Path.Combine(
            Directory.CreateDirectory(EventLayout.Folder(bench.Configuration.Storage.Directory, 1)).FullName, "event.json");
        System.Diagnostics.Process.Start("mkfifo", [pipe]).WaitForExit();
        bench.Plug(ServiceBench.Crossing());
        bench.Start();
        Waiting.Until(() => bench.Status.Frames == 60 && bench.Happenings.Contains("started"));
        Assert.Equal("1", bench.Switches("relay"));
        Assert.Null(bench.Notices.First().Folder);

        using (new FileStream(pipe, FileMode.Open, FileAccess.Write, FileShare.ReadWrite))
            File.Delete(pipe);
        Waiting.Until(() => bench.Saved.Length == 1);
    }

    [Fact]
    public void AReloadKeepsAnOpenEventAndAWrongFileChangesNothing()
    {
        const string Zone = "[[zone]]\nname = 'all'\npolygon = [[0, 0], [1, 0], [1, 1], [0, 1]]\n";
        string text = $"detection.working_width = 128\n{Zone}";
        long reloads = 0;
        bench.Cameras.Enqueue(new SceneCamera(
            ServiceBench.Crossing(),
            frame => Waiting.Until(() => bench.Status.Frames >= frame && (frame < 50 || Interlocked.Read(ref reloads) > 0))));
        using ServiceHost host =
            bench.Start(() => bench.Configuration with { Detection = ConfigurationLoader.Parse(text, "qmod.toml").Detection });
        Waiting.Until(() => bench.Switches("relay") == "1");

        host.RequestReload();
        Waiting.Until(() => bench.Logged("Reloaded") == 1);
        text = "detection.sensitivty = 0";
        host.RequestReload();
        Waiting.Until(() => bench.Logged("Keeping the old configuration. qmod.toml:1: Unknown key") == 1);
        Interlocked.Increment(ref reloads);
        Waiting.Until(() => bench.Status.Frames == 60);
        Assert.Equal("1", bench.Switches("relay"));
        Assert.Equal(["all"], bench.Status.ActiveZones);
        Assert.Contains("Unknown key", bench.Status.ConfigurationProblem);
        Assert.Contains(bench.Status.Faults, fault => fault.Kind == FaultKind.Configuration);
    }

    [Fact]
    public async Task ABrokenFileAtTheStartIsAFaultUntilAReloadMendsIt()
    {
        const string Good = "service.socket = 'qmod.sock'\nstorage.directory = 'store'\nclassifier.enabled = false\n";
        string file = bench.Scratch["qmod.toml"];
        ConfigurationSource source = new(
            file, new(bench.Scratch["last-good"], UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute));
        File.WriteAllText(file, Good);
        source.Load();
        source.KeepAsGood();
        File.WriteAllText(file, "camera.source = 'cam/k7Qf2m'");
        ControlClient client = new(bench.Configuration.Socket!);
        using CancellationTokenSource stop = new();
        using ServiceHost host = new(source, bench.Options, bench.Log);
        Task running = Task.Factory.StartNew(() => host.Run(stop.Token), TaskCreationOptions.LongRunning);
        Waiting.Until(() => client.IsServiceRunning);

        ServiceStatus broken = client.Send(new ControlRequest(ControlAction.Status));
        File.WriteAllText(file, Good);
        client.Send(new ControlRequest(ControlAction.Reload));
        ServiceStatus mended = client.Send(new ControlRequest(ControlAction.Status));
        stop.Cancel();

        await running.WaitAsync(Waiting.Patience, TestContext.Current.CancellationToken);
        Assert.Contains("qmod.toml:1: camera.source", broken.ConfigurationProblem);
        Assert.DoesNotContain("k7Qf2m", Assert.Single(broken.Faults, fault => fault.Kind == FaultKind.Configuration).Message);
        Assert.Null(mended.ConfigurationProblem);
        Assert.DoesNotContain(mended.Faults, fault => fault.Kind == FaultKind.Configuration);
    }

    [Fact]
    public void AReloadCanChangeTheCameraAndTheFolderWithoutAFault()
    {
        bench.Plug(ServiceBench.Quiet(2));
        using ServiceHost host = bench.Start();
        Waiting.Until(() => bench.Status.Frames == 2);
        bench.Plug(ServiceBench.Crossing());
        bench.Configuration = bench.Configuration with
        {
            Camera = new CameraSettings { Source = "rtsp://admin:hunter2@camera.invalid/live" },
            Storage = bench.Configuration.Storage with { Directory = bench.Scratch["other"] },
        };
        host.RequestReload();
        Waiting.Until(() => bench.Saved.Length == 1);
        Assert.Contains("camera.invalid", bench.Saved[0].Record.Camera);
        Assert.DoesNotContain("hunter2", bench.Saved[0].Record.ToJson() + bench.Status.Camera);
        Assert.Equal((0, 0), (bench.Logged("Fault"), bench.Logged("hunter2")));
    }

    [Fact]
    public void SystemdHearsOfReadinessAndIsFedWithoutACamera()
    {
        using Socket systemd = new(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { ReceiveTimeout = 120_000 };
        systemd.Bind(new UnixDomainSocketEndPoint(bench.Scratch["notify"]));
        using SystemdNotifier notifier = new(bench.Scratch["notify"], TimeSpan.FromSeconds(1));
        bench.Options = bench.Options with { Systemd = notifier };
        bench.Start();

        byte[] buffer = new byte[1024];
        List<string> heard = [];
        void HearUntil(Func<bool> enough) => Waiting.Until(() =>
        {
            heard.Add(Encoding.UTF8.GetString(buffer, 0, systemd.Receive(buffer)));
            return enough();
        });
        HearUntil(() => heard.Count(message => message == "WATCHDOG=1") >= 3
            && heard.Contains("STATUS=Waiting for the camera; armed; events: 0. Fault (camera): There is no camera."));
        Assert.Contains("READY=1", heard);
        bench.Stop();
        HearUntil(() => heard[^1].StartsWith("STOPPING=1", StringComparison.Ordinal));
    }
}
