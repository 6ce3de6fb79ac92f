using Qmod.Vision;

namespace Qmod.Scenes;

/// <summary>Draws a scene's frames and true masks, in any order, without allocating. Not thread-safe.</summary>
public sealed class SceneRenderer
{
    private const double LongestEntranceSeconds = 10;

    private readonly Effect[] effects;
    private readonly Painter[] painters;
    private readonly Canvas canvas;
    private readonly Sensor sensor;

    public SceneRenderer(Scene scene)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(Math.Min(scene.Width, scene.Height), Scene.MinimumSide);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(Math.Max(scene.Width, scene.Height), Scene.MaximumSide);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(scene.FrameRate);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(scene.Objects.Count, byte.MaxValue);

        Scene = scene;
        canvas = new Canvas(scene.Width, scene.Height);
        sensor = new Sensor(scene.Width, scene.Height);
        effects =
        [
            new Backdrop(),
            new SensorNoise(),
            .. scene.Effects,
            .. scene.Objects.Select((subject, index) => new Actor(subject, (byte)(index + 1))),
        ];
        painters = [.. effects
            .Select((effect, index) => (effect.Layer, Painter: effect.CreatePainter(new Stage(scene, DiceFor(index), CameraAt))))
            .OrderBy(entry => entry.Layer).Select(entry => entry.Painter).OfType<Painter>()];
        ChangeFrames = [.. scene.Objects.Select((subject, index) => FindChange(subject, (byte)(index + 1)))];
    }

    public Scene Scene { get; }

    /// <summary>For each object, the first frame in which it is seen moving; null if it never is.</summary>
    public IReadOnlyList<long?> ChangeFrames { get; }

    /// <summary>The paper's Γ: the earliest of <see cref="ChangeFrames"/>.</summary>
    public long? ChangeFrame => ChangeFrames.Min();

    /// <summary>The frame's timestamp. Dropped frames leave gaps.</summary>
    public TimeSpan TimeOf(long frame) => TimeSpan.FromSeconds(TickOf(frame) / Scene.FrameRate);

    /// <summary>Draws a frame as limited-range BT.601 4:2:0 with unpadded rows. It is valid until the next call.</summary>
    public FrameView Render(long frame)
    {
        Paint(frame);
        return sensor.Read(canvas);
    }

    /// <summary>Writes the true mask of the frame last drawn: 255 on objects that have started to move, 0 elsewhere.</summary>
    /// <param name="objectIndex">One of the scene's objects, or null for all.</param>
    public void CopyMask(Span<byte> destination, int? objectIndex = null)
    {
        ReadOnlySpan<byte> labels = canvas.Labels;
        for (int i = 0; i < labels.Length; i++)
            destination[i] = (objectIndex is { } index ? labels[i] == index + 1 : labels[i] != 0) ? (byte)255 : (byte)0;
    }

    private void Paint(long frame)
    {
        long tick = TickOf(frame);
        foreach (Effect effect in effects)
            tick = effect.TickShown(tick, Scene.FrameRate);
        double time = tick / Scene.FrameRate;
        Moment moment = new(tick, time, CameraAt(time));
        canvas.Labels.Clear();
        foreach (Painter painter in painters)
            painter(canvas, moment);
    }

    private long TickOf(long frame)
    {
        foreach (Effect effect in effects)
            frame = effect.TickDelivered(frame);
        return frame;
    }

    private Camera CameraAt(double time)
    {
        Camera camera = new(Scene.Width, Scene.Height);
        for (int i = 0; i < effects.Length; i++)
            camera = effects[i].Move(camera, time, DiceFor(i));
        return camera;
    }

    private Dice DiceFor(int effectIndex) => new Dice(Scene.Seed).Fork(effectIndex);

    private long? FindChange(SceneObject subject, byte label)
    {
        // Dropped frames bring an event to an earlier frame number, so the search begins by stepping back.
        long frame = Math.Max(0, (long)(subject.Start * Scene.FrameRate));
        while (frame > 0 && TimeOf(frame).TotalSeconds > subject.Start)
            frame--;
        for (; frame < Scene.Frames && TimeOf(frame).TotalSeconds < subject.Start + LongestEntranceSeconds; frame++)
        {
            Paint(frame);
            if (canvas.Labels.Contains(label))
                return frame;
        }

        return null;
    }
}
