using Qmod.Scenes;

namespace Qmod.Detection.Tests;

/// <summary>What goes wrong only after the first alarm.</summary>
public class LeftRunningTests
{
    private static readonly SceneObject Visitor = new() { Enters = true, Start = 1, Velocity = new(80, 0) };
    private static readonly Scene Yard = new() { Seed = 5, Height = 180, FrameRate = 15 };

    [Fact]
    public void ObjectsThatHaveLeftDoNotHideANewcomer()
    {
        const int Visits = Detector.MaximumObjects + 2;
        Scene scene = Yard with { Frames = 15 + 45 * Visits, Objects = [Visitor with { Velocity = new(200, 0), Every = 3 }] };

        Playback playback = Playback.Of(scene, new DetectorSettings { EndAfter = TimeSpan.FromMinutes(1) });

        Assert.Equal(Enumerable.Range(0, Visits), playback.Alarms.Select(alarm => (int)((alarm.Time.TotalSeconds - 1) / 3)));
        Assert.Equal([1, 2], Ends(playback).Select(end => end.Subject.Id));
    }

    [Fact]
    public void EachOfACrowdGetsAnAlarm()
    {
        SceneObject[] crowd = [.. Enumerable.Range(0, Detector.MaximumObjects + 2).Select(index => Visitor with
        {
            Start = 1 + 0.25 * index + 1.2 * (index / 5),
            Size = 0.008f,
            Position = new(0.3f, 0.1f + 0.2f * (index % 5)),
            Velocity = new(45, 0),
        })];
        Playback playback = Playback.Of(Yard with { Height = 240, Frames = 100, Objects = crowd });
        Assert.Equal(Enumerable.Range(0, crowd.Length), playback.Matches.Select(match => match.Object).Distinct().Order());
    }

    [Fact]
    public void TrafficNeverRaisesTheBar()
    {
        Playback playback =
            Playback.Of(Yard with { Frames = 15 + 45 * 20, Objects = [Visitor with { Velocity = new(150, 0), Every = 3 }] });
        double[] delays = [.. playback.Alarms.Select(alarm => (alarm.Time.TotalSeconds - 1) % 3)];
        Assert.Equal(20, delays.Length);
        Assert.InRange(delays[^1], 0, delays[0] + 0.07);
    }

    [Theory]
    [InlineData(0.5, 1)]
    [InlineData(4, 6)]
    public void AVisitorWhoPausesIsOneEvent(double pause, double endAfter)
    {
        Scene scene =
            Yard with { Frames = (long)(15 * (4.5 + pause)), Objects = [Visitor with { Stop = 2.5, Resume = 2.5 + pause }] };
        Playback playback = Playback.Of(scene, new DetectorSettings { EndAfter = TimeSpan.FromSeconds(endAfter) });
        Assert.Single(playback.Alarms);
        Assert.Empty(Ends(playback));
    }

    [Theory]
    [InlineData(0, 220)]
    [InlineData(40, 220)]
    [InlineData(50, 128)]
    public void AVisitorWhoAppearsAndPacesOrCirclesIsOneEventFromTheStart(int depth, byte blue)
    {
        const int Rate = 10, Start = 20;
        using Detector detector = new(DrawnBox.PictureWidth, DrawnBox.PictureHeight, new DetectorSettings());
        DrawnBox box = new(44, 72, blue);
        List<DetectorEvent> events = [];
        for (int frame = 0; frame < Start + 18 * Rate; frame++)
        {
            (double sine, double cosine) = Math.SinCos(1 + 0.08 * frame);
            TimeSpan time = TimeSpan.FromSeconds((double)frame / Rate);
            events.AddRange(detector.Process(box.At(160 + 100 * cosine, 90 + depth * sine, frame < Start ? 0 : 1), time));
        }

        Assert.InRange(Assert.Single(events).Frame, Start, Start + Rate);
    }

    [Fact]
    public void ACoverIsNoticedInASecondThoughTheViewHadBrightAndDarkRows()
    {
        const int Width = 320, Height = 240, Rate = 15;
        using Detector detector = new(Width, Height, new DetectorSettings());
        (Random dice, byte[] pixels) = (new Random(1), new byte[Width * Height]);
        List<DetectorEvent> events = [];
        for (int frame = 0; frame < 4 * Rate; frame++)
        {
            double contrast = frame < 2 * Rate ? 1 : 0.05;
            for (int at = 0; at < pixels.Length; at++)
            {
                (int y, int x) = Math.DivRem(at, Width);
                pixels[at] = (byte)(128 + contrast * (50 * Math.Sin(y / 5.0) + 30 * Math.Sin(x / 5.0)) + dice.Next(3));
            }

            TimeSpan time = TimeSpan.FromSeconds((double)frame / Rate);
            events.AddRange(detector.Process(Vision.FrameView.Packed(Vision.PixelFormat.Grey, Width, Height, pixels), time));
        }

        Assert.InRange(events.Single(each => each.Kind == DetectorEventKind.CameraCovered).Time.TotalSeconds, 2.9, 3.1);
    }

    [Fact]
    public void AVisitorWhoPassesBehindSomethingIsOneEvent()
    {
        SceneObject parked = new() { Start = 100, Position = new(0.5f, 0.62f), Size = 0.07f };
        Playback playback = Playback.Of(Yard with { Frames = 72, Objects = [Visitor with { Size = 0.015f }, parked] });
        Assert.Single(playback.Alarms);
        Assert.Empty(Ends(playback));
    }

    [Theory]
    [InlineData(128)]
    [InlineData(320)]
    public void ThePlaceThatAParkedObjectHasLeftRaisesNoAlarm(int width)
    {
        SceneObject parked = new() { Start = 1, Position = new(0.2f, 0.62f), Velocity = new(90, 0), Size = 0.04f };
        Scene scene = Yard with { Width = width, Height = width * 3 / 4, Frames = 100, Objects = [parked] };
        Assert.Single(Playback.Of(scene, new DetectorSettings { WorkingWidth = width }).Alarms);
    }

    [Theory]
    [InlineData("stopping-still", 2)]
    [InlineData("stopping-still", 7)]
    [InlineData("stopping-shake", 7)]
    [InlineData("stopping-pan", 3)]
    public void AnObjectThatStopsInViewEndsItsEventAndRaisesNoOther(string name, int seed)
    {
        Playback playback = Playback.Of(Playback.Named(name, seed, frames: 150));
        Assert.Single(playback.Alarms);
        Assert.InRange(Assert.Single(Ends(playback)).Time.TotalSeconds, 3, 3.5);
    }

    [Fact]
    public void AnEventEndsWhenItsObjectHasGoneThoughTheSceneryStillMoves()
    {
        Playback playback = Playback.Of(Yard with { Frames = 150, Effects = [new Foliage(4), new Water()], Objects = [Visitor] });
        Assert.Single(playback.Alarms);
        Assert.InRange(Assert.Single(Ends(playback)).Time.TotalSeconds, 5.5, 7);
    }

    [Theory]
    [InlineData(1, 40)]
    [InlineData(2, 70)]
    public void ASlowCameraStillFindsAVisitor(int rate, float speed)
    {
        Playback playback = Playback.Of(Yard with
        {
            FrameRate = rate,
            Frames = 14 * rate,
            Objects = [Visitor with { Start = 6, Velocity = new(speed, 0), Shape = ObjectShape.Walker }],
        });
        Assert.InRange(playback.Alarms[0].Time.TotalSeconds, 6, 6 + 4.0 / rate);
    }

    private static List<DetectorEvent> Ends(Playback playback) =>
        playback.Events.FindAll(happening => happening.Kind == DetectorEventKind.ObjectEnded);
}
