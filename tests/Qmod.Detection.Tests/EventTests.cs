using System.Numerics;
using Qmod.Scenes;
using Qmod.Vision;

namespace Qmod.Detection.Tests;

public class EventTests
{
    private static readonly SceneObject Upper = new() { Start = 0.7, Position = new(0.2f, 0.3f) };
    private static readonly SceneObject Lower = new() { Start = 1.4, Position = new(0.8f, 0.75f), Velocity = new(-60, 0) };
    private static readonly Polygon Top =
        new([new Vector2(0, 0), new Vector2(1, 0), new Vector2(1, 0.52f), new Vector2(0, 0.52f)]);
    private static readonly Scene TwoObjects = new() { Seed = 3, Frames = 65, Effects = [new Shake()], Objects = [Upper, Lower] };

    [Fact]
    public void ASecondObjectIsDetectedWhileTheFirstIsFollowed()
    {
        Playback playback = Playback.Of(TwoObjects, new DetectorSettings { Zones = [new Zone("top", Top)] });
        Assert.Equal([0, 1], playback.Matches.Select(match => match.Object));
        Assert.Equal([1u, 0u], playback.Events.Select(happening => happening.Subject.Zones));
        Assert.InRange(playback.Alarms[1].Frame - playback.Renderer.ChangeFrames[1]!.Value, 0, 8);
    }

    [Fact]
    public void AnEventEndsASecondAfterItsObjectStopsAndTheDetectorRearms()
    {
        Playback playback =
            Playback.Of(TwoObjects with { Frames = 110, Objects = [Upper with { Stop = 1.5 }, Lower with { Start = 3.2 }] });
        Assert.Equal(
            [(DetectorEventKind.ObjectDetected, 1), (DetectorEventKind.ObjectEnded, 1), (DetectorEventKind.ObjectDetected, 2)],
            playback.Events.Select(happening => (happening.Kind, happening.Subject.Id)));
        Assert.InRange(playback.Events[1].Time.TotalSeconds, 2.4, 2.9);
        Assert.InRange(playback.Events[1].Subject.Box.Left - playback.Events[0].Subject.Box.Left, 25, 55);
    }

    [Fact]
    public void AnEventIsCutOffAtItsMaximumLength()
    {
        Playback playback = Playback.Of(TwoObjects with { Objects = [Upper] },
            new DetectorSettings { MaximumEventLength = TimeSpan.FromSeconds(0.5) });
        Assert.Equal(DetectorEventKind.ObjectEnded, playback.Events[1].Kind);
        Assert.Equal(0.5, (playback.Events[1].Time - playback.Events[0].Time).TotalSeconds, 0.04);
    }

    [Fact]
    public void IgnoredAreasRaiseNoAlarm()
    {
        Assert.Equal(1, Assert.Single(Playback.Of(TwoObjects, new DetectorSettings { IgnoreAreas = [Top] }).Matches).Object);
        DetectorSettings lowerHalfMasked = new() { IgnoreMask = new IgnoreMask(1, 2, new byte[] { 0, 255 }) };
        Assert.Equal(0, Assert.Single(Playback.Of(TwoObjects, lowerHalfMasked).Matches).Object);
    }

    [Fact]
    public void ObjectsUnderTheMinimumSizeRaiseNoAlarm()
    {
        Scene scene = TwoObjects with { Objects = [Upper with { Size = 0.008f }, Lower with { Size = 0.05f }] };
        Assert.Equal(1, Assert.Single(Playback.Of(scene, new DetectorSettings { MinimumObjectSize = 0.025 }).Matches).Object);
    }

    [Theory]
    [InlineData(DetectorEventKind.CameraCovered)]
    [InlineData(DetectorEventKind.CameraFrozen)]
    public void ACoveredOrFrozenCameraIsItsOwnEvent(DetectorEventKind kind)
    {
        Effect fault = kind == DetectorEventKind.CameraCovered ? new Covered(At: 1, Length: 3) : new Frozen(At: 1, Length: 3);
        Playback playback = Playback.Of(new Scene { Seed = 4, Frames = 150, Effects = [fault] });
        Assert.Equal([kind, DetectorEventKind.CameraRestored], playback.Events.Select(happening => happening.Kind));
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 1)]
    public void AnEncoderThatRepeatsAStillPictureIsFrozenOnlyIfItsKeyFramesRepeatToo(bool keyFramesDiffer, int faults)
    {
        SceneRenderer renderer = new(new Scene { Seed = 4 });
        using Detector detector = new(renderer.Render(0).Width, renderer.Render(0).Height, new DetectorSettings());
        int frozen = 0;
        for (int frame = 0; frame < 30; frame++)
        {
            FrameView picture = renderer.Render(keyFramesDiffer ? frame / 10 : 0) with { MayRepeat = frame % 10 != 0 };
            foreach (DetectorEvent happening in detector.Process(picture, TimeSpan.FromSeconds(frame)))
                frozen += happening.Kind == DetectorEventKind.CameraFrozen ? 1 : 0;
        }

        Assert.Equal(faults, frozen);
    }
}
