using Qmod.Scenes;

namespace Qmod.Detection.Tests;

/// <summary>Zones on generated scenes, through the whole detector.</summary>
public class ZoneTests
{
    /// <summary>It walks right from x = 0.2, with its head near y = 0.3 and its feet near y = 0.7.</summary>
    private static readonly SceneObject Walker =
        new() { Start = 0.7, Position = new(0.2f, 0.5f), Shape = ObjectShape.Walker, Size = 0.04f, Velocity = new(90, 0) };

    private static readonly Zone[] Zones =
    [
        new("wire", Rectangle(0.499f, 0, 0.501f, 1)),
        new("rightwards", Rectangle(0.499f, 0, 0.501f, 1)) { Direction = ZoneDirection.Right, Part = ZonePart.Feet },
        new("leftwards", Rectangle(0.499f, 0, 0.501f, 1)) { Direction = ZoneDirection.Left, Part = ZonePart.Feet },
        new("lawn", Rectangle(0, 0, 1, 0.5f)) { Part = ZonePart.Feet },
        new("path", Rectangle(0, 0.55f, 1, 0.8f)) { Part = ZonePart.Feet },
        new("cars", Rectangle(0, 0, 1, 1)) { MinimumSize = 0.1 },
        new("people", Rectangle(0, 0, 1, 1)) { MinimumSize = 0.02 },
        new("loitering", Rectangle(0, 0, 1, 1)) { MinimumStay = TimeSpan.FromSeconds(10) },
    ];

    [Theory]
    [InlineData(30, 1, "rightwards")]
    [InlineData(30, -1, "leftwards")]
    [InlineData(4, 1, "rightwards")]
    public void AWalkerEntersEachZoneThatItMeetsOnce(int rate, int way, string crossing)
    {
        SceneObject walker = Walker with { Position = new(0.5f - way * 0.3f, 0.5f), Velocity = way * Walker.Velocity };
        Scene scene = new() { Seed = 3, FrameRate = rate, Frames = 5 * rate / 2, Objects = [walker] };
        Assert.Equal(new[] { crossing, "path", "people", "wire" }.Order(), Entries(scene, Zones).Order());
    }

    [Fact]
    public void AWireThatIsCrossedBeforeTheAlarmFires()
    {
        Scene scene = new() { Seed = 3, Frames = 60, Objects = [Walker with { Position = new(0.42f, 0.5f) }] };
        DetectorSettings slow = new() { Sensitivity = 0.12, Zones = [Zones[0], new Zone("behind", Rectangle(0, 0, 0.3f, 1))] };
        MovingObject subject = Assert.Single(Playback.Of(scene, slow).Alarms).Subject;
        Assert.InRange(subject.Box.Left, 170, 320);
        Assert.Equal(1u, subject.Zones);
    }

    [Fact]
    public void ZonesChangeNoAlarm()
    {
        Scene scene = new() { Seed = 3, Frames = 40, Objects = [Walker] };
        Playback plain = Playback.Of(scene), zoned = Playback.Of(scene, new DetectorSettings { Zones = Zones });
        Assert.NotEmpty(plain.Masks);
        Assert.Equal(plain.Statistics, zoned.Statistics);
        Assert.Equal(plain.Masks, zoned.Masks);
    }

    private static Polygon Rectangle(float left, float top, float right, float bottom) =>
        new([new(left, top), new(right, top), new(right, bottom), new(left, bottom)]);

    private static List<string> Entries(Scene scene, Zone[] zones)
    {
        SceneRenderer renderer = new(scene);
        using Detector detector = new(scene.Width, scene.Height, new DetectorSettings { Zones = zones });
        List<string> entries = [];
        for (int frame = 0; frame < scene.Frames; frame++)
        {
            detector.Process(renderer.Render(frame), renderer.TimeOf(frame));
            foreach (MovingObject subject in detector.Objects)
                entries.AddRange(zones.Where((_, index) => (subject.EnteredZones >> index & 1) != 0).Select(zone => zone.Name));
        }

        return entries;
    }
}
