using Qmod.Detection;
using Qmod.Imaging;
using Qmod.Outputs;
using Qmod.Scenes;
using Qmod.Storage;
using Qmod.Tests;

namespace Qmod.Service.Tests;

/// <summary>What the service makes of footage, frame by frame.</summary>
public sealed class ServiceEventTests : IDisposable
{
    private readonly ServiceBench bench = new();

    public void Dispose() => bench.Dispose();

    [Fact]
    public void AnObjectClosesTheRelayFirstAndThenLeavesAWholeEvent()
    {
        (long Frames, int Files)? atSwitch = null;
        bench.Observer = happening => atSwitch ??= happening == "relay on"
            ? (bench.Clock.Uptime.Ticks / (TimeSpan.TicksPerSecond / 20),
                Directory.GetFileSystemEntries(bench.Configuration.Storage.Directory).Length)
            : null;
        bench.Configuration = bench.Configuration with
        {
            Storage = bench.Configuration.Storage with { LaterMasks = 2, MaskInterval = TimeSpan.FromSeconds(0.2) },
        };
        bench.Play(ServiceBench.Crossing());

        Assert.Equal(["armed", "relay on", "started"], bench.Happenings.Take(3));
        Assert.Equal("10", bench.Switches("relay"));
        (EventRecord record, string folder) = Assert.Single(bench.Saved);
        Assert.Equal((record.Frame + 1, 0), atSwitch);
        Assert.InRange(record.Frame, ServiceBench.ChangeFrame, ServiceBench.ChangeFrame + 20);
        Assert.True(record.ChangeTime <= record.Time && record.LogLambda >= record.Threshold && record.SwitchLatencyMs >= 0);
        Assert.True(record.PeakLogLambda > record.LogLambda);
        Assert.Equal((59, EndReason.Stopped), (record.End!.Frame, record.End.Reason));
        Assert.Equal(
            ["alarm.jpg", "best.jpg", "change.jpg", "event.json", "mask-001.png", "mask-002.png", "mask.png"],
            Directory.GetFiles(folder).Select(Path.GetFileName).Order(StringComparer.Ordinal));

        GreyImage mask = ImageFile.ReadGrey(Path.Combine(folder, record.Files.Mask!));
        Assert.Equal((128, 96), (mask.Width, mask.Height));
        Assert.Equal(record.Area!.Value, mask.Pixels.Count(pixel => pixel != 0) / (128.0 * 96), tolerance: 0.01);
        Assert.Equal(File.ReadAllBytes(Path.Combine(folder, record.Files.Alarm!)), bench.Notices.First().Picture.ToArray());
        Assert.Equal(record.ToJson(), bench.Notices.Last().Record.ToJson());
        Assert.Equal(1, bench.Logged($"ms after capture. Saved in {folder}"));
    }

    [Fact]
    public void DisarmingOpensTheRelayAndArmingPicksTheObjectUpAgain()
    {
        bench.Play(ServiceBench.Crossing(), _ =>
        {
            if (bench.Status is { Events: 1, Armed: bool armed })
                bench.Service!.SetArmed(!armed, "the test");
        });
        Assert.Equal("1010", bench.Switches("relay"));
        Assert.Equal([EndReason.Disarmed, EndReason.Stopped], bench.Saved.Select(stored => stored.Record.End!.Reason));
    }

    [Fact]
    public void ItStaysDisarmedAcrossARestartUnlessToldOtherwise()
    {
        bench.Play(ServiceBench.Quiet(2), _ => bench.Service!.SetArmed(false, "the test"));
        bench.Play(ServiceBench.Crossing());
        Assert.Equal("", bench.Switches("relay"));
        Assert.Empty(bench.Saved);
        bench.Configuration = bench.Configuration with { Arm = new ArmSettings(ArmAtStart.Armed) };
        bench.Play(ServiceBench.Crossing());
        Assert.Single(bench.Saved);
    }

    [Fact]
    public void ZonesLabelTheEventAndPickTheOutputs()
    {
        static Zone Band(string name, float top, float bottom) =>
            new(name, new Polygon([new(0, top), new(1, top), new(1, bottom), new(0, bottom)]));
        bench.Configuration = bench.Configuration with
        {
            Detection = bench.Configuration.Detection with { Zones = [Band("sky", 0, 0.2f), Band("road", 0.4f, 1)] },
            Outputs = [new("sky", new NativeLine(null, 1)), new("road", new NativeLine(null, 2))],
            OutputRules = [new(new NativeLine(null, 1), new(["sky"])), new(new NativeLine(null, 2), new(["road"]))],
        };
        bench.Play(ServiceBench.Crossing());
        Assert.Equal(("", "10"), (bench.Switches("sky"), bench.Switches("road")));
        Assert.Equal(["road"], Assert.Single(bench.Saved).Record.Zones);
        Assert.Equal(["entered road"], bench.Happenings.Where(text => text.StartsWith("entered", StringComparison.Ordinal)));
    }

    [Fact]
    public void AnEventThatWillNotEndIsCutShort()
    {
        bench.Configuration = bench.Configuration with
        {
            Detection = bench.Configuration.Detection with { MaximumEventLength = TimeSpan.FromSeconds(1) },
        };
        bench.Play(ServiceBench.Crossing(frames: 65));
        Assert.Equal(EndReason.MaxLength, bench.Saved[0].Record.End!.Reason);
        Assert.StartsWith("10", bench.Switches("relay"));
    }

    [Fact]
    public void ALampOnItsOwnRelayRaisesNoSecondEvent()
    {
        // A lamp that never lights, so that both runs show the same frames up to the alarm.
        bench.Play(ServiceBench.Crossing() with { Effects = [new Lamp(At: double.PositiveInfinity)] });
        long alarm = Assert.Single(bench.Saved).Record.Frame;
        bench.Play(ServiceBench.Crossing() with { Effects = [new Lamp((alarm + 2) / 20.0, Gain: 1.8f)] });
        Assert.Equal([alarm, alarm], bench.Saved.Select(stored => stored.Record.Frame));
        Assert.Equal("1010", bench.Switches("relay"));
    }

    [Theory]
    [InlineData("quiet-covered", EventKind.CameraCovered)]
    [InlineData("quiet-frozen", EventKind.CameraFrozen)]
    public void ACoveredOrFrozenCameraIsAnEventOfItsOwnAndAFault(string scene, EventKind kind)
    {
        bench.Play(SceneCatalog.Create(scene) with { Width = 128, Height = 96, FrameRate = 10, Frames = 200 });
        EventRecord record = Assert.Single(bench.Saved).Record;
        Assert.Equal((kind, new EventFiles(Alarm: "alarm.jpg") { Best = "best.jpg" }), (record.Kind, record.Files));
        Assert.Contains($"{kind} raised", bench.Happenings);
        Assert.Equal(("", "10"), (bench.Switches("relay"), bench.Switches("fault")));
    }

    [Theory]
    [InlineData(128)]
    [InlineData(96)]
    public void ACoverStandsThroughAReload(int workingWidth)
    {
        Scene covered = SceneCatalog.Create("quiet-covered") with { Width = 128, Height = 96, FrameRate = 10, Frames = 100 };
        bench.Play(covered, frame =>
        {
            DetectorSettings other = bench.Configuration.Detection with { WorkingWidth = workingWidth, Sensitivity = 2 };
            if (frame == 60)
                bench.Service!.Reload(bench.Configuration with { Detection = other });
        });
        Assert.Equal(
            ["armed", "CameraCovered raised"],
            bench.Happenings.Where(text => !text.StartsWith("fault", StringComparison.Ordinal)));
        EventRecord record = Assert.Single(bench.Saved).Record;
        Assert.Equal((true, EndReason.Stopped), (record.Frame < 60, record.End!.Reason));
    }

    [Fact]
    public void NewDetectionSettingsApplyToAnEventThatIsOpen()
    {
        Zone all = new("all", new Polygon([new(0, 0), new(1, 0), new(1, 1), new(0, 1)]));
        DetectorSettings other = bench.Configuration.Detection with { Zones = [all], Sensitivity = 2, Threads = 2 };
        bench.Play(ServiceBench.Crossing(), frame =>
        {
            if (frame == 50)
                bench.Service!.Reload(bench.Configuration with { Detection = other });
        });
        Assert.Equal("10", bench.Switches("relay"));
        EventRecord record = Assert.Single(bench.Saved).Record;
        Assert.Equal((30, "all", EndReason.Stopped), (record.Threshold, Assert.Single(record.Zones), record.End!.Reason));
    }

    [Fact]
    public void ArmingRaisesNothingForAnObjectThatHasGone()
    {
        bench.Configuration = bench.Configuration with
        {
            Detection = bench.Configuration.Detection with { EndAfter = TimeSpan.FromMinutes(1) },
            Arm = new ArmSettings(ArmAtStart.Disarmed),
        };
        bench.Play(ServiceBench.Crossing(frames: 160), frame => bench.Service!.SetArmed(frame >= 140, "the test"));
        Assert.Equal(("", "armed"), (bench.Switches("relay"), bench.Happenings.Last()));
        Assert.Empty(bench.Saved);
    }

    [Fact]
    public void ARelayThatFailedIsNotRecordedAsSwitched()
    {
        bench.Options = bench.Options with { CreateLine = _ => new BrokenLine() };
        bench.Play(ServiceBench.Crossing());
        Assert.Null(Assert.Single(bench.Saved).Record.SwitchLatencyMs);
        Assert.Equal((0, 1), (bench.Logged("output switched"), bench.Logged("Fault (output relay): line 17: Burnt out.")));
    }

    [Fact]
    public void AClockStepChangesDatesButNoLength()
    {
        SteppedClock clock = bench.Clock;
        bench.Play(
            ServiceBench.Crossing(),
            _ => clock.Wall = bench.Status.Events == 0 ? clock.Wall : DateTimeOffset.UnixEpoch.AddDays(1));
        EventRecord record = Assert.Single(bench.Saved).Record;
        Assert.Equal((2030, 1970), (record.Time.Year, record.End!.Time.Year));
        Assert.Equal((record.End.Frame - record.Frame) / 20.0, record.End.Seconds, tolerance: 0.002);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void AFullOrUnusableDiskIsAFaultAndTheRelayStillCloses(bool full)
    {
        File.WriteAllText(bench.Scratch["file"], "");
        StorageSettings storage = bench.Configuration.Storage;
        bench.Configuration = bench.Configuration with
        {
            Storage = full
                ? storage with { MinimumFreeBytes = long.MaxValue / 2 }
                : storage with { Directory = bench.Scratch["file/store"] },
        };
        bench.Play(ServiceBench.Crossing());
        Assert.Equal(("10", "10"), (bench.Switches("relay"), bench.Switches("fault")));
        Assert.Equal(1, bench.Logged("Fault (storage): Events cannot be saved"));
        Assert.All(bench.Notices, notice => Assert.Equal((null, new EventFiles()), (notice.Folder, notice.Record.Files)));
        Assert.False(bench.Notices.First().Picture.IsEmpty);
    }

    [Fact]
    public void WithSavingOffNothingIsWritten()
    {
        bench.Configuration = bench.Configuration with { Storage = bench.Configuration.Storage with { SaveEvents = false } };
        bench.Play(ServiceBench.Crossing());
        Assert.Equal(2, bench.Notices.Count);
        Assert.Empty(Directory.GetFileSystemEntries(bench.Scratch.Path));
    }

    [Fact]
    public void ASecondServiceOnTheFolderIsRefusedBeforeItTouchesAnOutput()
    {
        using DetectionService first = new(bench.Configuration, bench.Options, bench.Log);
        ServiceOptions options = bench.Options with
        {
            CreateLine = _ => throw new InvalidOperationException("An output was touched."),
        };
        Assert.Throws<StorageInUseException>(() => new DetectionService(bench.Configuration, options, bench.Log));
    }
}
