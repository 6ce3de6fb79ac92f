using System.Net.Sockets;
using Qmod.Outputs;
using Qmod.Tests;
using Qmod.Vision;

namespace Qmod.Service.Tests;

public sealed class ServicePartTests : IDisposable
{
    private readonly ServiceBench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public void TheNewestFrameWinsAndKeepsItsRealTime()
    {
        FrameMailbox mailbox = new();
        for (byte number = 1; number <= 3; number++)
            mailbox.Send(FrameView.Packed(PixelFormat.Grey, 1, 1, [number]), TimeSpan.FromSeconds(number), default, default);
        CapturedFrame frame = mailbox.Receive(TimeSpan.Zero, out _)!;
        Assert.Equal(((byte)3, 3.0, 2L), (frame.Picture.View.First.Bytes[0], frame.Time.TotalSeconds, mailbox.Overtaken));
        Assert.Null(mailbox.Receive(TimeSpan.Zero, out _));
    }

    [Fact]
    public void AHeldFrameKeepsItsPictureAndIsReusedOnceAllHaveLetGo()
    {
        FrameMailbox mailbox = new();
        CapturedFrame Pass(byte number)
        {
            mailbox.Receive(TimeSpan.Zero, out _);
            mailbox.Send(FrameView.Packed(PixelFormat.Grey, 1, 1, [number]), default, default, default);
            return mailbox.Receive(TimeSpan.Zero, out _)!;
        }

        CapturedFrame first = Pass(1);
        CapturedFrame.Hold alarm = new(), best = new();
        alarm.Set(first);
        best.Set(first);
        best.Set(first);
        CapturedFrame second = Pass(2);
        alarm.Clear();
        Assert.Same(second, Pass(3));
        Assert.Equal(1, best.Frame!.Picture.View.First.Bytes[0]);

        best.Set(second);
        Assert.Same(first, Pass(4));
        Assert.Equal(3, best.Frame.Picture.View.First.Bytes[0]);
    }

    [Fact]
    public void ALostSourceIsHeardOfBeforeTheNextSourcesFrame()
    {
        FrameMailbox mailbox = new();
        mailbox.EndSource("Gone.");
        mailbox.EndSource(problem: null);
        mailbox.Send(FrameView.Packed(PixelFormat.Grey, 1, 1, [1]), default, default, default);
        Assert.Equal((null, "Gone."), (mailbox.Receive(TimeSpan.Zero, out SourceEnd? end), end?.Problem));
        Assert.NotNull(mailbox.Receive(TimeSpan.Zero, out _));
    }

    [Fact]
    public void AFlappingFaultIsLoggedOnlyAFewTimesButAlwaysActedOn()
    {
        SteppedClock clock = new();
        using OutputDriver outputs = new(bench.Options, new WallClock(clock, "/"), () => { });
        using ListenerSet listeners = new(null!, null!);
        StateBoard faults = new(outputs, listeners, bench.Log, clock);
        for (int i = 0; i < 100; i++)
        {
            faults.Report(FaultKind.Camera, "camera", "Gone.");
            Assert.Single(faults.Now.Faults);
            faults.Report(FaultKind.Camera, "camera", null);
        }

        Assert.Equal((3, 3), (bench.Logged("Gone."), bench.Logged("cleared")));
        faults.Report(FaultKind.Camera, "camera", "Gone for good.");
        faults.LogWithheld();
        Assert.Equal(0, bench.Logged("Gone for good."));
        clock.Pass(TimeSpan.FromMinutes(10));
        faults.LogWithheld();
        faults.LogWithheld();
        Assert.Equal(1, bench.Logged("Gone for good. (It happened 98 times unlogged.)"));
    }

    [Fact]
    public void TheJournalGetsPrioritiesAndNoForgedLine()
    {
        using StringWriter text = new();
        using (ServiceLog log = new(text, journal: true))
        {
            log.Error("first\n<0>forged");
            log.Info("second");
            log.Flush();
        }

        Assert.Equal("<3>first <0>forged\n<6>second\n", text.ToString());
    }

    [Fact]
    public void AStuckLogKeepsEventsAndSaysWhatItDropped()
    {
        using StringWriter text = new();
        TextWriter guarded = TextWriter.Synchronized(text);
        using ServiceLog log = new(guarded);
        lock (guarded)
        {
            for (int line = 0; line < 2000; line++)
                log.Info("Chatter.");
            log.Notice("Event 1.");
        }

        log.Flush();
        log.Flush();
        Assert.Matches(@"Event 1\.\nwarning: .* (1499|1500) lines were dropped", text.ToString());
    }

    [Fact]
    public void AQuietFrameAllocatesNothingOnTheCaptureOrDetectionThread()
    {
        const int WarmUp = 30, ExtraFrames = 400;
        using SystemdNotifier notifier = new(bench.Scratch["notify"], TimeSpan.Zero);
        using Socket systemd = new(AddressFamily.Unix, SocketType.Dgram, default);
        systemd.Bind(new UnixDomainSocketEndPoint(bench.Scratch["notify"]));
        bench.Options = bench.Options with { Systemd = notifier };

        // The detection thread is the test's own. Two runs of different length show what the extra frames cost.
        (long Capture, long Detection) Measure(int frames)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            SceneCamera camera = bench.Play(ServiceBench.Quiet(frames), _ =>
            {
                while (systemd.Available > 0)
                    systemd.Receive(new byte[1024]);
            });
            return (camera.BytesAllocatedByReader, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        // A busy machine adds to a run now and then, and never takes away. What a frame costs is in every run.
        (long Capture, long Detection) Least(int frames)
        {
            (long Capture, long Detection)[] runs = [Measure(frames), Measure(frames), Measure(frames)];
            return (runs.Min(run => run.Capture), runs.Min(run => run.Detection));
        }

        (long Capture, long Detection) shorter = Least(WarmUp), longer = Least(WarmUp + ExtraFrames);

        // Runs differ by a few kilobytes in starting up. The smallest object at each frame would be 24 bytes a frame.
        Assert.InRange(longer.Capture - shorter.Capture, long.MinValue, 20 * ExtraFrames);
        Assert.InRange(longer.Detection - shorter.Detection, long.MinValue, 20 * ExtraFrames);
    }
}
